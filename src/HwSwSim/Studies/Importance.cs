using HwSwSim.Events;
using HwSwSim.Expressions;
using HwSwSim.StateSpace;
using HwSwSim.Validation;

namespace HwSwSim.Studies;

/// <summary>
/// How much one copy of a component matters to a risk Q, from the risk with that copy always up and with it always
/// down.
/// </summary>
internal sealed record Importance(string Component, double Risk, double RiskIfUp, double RiskIfDown)
{
    private const int MostComponents = 500;

    public double Birnbaum => RiskIfDown - RiskIfUp;

    public double FussellVesely => (Risk - RiskIfUp) / Risk;

    /// <summary>Risk achievement worth.</summary>
    public double Raw => RiskIfDown / Risk;

    /// <summary>Risk reduction worth.</summary>
    public double Rrw => Risk / RiskIfUp;

    /// <summary>
    /// The chance of being down or of having failed that goes with the first such measure, and otherwise the
    /// unreliability at the horizon.
    /// </summary>
    public static string RiskOf(Problem problem) =>
        problem
            .Measures.Select(measure =>
                measure.Text.StartsWith("un", StringComparison.Ordinal) ? measure.Text : $"un{measure.Text}"
            )
            .FirstOrDefault(text => text.Split('(')[0].TrimEnd() is "unreliability" or "unavailability")
        ?? $"unreliability({Figures.Show(problem.Horizon, 15)})";

    /// <summary>
    /// From the most to the least important by Fussell-Vesely. <c>IsExact</c> is false if any risk was simulated.
    /// </summary>
    public static (Importance[] Components, bool IsExact) Of(Problem problem, Measure risk, Analysis analysis)
    {
        EventModel model = problem.Model;
        HashSet<int> laterCopies =
        [
            .. model.Groups.SelectMany(group => group.Copies.Skip(1)).Select(copy => copy.Variables[0]),
        ];
        int[] variables =
        [
            .. Enumerable
                .Range(0, model.Variables.Count)
                .Where(v => model.Variables[v].Extremes is not null && !laterCopies.Contains(v)),
        ];
        if (variables.Length > MostComponents)
        {
            throw new DeclinedException($"importance measures are limited to {MostComponents} components");
        }

        bool isExact = true;
        Analysis solver = (analysis with { Sides = analysis.Sides & Sides.Solve }).Remembering(
            model,
            [RiskQuery(model)]
        );
        double plain = RiskIn(model);
        var parts = new Partition(model);
        Importance?[] all = Batch.Map(
            variables.Length,
            analysis.Options.Threads,
            i =>
            {
                (string name, (int up, int down)) = (
                    model.Variables[variables[i]].Name,
                    model.Variables[variables[i]].Extremes!.Value
                );
                return new Importance(
                    name,
                    plain,
                    RiskIn(Hold(parts, variables[i], up, isUp: true)),
                    RiskIn(Hold(parts, variables[i], down, isUp: false))
                );
            },
            null,
            analysis.Cancellation
        );
        return (
            [.. all.OfType<Importance>().OrderByDescending(component => Math.Round(component.FussellVesely, 9))],
            isExact
        );

        Query RiskQuery(EventModel held) =>
            risk.Query switch
            {
                ValueAt at => at with { Value = Build.Not(held.Working) },
                LongRun => new LongRun(Reward.While(Build.Not(held.Working)), Reward.Time),
                var life => life,
            };

        double RiskIn(EventModel held)
        {
            Query query = RiskQuery(held);
            double? exact = solver.BestEffort(held, [query])[0];
            if (exact is null)
            {
                isExact = false;
            }
            return exact
                ?? (analysis with { Sides = analysis.Sides & Sides.Simulate }).BestEffort(held, [query])[0]
                ?? double.NaN;
        }
    }

    /// <summary>
    /// The model with one copy held in a state. Everything else sees it there; it does nothing itself, and if down it
    /// queues for nothing.
    /// </summary>
    private static EventModel Hold(Partition parts, int variable, int value, bool isUp) =>
        parts.PartOf(variable) is { Variables: [_] } alone
            ? Still(alone, value)
            : Replace(parts.Model, variable, value, isUp);

    /// <summary>No other event reads the copy, so all else can stay as it is, and need not be solved again.</summary>
    private static EventModel Still(Part copy, int value)
    {
        EventModel model = copy.Model;
        int variable = copy.Variables[0];
        Event[] events = [.. model.Events];
        Array.ForEach(copy.Events, e => events[e] = events[e] with { Guard = Constant.Zero });
        Variable[] variables = [.. model.Variables];
        variables[variable] = variables[variable] with { Initial = value };
        return model with
        {
            Variables = variables,
            Events = events,
            Groups = GroupsWithout(model, variable),
            Diagrams = [.. model.Diagrams.Where(diagram => diagram.Variable != variable)],
        };
    }

    private static CopyGroup[] GroupsWithout(EventModel model, int variable) =>
        [
            .. model.Groups.Select(group =>
                group with
                {
                    Copies = [.. group.Copies.Where(copy => copy.Variables[0] != variable)],
                }
            ),
        ];

    private static EventModel Replace(EventModel model, int variable, int value, bool isUp)
    {
        var held = new Rewriter(node =>
            node is StateRead read && read.Variable == variable ? Build.Number(read.ValueAt(value)) : null
        );
        return model with
        {
            Working = held.Apply(model.Working),
            Events =
            [
                .. model
                    .Events.Select(e => e.Translate(held.Apply, v => v, other => other))
                    .Select(e =>
                        e.Effects.Length > 0 && e.Effects.All(Moves)
                            ? e with
                            {
                                Guard = Constant.Zero,
                            }
                            : e with
                            {
                                Effects =
                                [
                                    .. e.Effects.Select(effect =>
                                        Moves(effect) ? effect with { Condition = Constant.Zero } : effect
                                    ),
                                ],
                            }
                    ),
            ],
            Pools =
            [
                .. model.Pools.Select(pool =>
                    (
                        pool with
                        {
                            Members =
                            [
                                .. pool.Members.Select(member =>
                                    !isUp && model.Variables[member.Holds].Name == model.Variables[variable].Name
                                        ? member with
                                        {
                                            Wants = Constant.Zero,
                                        }
                                        : member
                                ),
                            ],
                        }
                    ).Translate(held.Apply, v => v)
                ),
            ],
            Groups = GroupsWithout(model, variable),

            Diagrams = [.. model.Diagrams.Where(diagram => diagram.Variable != variable)],
        };

        bool Moves(Effect effect) =>
            effect.Subject == variable
            || (
                effect.Subject < 0
                && effect.Branches.All(branch => branch.Assignments is [var only] && only.Variable == variable)
            );
    }
}
