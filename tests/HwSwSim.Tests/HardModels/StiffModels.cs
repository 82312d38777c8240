using static HwSwSim.Tests.HardModels.Formulas;

namespace HwSwSim.Tests.HardModels;

/// <summary>Chains whose rates lie many decades apart.</summary>
internal static class StiffModels
{
    public static HardModel SharedCrew(Dial dial)
    {
        int copies = dial.Whole(2, 40);
        int crew = dial.Whole(1, 3);
        int fatal = dial.Whole(1, Math.Min(copies, 6));
        double failure = dial.Spanning(1e-9, 1e-3);
        double repair = dial.Spanning(0.1, 1e3);
        var chain = new BirthDeath(copies, down => (copies - down) * failure, down => Math.Min(down, crew) * repair);
        return new(
            $$$"""
            crews: {c: {{{crew}}}}
            components:
              u: {copies: {{{copies}}}, failure: {rate: {{{failure}}}}, repair: {rate: {{{repair}}}, crew: c}}
            system: {working: down(u) < {{{fatal}}}}
            """,
            ("mtsf", chain.TimeTo(fatal)),
            dial.OneOf(
                ("unavailability", chain.AtLeast(fatal)),
                ("failure_frequency", chain.Crossings(fatal)),
                ("mean_down_time", chain.AtLeast(fatal) / chain.Crossings(fatal))
            )
        );
    }

    /// <summary>
    /// A crew that is never short leaves the parts independent, but makes the solver follow them together.
    /// </summary>
    public static HardModel Transient(Dial dial)
    {
        int parts = dial.Whole(2, 6);
        double time = dial.Spanning(0.01, 1e5);
        double allDown = 1;
        string components = "";
        for (int part = 0; part < parts; part++)
        {
            double failure = dial.Spanning(1e-6, 0.1);
            double repair = dial.Spanning(1e-4, 1e4);
            allDown *= failure / (failure + repair) * OneMinusExp((failure + repair) * time);
            components += $"  p{part}: {{failure: {{rate: {failure}}}, repair: {{rate: {repair}, crew: c}}}}\n";
        }

        string working = string.Join(" or ", Enumerable.Range(0, parts).Select(part => $"working(p{part})"));
        return new(
            $"crews: {{c: {parts}}}\ncomponents:\n{components}system: {{working: {working}}}",
            ($"unavailability({time})", allDown)
        );
    }

    /// <summary>Both rates follow one profile, so its integral is the time of a chain with constant rates.</summary>
    public static HardModel VaryingRates(Dial dial)
    {
        double failure = dial.Spanning(1e-7, 0.01);
        double repair = dial.Spanning(1e-3, 30);
        double time = dial.Spanning(3, 500);
        double power = dial.Between(-0.6, 2);
        (string profile, double integral) = dial.OneOf(
            ("(1 - cos(t / 4))", time - (4 * Math.Sin(time / 4))),
            ($"(t / 50)^({power})", 50 * Math.Pow(time / 50, power + 1) / (power + 1)),
            ("exp(-t / 20)", 20 * OneMinusExp(time / 20)),
            ("(1 - exp(-t / 20))", 20 * ExpRemainder(time / 20)),
            ("max(0, t - 2) / 10", (time - 2) * (time - 2) / 20)
        );
        return new(
            $$$"""
            components:
              u: {failure: {rate: "{{{failure}}} * {{{profile}}}"}, repair: {rate: "{{{repair}}} * {{{profile}}}"}}
            """,
            ($"unavailability({time})", failure / (failure + repair) * OneMinusExp((failure + repair) * integral)),
            ($"unreliability({time})", OneMinusExp(failure * integral))
        );
    }
}
