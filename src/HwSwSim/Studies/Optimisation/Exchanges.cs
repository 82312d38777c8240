using HwSwSim.Foundation.Numerics;

namespace HwSwSim.Studies.Optimisation;

/// <summary>
/// Proposes moves of several whole-number parameters at once, as a budget needs: one more of this for two fewer of
/// that. It tries each parameter alone, predicts every combination by adding up those effects, and names the most
/// promising.
/// </summary>
/// <remarks>
/// Each measure is added up on the scale that best fits the trials in hand: itself, as for a cost; its logarithm, as
/// for the reliability of a series; or that of its complement.
/// </remarks>
/// <param name="axes">All those of the search.</param>
/// <param name="free">The numbers of those that it moves along.</param>
/// <param name="goal">That of the search.</param>
/// <param name="maxReach">By how many choices a parameter may move.</param>
internal sealed class Exchanges(IReadOnlyList<SearchAxis> axes, int[] free, SearchGoal goal, int maxReach)
{
    private const double MaxCombinations = 600_000;

    private static readonly Scale[] Scales =
    [
        new(x => x, y => y),
        new(Math.Log, Math.Exp),
        new(x => Math.Log(1 - x), y => 1 - Math.Exp(y)),
    ];

    /// <summary>
    /// Untried points that should be better than a trial, from the best. There are none without values.
    /// </summary>
    /// <param name="centre">The trial.</param>
    /// <param name="tried">Those that are known.</param>
    /// <param name="source">Gives more.</param>
    /// <param name="count">The most that are wanted.</param>
    public double[][] From(Trial centre, IReadOnlyCollection<Trial> tried, TrialSource source, int count)
    {
        if (free.Length < 2 || !centre.HasValues)
        {
            return [];
        }

        int reach = Math.Clamp((int)((Math.Pow(MaxCombinations, 1.0 / free.Length) - 1) / 2), 1, maxReach);
        Trial[][] lines = [.. free.Select(a => Array.FindAll(source(Line(centre, a, reach)), one => one.HasValues))];
        Scale[] scales = [.. centre.Results.Select((_, m) => Scales.MinBy(scale => Misfit(scale, m))!)];
        HashSet<double[]> known = new(tried.Select(trial => ChoicesOf(trial.At)), ArrayComparer<double>.Instance);
        (double Miss, double Cost) toBeat = Rank(centre, [.. centre.Results.Select(result => result.Best!.Value)]);
        double[][][] effects = [.. lines.Select(line => Array.ConvertAll(line, Effects))];
        double[] at = [.. centre.At];
        var found = new List<((double Miss, double Cost) Rank, double[] At)>();
        Combine(0, [.. scales.Select((scale, m) => scale.To(centre.Results[m].Best!.Value))]);
        return [.. found.OrderBy(one => one.Rank).Take(count).Select(one => one.At)];

        double[] Effects(Trial trial) => [.. scales.Select((scale, m) => scale.Effect(trial, centre, m))];

        void Combine(int axis, double[] sums)
        {
            if (axis < free.Length)
            {
                for (int i = 0; i < lines[axis].Length; i++)
                {
                    at[free[axis]] = lines[axis][i].At[free[axis]];
                    Combine(axis + 1, Sum(sums, effects[axis][i]));
                }

                return;
            }

            for (int m = 0; m < sums.Length; m++)
            {
                sums[m] = scales[m].Back(sums[m]);
            }

            if (Rank(centre, sums) is var rank && !double.IsNaN(rank.Miss + rank.Cost) && rank.CompareTo(toBeat) < 0)
            {
                found.AddRange(known.Contains(ChoicesOf(at)) ? [] : [(rank, [.. at])]);
            }
        }

        // A scale on which some value does not exist fits worst.
        double Misfit(Scale scale, int m)
        {
            double misfit = 0;
            foreach (Trial trial in tried.Where(trial => trial.HasValues).Concat(lines.SelectMany(line => line)))
            {
                Trial?[] alone = [.. free.Select((a, i) => Array.Find(lines[i], one => one.At[a] == trial.At[a]))];
                if (!alone.Contains(null))
                {
                    double sum =
                        scale.To(centre.Results[m].Best!.Value) + alone.Sum(one => scale.Effect(one!, centre, m));
                    misfit += double.IsFinite(sum)
                        ? Math.Abs(scale.Back(sum) - trial.Results[m].Best!.Value)
                        : double.NaN;
                }
            }

            return double.IsNaN(misfit) ? double.PositiveInfinity : misfit;
        }
    }

    private static double[] Sum(double[] some, double[] others)
    {
        double[] sums = new double[some.Length];
        for (int m = 0; m < sums.Length; m++)
        {
            sums[m] = some[m] + others[m];
        }

        return sums;
    }

    private double[] ChoicesOf(double[] at) => Array.ConvertAll(free, a => at[a]);

    private double[][] Line(Trial centre, int axis, int reach)
    {
        double[] choices = axes[axis].Choices!;
        int own = Array.BinarySearch(choices, centre.At[axis]);
        return
        [
            .. choices[Math.Max(0, own - reach)..Math.Min(choices.Length, own + reach + 1)]
                .Select(value => SearchGrid.With(centre.At, axis, value)),
        ];
    }

    /// <summary>
    /// A sum may miss a limit that is met exactly by its rounding, so each value has that much grace.
    /// </summary>
    private (double Miss, double Cost) Rank(Trial like, double[] values)
    {
        double miss = 0;
        for (int c = 0; c < goal.Constraints.Count; c++)
        {
            double grace = (goal.Constraints[c].IsUpperLimit ? -1e-12 : 1e-12) * Math.Abs(values[c + 1]);
            miss += goal.Constraints[c].Miss(values[c + 1] + grace, like.Results[c + 1].Measure);
        }

        return (miss, goal.IsMaximised ? -values[0] : values[0]);
    }

    private sealed record Scale(Func<double, double> To, Func<double, double> Back)
    {
        public double Effect(Trial trial, Trial centre, int measure) =>
            To(trial.Results[measure].Best!.Value) - To(centre.Results[measure].Best!.Value);
    }
}
