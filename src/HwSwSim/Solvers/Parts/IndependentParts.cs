using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;
using HwSwSim.Models.StateSpace;
using HwSwSim.Solvers.Processes;
using HwSwSim.Solvers.Results;

namespace HwSwSim.Solvers.Parts;

/// <summary>
/// Answers queries about the state of several independent parts without ever listing their joint states.
/// </summary>
internal sealed class IndependentParts(SolverContext context)
{
    private const int FewJointStates = 200;

    private readonly Dictionary<(Expr, bool, Part?), StructureFunction> structures = [];

    /// <summary>By structure, its integral up to the last time that was asked about.</summary>
    private readonly Dictionary<StructureFunction, (double Time, Stieltjes Integral)> integrals = [];

    /// <summary>If set, only the failures that events with this cause begin are counted.</summary>
    public int? OnlyCause { get; init; }

    public SolvedValue Solve(Query query) =>
        query switch
        {
            ValueAt at => Add(
                Terms(at.Value, term => Mean(Of(term), process => process.At(at.Time).Now, process => process.Accuracy))
            ),
            AccumulatedReward { Reward.Discount: > 0 } total => Add(
                Terms(total.Reward.PerTime, term => PresentValue(Of(term), total))
                    .Concat(Counts(total.Reward, process => PresentValues.Of(process, 0, total, context.Cancellation)))
            ),
            AccumulatedReward { Reward.PerFailure: not 0 } total => FailuresUntil(total.Time),
            AccumulatedReward total => Scaled(
                total.Scale,
                Add(
                    Terms(total.Reward.PerTime, term => Integral(Of(term), total.Time))
                        .Concat(Counts(total.Reward, process => process.TotalAt(total.Time, 0)))
                )
            ),
            SteadyState steadyState => SolvedValue.Ratio(
                Rate(steadyState.Reward),
                steadyState.Per == Reward.Time ? null : Rate(steadyState.Per)
            ),
            _ => throw new ArgumentException("Not a query about the state.", nameof(query)),
        };

    private static SolvedValue Mean(
        StructureFunction structure,
        Func<StochasticProcess, double[]> reading,
        Func<StochasticProcess, Accuracy> accuracy
    )
    {
        double mean = structure.Mean(reading);
        return structure.AccuracyOf(accuracy).Of(mean);
    }

    private static SolvedValue Scaled(double factor, SolvedValue exact) =>
        exact with
        {
            Value = factor * exact.Value,
            Error = Math.Abs(factor) * exact.Error,
        };

    private static SolvedValue Add(IEnumerable<SolvedValue> terms)
    {
        SolvedValue[] all = [.. terms];
        return new(
            all.Sum(term => term.Value),
            all.Sum(term => term.Error),
            all.MaxBy(term => term.Method.Length)?.Method ?? "constant"
        );
    }

    /// <summary>The mean of a sum is the sum of the means, which spares the diagram every distinct total.</summary>
    private static IEnumerable<SolvedValue> Terms(Expr expression, Func<Expr, SolvedValue> mean) =>
        Build.Unshare(expression) switch
        {
            Sum sum => sum
                .Operands.SelectMany((term, i) => Terms(term, mean).Select(exact => Scaled(sum.Weights[i], exact)))
                .Concat(Terms(Build.Number(sum.Offset), mean)),
            Constant { Value: 0 } => [],
            Constant constant => [mean(constant) with { Method = "constant" }],
            var term => [mean(term)],
        };

    private StructureFunction Of(Expr expression, bool withChanges = false, Part? merged = null)
    {
        HashSet<int> inMerged = [.. merged?.Variables ?? []];
        return structures.TryGetValue((expression, withChanges, merged), out StructureFunction? known)
            ? known
            : structures[(expression, withChanges, merged)] = new(
                context,
                expression,
                variable => inMerged.Contains(variable) ? merged! : context.Partition.PartOf(variable),
                withChanges ? cause => OnlyCause is null ? 0 : cause : null
            )
            {
                OnlyCause = OnlyCause,
            };
    }

    private IEnumerable<SolvedValue> Counts(Reward reward, Func<StochasticProcess, SolvedValue> read)
    {
        var counts = new Reward(Constant.Zero, reward.PerCount);
        return context
            .Partition.Affecting([counts])
            .CountBy(part => context.Partition.Representative(part).Twin)
            .Select(twins =>
            {
                StateTable table = context.Tables.Of(twins.Key);
                return Scaled(twins.Value, read(context.Solve(table, [context.RewardOn(table, counts)])));
            });
    }

