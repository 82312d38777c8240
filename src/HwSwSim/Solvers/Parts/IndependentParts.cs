using HwSwSim.Events;
using HwSwSim.Expressions;
using HwSwSim.StateSpace;

namespace HwSwSim.Solvers.Parts;

/// <summary>
/// Answers queries about the state of several independent parts without ever listing their joint states.
/// </summary>
internal sealed class IndependentParts(Workshop workshop)
{
    private readonly Dictionary<(Expr, bool, Part?), Structure> structures = [];

    public Exact Solve(Query query) =>
        query switch
        {
            ValueAt at => Add(
                Terms(at.Value, term => Mean(Of(term), process => process.At(at.Time).Now, process => process.Accuracy))
            ),
            Accumulated total => Scaled(
                total.Scale,
                Add(
                    Terms(total.Reward.PerTime, term => Integral(Of(term), total.Time))
                        .Concat(Counts(total.Reward, process => process.TotalAt(total.Time, 0)))
                )
            ),
            LongRun longRun => StateSolver.Ratio(
                Rate(longRun.Reward),
                longRun.Per == Reward.Time ? null : Rate(longRun.Per)
            ),
            _ => throw new ArgumentException("Not a query about the state.", nameof(query)),
        };

    private static Exact Mean(Structure structure, Func<Process, double[]> reading, Func<Process, Accuracy> accuracy)
    {
        double mean = structure.Mean(reading);
        return structure.Accuracy(accuracy).Of(mean);
    }

    private static Exact Scaled(double factor, Exact exact) =>
        exact with
        {
            Value = factor * exact.Value,
            Error = Math.Abs(factor) * exact.Error,
        };

    private static Exact Add(IEnumerable<Exact> terms)
    {
        Exact[] all = [.. terms];
        return new(
            all.Sum(term => term.Value),
            all.Sum(term => term.Error),
            all.MaxBy(term => term.Method.Length)?.Method ?? "constant"
        );
    }

    /// <summary>The mean of a sum is the sum of the means, which spares the diagram every distinct total.</summary>
    private static IEnumerable<Exact> Terms(Expr expression, Func<Expr, Exact> mean) =>
        Build.Unshare(expression) switch
        {
            Sum sum => sum
                .Operands.SelectMany((term, i) => Terms(term, mean).Select(exact => Scaled(sum.Weights[i], exact)))
                .Concat(Terms(Build.Number(sum.Offset), mean)),
            Constant { Value: 0 } => [],
            Constant constant => [mean(constant) with { Method = "constant" }],
            var term => [mean(term)],
        };

    private Structure Of(Expr expression, bool withChanges = false, Part? merged = null)
    {
        HashSet<int> inMerged = [.. merged?.Variables ?? []];
        return structures.TryGetValue((expression, withChanges, merged), out Structure? known)
            ? known
            : structures[(expression, withChanges, merged)] = new(
                workshop,
                expression,
                variable => inMerged.Contains(variable) ? merged! : workshop.Partition.PartOf(variable),
                withChanges ? _ => 0 : null
            );
    }

    private IEnumerable<Exact> Counts(Reward reward, Func<Process, Exact> read)
    {
        var counts = new Reward(Constant.Zero, reward.PerCount);
        return workshop
            .Partition.Affecting([counts])
            .CountBy(part => workshop.Partition.Representative(part).Twin)
            .Select(twins =>
            {
                StateTable table = workshop.Tables.Of(twins.Key);
                return Scaled(twins.Value, read(workshop.Solve(table, [workshop.RewardOn(table, counts)])));
            });
    }

    private Exact Integral(Structure structure, double time)
    {
        var integral = new Stieltjes(
            t => new([structure.Mean(process => process.At(t).Now)], [t]),
            [0],
            1,
            workshop.Cancellation
        );
        integral.Add(0, time, structure.Breaks(0, time));
        Accuracy accuracy = structure.Accuracy(process => process.Accuracy);
        return new Accuracy(accuracy.Method, accuracy.Relative + Stieltjes.RelativeError, accuracy.Absolute * time).Of(
            integral.Sums[0]
        );
    }

    private Exact Rate(Reward reward)
    {
        IEnumerable<Exact> terms = Terms(reward.PerTime, term =>
                Mean(InTheLimit(term, false), process => process.Limit.Rate, process => process.Limit.Accuracy)
            )
            .Concat(Counts(reward, process => StateSolver.LongRunOf(process).Accuracy.Of(process.Limit.Rate[0])));
        if (reward.PerFailure == 0)
        {
            return Add(terms);
        }

        Structure structure = InTheLimit(workshop.Partition.Model.Working, true);
        double frequency = Numerics.Vec.Dot(
            structure.Flows(process => process.Limit.Rate),
            structure.Criticality(process => process.Limit.Rate)
        );
        return Add(
            terms.Append(structure.Accuracy(process => process.Limit.Accuracy).Of(reward.PerFailure * frequency))
        );
    }

    /// <summary>
    /// Time averages multiply only if at most one factor keeps cycling, so the parts that do are solved as one.
    /// </summary>
    private Structure InTheLimit(Expr expression, bool withChanges)
    {
        Structure apart = Of(expression, withChanges);
        Part[] periodic = [.. apart.Parts.Where((_, p) => StateSolver.LongRunOf(apart.Views[p].Process).MayBePeriodic)];
        return periodic.Length < 2 ? apart : Of(expression, withChanges, workshop.Partition.Join(periodic));
    }
}
