using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Studies.Parametric;

/// <summary>A number that the user typed, and the way to give it another value.</summary>
internal sealed record StudyParameter(string Name, double Value, Func<StudyModel, double, StudyModel> Turn)
{
    /// <summary>The parameter that it is, or is a key of.</summary>
    public string Owner { get; init; } = Name;

    /// <summary>
    /// Every number under a parameter, the keys of its distribution included. One that is derived from others moves
    /// with them.
    /// </summary>
    public static StudyParameter[] AllOf(ModelSource source)
    {
        INames names = source.Lower().Names;
        HashSet<string> derived =
        [
            .. source.Parameters.Where(parameter => !IsTyped(parameter.Value)).Select(parameter => parameter.Name.Text),
        ];
        return
        [
            .. names
                .Numbers.Where(number => !derived.Contains(number.Name))
                .Select(number => new StudyParameter(number.Name, number.Value, (subject, value) =>
                    subject.With(number.Name, value)
                )),
            .. source.Parameters.SelectMany(parameter => KeysOf(parameter, names)),
        ];
    }

    private static IEnumerable<StudyParameter> KeysOf(Entry<Value> parameter, INames names)
    {
        if (parameter.Value is not Definition definition)
        {
            return [];
        }

        return definition
            .Keys.Where(key => IsTyped(key.Value))
            .Select(key => new StudyParameter(
                $"{parameter.Name}.{key.Name}",
                ((Constant)names.Meaning(key.Value)).Value,
                (subject, value) => subject.With([parameter with { Value = With(key, value) }])
            )
            {
                Owner = parameter.Name.Text,
            });

        Definition With(Entry<Value> key, double value)
        {
            Entry<Value> changed = key with { Value = Formula.Of(value, key.Value.Position) };
            return definition with { Keys = [.. definition.Keys.Select(other => other == key ? changed : other)] };
        }
    }

    private static bool IsTyped(Value value) => value is Formula formula && !formula.Syntax.ReadsNames();
}
