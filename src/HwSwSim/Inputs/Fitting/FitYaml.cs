using HwSwSim.Foundation.Expressions;

namespace HwSwSim.Inputs.Fitting;

/// <summary>Estimates as a scenario would give them.</summary>
internal static class FitYaml
{
    public static string Life(Fit fit) =>
        $"{{law: {(fit.Names.Contains("scale") ? "weibull" : fit.Model)}, {Keys(fit)}}}";

    /// <summary>For a repair, from one of Kijima's models.</summary>
    public static string Imperfect(Fit fit) => $"{{kijima: {fit.Model[^1]}, q: {NumberFormat.Show(fit["q"])}}}";

    /// <summary>A list for <c>failure</c>, with each mode's best model. A mode's name becomes its cause.</summary>
    public static string Modes(IReadOnlyList<ModeFit> modes)
    {
        HashSet<string> taken = [];
        return string.Join(
            '\n',
            modes.Select(mode => $"  - {{after: {Life(mode.Ranking.Fits[0])}, cause: {Cause(mode.Name)}}}")
        );

        string Cause(string name)
        {
            string plain = string.Concat(name.Select(c => ExpressionParser.IsNamePart(c) ? c : '_')).Trim('_');
            bool needsPrefix =
                plain is [] or [>= '0' and <= '9', ..] || plain.ToLowerInvariant() is "null" or "true" or "false";
            plain = needsPrefix ? $"mode_{plain}" : plain;
            return Enumerable.Range(1, int.MaxValue).Select(n => n > 1 ? $"{plain}_{n}" : plain).First(taken.Add);
        }
    }

    /// <summary>The process goes on from <paramref name="start"/>.</summary>
    public static string Growth(Fit fit, double start) =>
        $"{{growth: {fit.Model}, {Keys(fit)}{(start > 0 ? $", start: {NumberFormat.Show(start, 10)}" : "")}}}";

    /// <summary>A component, to go under <c>components</c>.</summary>
    public static string Interaction(InteractionRates rates) =>
        $$"""
            interaction:
              states: {full: up, undetected: degraded, failed: down}
              transitions:
                - {from: full, to: undetected, rate: {{NumberFormat.Show(rates.L1)}}}
                - {from: undetected, to: failed, rate: {{NumberFormat.Show(rates.L3)}}}
            """;

    /// <summary>Six digits, or more for a parameter that is known better than that.</summary>
    private static string Keys(Fit fit) =>
        string.Join(
            ", ",
            fit.Estimates(0.95)
                .Where(value => value.Name != "q")
                .Select(value =>
                    $"{value.Name}: "
                    + NumberFormat.Show(
                        value.Value,
                        (int)Math.Clamp(3 + Math.Log10(1 + (Math.Abs(value.Value) / value.StandardError ?? 0)), 6, 15)
                    )
                )
        );
}
