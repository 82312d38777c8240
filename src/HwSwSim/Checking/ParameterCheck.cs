using System.Text.RegularExpressions;
using HwSwSim.Events;
using HwSwSim.Events.Lowering;
using HwSwSim.Scenarios;

namespace HwSwSim.Checking;

/// <summary>Finds parameters that nothing reads, and variants that would be refused.</summary>
internal static partial class ParameterCheck
{
    public static IEnumerable<Concern> Of(
        Problem problem,
        ModelSource source,
        string text,
        CancellationToken cancellation
    ) => problem.Names is Vocabulary ? OfScenario(problem, source, cancellation) : OfText(problem, text);

    /// <summary>A parameter that only a claim, a variant or an uncertainty reads is in use too.</summary>
    private static List<Concern> OfScenario(Problem problem, ModelSource source, CancellationToken cancellation)
    {
        (List<Concern> concerns, HashSet<string> used) = ([], []);
        Read(problem, [.. source.Uncertainty.Select(entry => entry.Value)]);
        foreach (Claim claim in source.Claims.Where(claim => claim.Settings.Count > 0))
        {
            Problem other = source.With(claim.Settings).Lower();
            _ = other.Names.Measure(claim.Measure, other.Horizon);
            Read(other, claim.Tolerance is null ? [claim.Formula] : [claim.Formula, claim.Tolerance]);
        }

        foreach (string name in source.VariantNames)
        {
            try
            {
                Read(source.Variant(new(name, new(name))).Lower(), []);
            }
            catch (InputException refusal)
            {
                concerns.Add(
                    new(
                        ConcernKind.BadVariant,
                        name,
                        $"The variant {Figures.Quote(name)} would be refused: {refusal.Message}"
                    )
                );
            }
        }

        return
        [
            .. source
                .Parameters.Where(parameter => !used.Contains(parameter.Name.Text))
                .Select(parameter => Unused(parameter.Name.Text, $"{parameter.Name.Position}: ")),
            .. concerns,
        ];

        void Read(Problem lowered, Value[] values)
        {
            cancellation.ThrowIfCancellationRequested();
            Array.ForEach(values, value => lowered.Names.Meaning(value));
            used.UnionWith(((Vocabulary)lowered.Names).Used);
        }
    }

    /// <summary>In PRISM and Galileo files, a name that stands only in its own declaration is unused.</summary>
    private static IEnumerable<Concern> OfText(Problem problem, string text)
    {
        Dictionary<string, int> mentions = Names()
            .Matches(Comments().Replace(text, " "))
            .CountBy(name => name.Value)
            .ToDictionary();
        HashSet<string> asked =
        [
            .. problem.Measures.SelectMany(measure => Names().Matches(measure.Text)).Select(name => name.Value),
        ];
        return problem
            .Names.Numbers.Where(number => mentions.GetValueOrDefault(number.Name) == 1 && !asked.Contains(number.Name))
            .Select(number => Unused(number.Name, ""));
    }

    private static Concern Unused(string name, string place) =>
        new(
            ConcernKind.UnusedParameter,
            name,
            $"{place}Nothing reads the parameter {Figures.Quote(name)}. Use it, or remove it."
        );

    [GeneratedRegex(@"//.*|/\*[\s\S]*?\*/")]
    private static partial Regex Comments();

    [GeneratedRegex(@"\w+")]
    private static partial Regex Names();
}
