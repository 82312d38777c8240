using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>
/// Catches a time that stands where a rate belongs, and the reverse. A dimension is a power of time: 1 for a time, and
/// -1 for a rate. A bare number may be in the scenario's unit, so it is known only where units have been written.
/// </summary>
/// <remarks>Each value must have been bound before, so that the dimensions of its parameters are known.</remarks>
internal static class Dimensions
{
    private static readonly string[] KeysLikeADraw =
    [
        "mean",
        "value",
        "min",
        "max",
        "mode",
        "scale",
        "sd",
        "median",
        "shift",
    ];

    public static void RequireTime(Scope scope, Value? value)
    {
        NoteUse(scope, value, 1);
        if (value is not null && Of(scope, value) == -1)
        {
            throw new InputException(
                value.Position,
                "a time is needed here, but by its units this is a rate. "
                    + "Write a time such as 5 y, or give this to 'rate'."
            );
        }
    }

    public static void RequireRate(Scope scope, Value value)
    {
        NoteUse(scope, value, -1);
        if (Of(scope, value) == 1)
        {
            throw new InputException(
                value.Position,
                "a rate is needed here, but by its units this is a time. Write a rate such as 0.25 per y or 1 / 4 y, "
                    + "or give the time to 'mtbf' or 'mttr'. A unit belongs to the one number before it."
            );
        }
    }

    /// <summary>For the keys of a distribution or a growth model.</summary>
    public static void CheckKeys(Scope scope, Definition definition)
    {
        foreach ((Word key, Value value) in definition.Keys)
        {
            switch (key.Text)
            {
                case "start" or "release_every":
                    RequireTime(scope, value);
                    break;
                case "b":
                    RequireRate(scope, value);
                    break;
                case "shape" or "beta" or "cv" or "mu" or "sigma" or "error_factor" when Of(scope, value) is 1 or -1:
                    throw new InputException(
                        value.Position,
                        $"'{key}' takes no unit. Leave it out"
                            + (key.Text == "mu" ? ", or write mu: log(4 h) for a median of 4 h." : ".")
                    );
            }
        }
    }

    /// <summary>Null if it is not known. That of a distribution is that of its draws.</summary>
    public static int? Of(Scope scope, Value value)
    {
        if (!scope.Top.HasUnits)
        {
            return null;
        }

        int? dimension = value switch
        {
            Formula formula => Of(scope, formula.Syntax),
            Definition { IsGrowth: false } distribution => distribution
                .Keys.Select(key =>
                    key.Name.Text == "rate" ? -Of(scope, key.Value)
                    : key.Name.Text == "eta" || KeysLikeADraw.Contains(key.Name.Text) ? Of(scope, key.Value)
                    : null
                )
                .FirstOrDefault(known => known is not null),
            _ => null,
        };
        return dimension == 0 ? null : dimension;
    }

    private static void NoteUse(Scope scope, Value? value, int dimension)
    {
        if (value is Formula { Syntax: NameSyntax { Member: null } name })
        {
            scope.Top.DimensionsByUse.TryAdd(name.Name, dimension);
        }
    }

    /// <summary>A written number is a pure factor.</summary>
    private static int? Of(Scope scope, Syntax syntax) =>
        syntax switch
        {
            NumberSyntax => 0,
            QuantitySyntax quantity => quantity.IsRate ? -1 : 1,
            NameSyntax { Member: null } name => scope.DimensionOf(name.Name),
            PrefixSyntax { Operator: "-" or "+" } signed => Of(scope, signed.Operand),
            ChainSyntax { Rest: [("*" or "/", _), ..] } product => product.Rest.Aggregate(
                Of(scope, product.First),
                (sofar, link) => sofar + ((link.Operator == "*" ? 1 : -1) * Of(scope, link.Operand))
            ),
            ChainSyntax { Rest: [("+" or "-", _), ..] } sum => sum
                .Rest.Select(link => Of(scope, link.Operand))
                .Prepend(Of(scope, sum.First))
                .FirstOrDefault(term => term is not (null or 0)),
            NameSyntax or PrefixSyntax or ChainSyntax or PathSyntax or CallSyntax => null,
            _ => throw Exhaustive.Failed(syntax),
        };
}
