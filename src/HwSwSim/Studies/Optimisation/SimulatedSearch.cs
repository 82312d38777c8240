using HwSwSim.Foundation.Numerics;
using HwSwSim.Foundation.Vectors;
using HwSwSim.Simulation.Trajectories;
using MathNet.Numerics;

namespace HwSwSim.Studies.Optimisation;

/// <summary>
/// Finds the best point where values must be simulated. Each round runs its points on the same streams, moves the
/// leader while a neighbour is better, and drops the points that are surely worse. The next has half the step and half
/// the error. The last few then meet on fresh streams, so that luck in the search is not in the result.
/// </summary>
internal sealed class SimulatedSearch(
    IReadOnlyList<SearchAxis> axes,
    SearchGoal goal,
    TrialRunner runner,
    SimulationOptions options
)
{
    private const int Rounds = 4;
    private const int MaxMovesInARound = 12;
    private const int MaxFinalists = 5;
    private const int PointsOnAParabola = 7;

    /// <summary>
    /// The precision and the cap on events of each point in the last round, unless the user set them.
    /// </summary>
    private const double LastPrecision = 0.002;
    private const long LastEventCap = 32_000_000;

    private readonly int[] all = [.. Enumerable.Range(0, axes.Count)];

    /// <summary>
    /// What the precision is multiplied by, where the differences that matter are small beside the values.
    /// </summary>
    private double scale = 1e-3;

    /// <summary>The points that it could not tell from its winner.</summary>
    public IReadOnlyList<Trial> Rivals { get; private set; } = [];

    /// <summary>On the streams of the search, for a look around the winner.</summary>
    public TrialSource Sketch => field ??= runner.Simulating(Effort(Rounds - 2, options.Seed));

    public Trial Run()
    {
        int maxPoints =
            axes.Any(axis => axis.IsContinuous) ? Math.Min(80, 9 * axes.Count * axes.Count)
            : axes.Count == 1 ? 25
            : 80;
        var grid = new SearchGrid(axes, all, [.. axes.Select(axis => axis.Range.Low)], maxPoints);
        IReadOnlyList<double[]> points = grid.Points;
        Trial[] contenders = [];
        double step = grid.Step;
        for (int round = 0; round < Rounds; round++)
        {
            step /= round == 0 ? 1 : 2;
            TrialSource source = round == Rounds - 2 ? Sketch : runner.Simulating(Effort(round, options.Seed));
            Trial[] tried = Climb(grid, [.. source(points)], step, source);
            scale = round == 0 ? ScaleOf(tried) : scale;
            contenders = Contenders(tried, Math.Max(MaxFinalists, 24 >> round));
            points = [.. contenders.Select(trial => trial.At)];
            if (!contenders[0].HasValues)
            {
                return contenders[0];
            }
        }

        return Confirm([
            .. points.Prepend(Smoothed(contenders, step)).Distinct(ArrayComparer<double>.Instance).Take(MaxFinalists),
        ]);
    }

    private SimulationOptions Effort(int round, ulong seed)
    {
        int halvings = Rounds - 1 - round;
        long cap = options.MaxEvents
            ?? (options is { Trajectories: null, Precision: null } ? LastEventCap : options.EventCap);
        bool isByCount = options is { Trajectories: not null, Precision: null };
        return options with
        {
            Seed = seed,
            Precision = isByCount
                ? null
                : Math.Min(0.5, (options.Precision ?? (LastPrecision * scale)) * (1 << halvings)),
            Trajectories = options.Trajectories is { } count
                ? Math.Max(Math.Min(count, 64), count >> (2 * halvings))
                : null,
            MaxEvents = Math.Max(1, cap >> (2 * halvings)),
            MaxEventsInATrajectory = options.MaxEventsInATrajectory,
        };
    }

    /// <summary>
    /// An availability near 1, or a profit that hardly changes, needs a finer precision than a cost does.
    /// </summary>
    private double ScaleOf(Trial[] scan)
    {
        Trial[] valid = [.. scan.Where(trial => trial.HasValues).OrderBy(goal.Cost)];
        if (valid.Length == 0)
        {
            return 1;
        }

        double best = goal.Cost(valid[0]);
        double ofObjective = 4 * (goal.Cost(valid[valid.Length / 2]) - best) / Math.Abs(best);
        IEnumerable<double> ofLimits = goal.Constraints.Select(
            (constraint, c) =>
                4 * SearchGoal.SizeOf(constraint.Limit, valid[0].Results[c + 1].Measure) / Math.Abs(constraint.Limit)
        );
        return Math.Max(1e-6, ofLimits.Append(ofObjective).Where(fraction => fraction > 0).Append(1).Min());
    }

    private Trial[] Climb(SearchGrid grid, List<Trial> tried, double step, TrialSource source)
    {
        Trial? leader = null;
        for (int move = 0; move < MaxMovesInARound && !ReferenceEquals(leader, goal.Best(tried)); move++)
        {
            leader = goal.Best(tried);
            tried.AddRange(source([.. grid.Neighbours(leader.At, step, isDiagonal: false)]));

            // Along a constraint, one parameter can gain only what another gives up.
            if (goal.Constraints.Count > 0 && axes.Count <= 3 && ReferenceEquals(leader, goal.Best(tried)))
            {
                tried.AddRange(source([.. grid.Neighbours(leader.At, step, isDiagonal: true)]));
            }

            if (goal.Constraints.Count > 0 && ReferenceEquals(leader, goal.Best(tried)))
            {
                int[] discrete = Array.FindAll(all, a => !axes[a].IsContinuous);
                tried.AddRange(source(new Exchanges(axes, discrete, goal, maxReach: 2).From(leader, tried, source, 6)));
            }
        }

        return [.. tried.Distinct()];
    }

    /// <summary>The leader, and then the cheapest of those that it has not beaten.</summary>
    private Trial[] Contenders(Trial[] tried, int max)
    {
        Trial leader = goal.Best(tried);
        IEnumerable<Trial> rivals = tried.Where(trial => trial != leader && goal.Rivals(trial, leader));
        return [leader, .. rivals.OrderBy(goal.Cost).Take(max - 1)];
    }

    /// <summary>
    /// Near an optimum the differences drown in noise. So along each continuous axis, the leader moves to the lowest
    /// point of a parabola that is fitted around it.
    /// </summary>
    private double[] Smoothed(Trial[] contenders, double step)
    {
        double[] at = [.. contenders[0].At];
        foreach (int a in all.Where(a => axes[a].IsContinuous))
        {
            double centre = axes[a].CoordinateOf(at[a]);
            double reach = Math.Max(
                3 * step,
                contenders.Max(trial => Math.Abs(axes[a].CoordinateOf(trial.At[a]) - centre))
            );
            double[] offsets = Generate.LinearSpaced(
                PointsOnAParabola,
                Math.Max(-reach, -centre),
                Math.Min(reach, 1 - centre)
            );
            Trial[] line = Sketch([
                .. offsets.Select(offset => SearchGrid.With(at, a, axes[a].ValueAt(centre + offset))),
            ]);
            if (Array.TrueForAll(line, trial => goal.IsFeasible(trial) && double.IsFinite(goal.Cost(trial))))
            {
                double[] parabola = MathNet.Numerics.Fit.Polynomial(offsets, Array.ConvertAll(line, goal.Cost), 2);
                double lowest = -parabola[1] / (2 * parabola[2]);
                at[a] =
                    parabola[2] > 0 && lowest > offsets[0] && lowest < offsets[^1]
                        ? axes[a].ValueAt(centre + lowest)
                        : at[a];
            }
        }

        return at;
    }

    /// <summary>
    /// The first point keeps its lead unless it is surely beaten. If it is, the winner runs once more.
    /// </summary>
    private Trial Confirm(double[][] finalists)
    {
        Trial[] final = OnFreshStreams(1)(finalists);
        Trial best = goal.Best(final);
        bool keepsLead = goal.Rivals(final[0], best) && (goal.IsFeasible(final[0]) || !goal.IsFeasible(best));
        Trial winner = keepsLead ? final[0] : best;
        Rivals = [.. final.Where(trial => trial != winner && goal.Rivals(trial, winner))];
        return ReferenceEquals(winner, final[0]) ? winner : OnFreshStreams(2)([winner.At])[0];
    }

    private TrialSource OnFreshStreams(ulong number) =>
        runner.Simulating(Effort(Rounds - 1, Variates.Word(options.Seed, number)));
}