    private SolvedValue Integral(StructureFunction structure, double time)
    {
        if (!integrals.Remove(structure, out var known) || known.Time > time)
        {
            known = (
                0,
                new(t => new([structure.Mean(process => process.At(t).Now)], [t]), [0], 1, context.Cancellation)
            );
        }

        Stieltjes integral = known.Integral;
        integral.Add(known.Time, time, structure.Breaks(known.Time, time));
        integrals[structure] = (time, integral);
        Accuracy accuracy = structure.AccuracyOf(process => process.Accuracy);
        return new Accuracy(accuracy.Method, accuracy.Relative + Stieltjes.RelativeError, accuracy.Absolute * time).Of(
            integral.Sums[0]
        );
    }

    private SolvedValue PresentValue(StructureFunction structure, AccumulatedReward total) =>
        PresentValues.Of(
            t => structure.Mean(process => process.At(t).Now),
            structure.Breaks,
            () => structure.AccuracyOf(process => process.Accuracy),
            total,
            context.Cancellation
        );

    /// <summary>
    /// The integral of each change's criticality by its flow, which needs changes to come one at a time.
    /// </summary>
    private SolvedValue FailuresUntil(double time)
    {
        StructureFunction structure = Of(context.Partition.Model.Working, withChanges: true);
        if (structure.Parts.SelectMany(part => part.Timings).Any(timing => timing.CanCoincide))
        {
            throw new UnsupportedException("its independent parts may change in the same instant");
        }

        var integral = new Stieltjes(
            t =>
                new(
                    structure.Criticality(process => process.At(t).Now),
                    structure.Flows(process => process.At(t).Total)
                ),
            new int[structure.Changes.Length],
            1,
            context.Cancellation
        );
        integral.Add(0, time, structure.Breaks(0, time));
        Accuracy accuracy = structure.AccuracyOf(process => process.Accuracy);
        return (accuracy with { Relative = accuracy.Relative + Stieltjes.RelativeError }).Of(integral.Sums[0]);
    }

    private SolvedValue Rate(Reward reward)
    {
        IEnumerable<SolvedValue> terms = Terms(reward.PerTime, MeanInTheLimit)
            .Concat(Counts(reward, process => process.SteadyState.Accuracy.Of(process.Limit.Rate[0])));
        return Add(reward.PerFailure == 0 ? terms : terms.Append(FailuresInTheLimit(reward.PerFailure)));
    }

    private SolvedValue MeanInTheLimit(Expr expression)
    {
        (StructureFunction structure, CommonCycle? cycle) = InTheLimit(expression, withChanges: false);
        return cycle?.Mean() ?? Mean(structure, process => process.Limit.Rate, process => process.Limit.Accuracy);
    }

    private SolvedValue FailuresInTheLimit(double amount)
    {
        (StructureFunction structure, CommonCycle? cycle) = InTheLimit(
            context.Partition.Model.Working,
            withChanges: true
        );
        if (cycle is not null)
        {
            return Scaled(amount, cycle.Frequency());
        }

        double frequency = VectorOps.Dot(
            structure.Flows(process => process.Limit.Rate),
            structure.Criticality(process => process.Limit.Rate)
        );
        return structure.AccuracyOf(process => process.Limit.Accuracy).Of(amount * frequency);
    }

    /// <summary>
    /// Time averages multiply only if at most one factor keeps cycling. So the parts that do are solved as one, or if
    /// that would be large, followed through a common cycle.
    /// </summary>
    private (StructureFunction Structure, CommonCycle? Cycle) InTheLimit(Expr expression, bool withChanges)
    {
        StructureFunction apart = Of(expression, withChanges);
        int[] periodic =
        [
            .. Enumerable.Range(0, apart.Parts.Count).Where(p => apart.Views[p].Process.SteadyState.MayBePeriodic),
        ];
        if (periodic.Length < 2)
        {
            return (apart, null);
        }

        double jointStates = periodic.Aggregate(1.0, (states, p) => states * apart.Views[p].Process.Table.Count);
        return jointStates > FewJointStates && CommonCycle.TryOf(apart, context.Cancellation) is { } cycle
            ? (apart, cycle)
            : (Of(expression, withChanges, context.Partition.Join([.. periodic.Select(p => apart.Parts[p])])), null);
    }
}
