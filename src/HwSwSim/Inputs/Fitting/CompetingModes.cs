using MathNet.Numerics.LinearAlgebra;

namespace HwSwSim.Inputs.Fitting;

/// <summary>One way to fail, and the models of the life that it alone would give.</summary>
internal sealed record ModeFit(string Name, double Failures, FitRanking Ranking);

/// <summary>Independent failure modes, of which the first to come ends a life.</summary>
/// <remarks>
/// Where failure times are known, the likelihood is a product over the modes, each of which sees the others' failures
/// as survivors. Where they lie in intervals it is not, and the best models are then fitted again as one. Meeker and
/// Escobar (1998), chapter 15.
/// </remarks>
internal static class CompetingModes
{
    public const int MaxModes = 20;

    /// <summary>Each interval is integrated in this many steps.</summary>
    private const int Steps = 32;

    /// <summary>In survival functions evaluated for one step of Newton's method.</summary>
    private const double MaxWork = 1e7;

    /// <param name="data">Every failure has a mode.</param>
    /// <param name="rank">Fits the models to one mode's data.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static ModeFit[] Fit(LifeData data, Func<LifeData, FitRanking> rank, CancellationToken cancellation)
    {
        if (data.Modes.Length > MaxModes)
        {
            throw new UnsupportedException($"there are more than the limit of {MaxModes}; join the rare ones");
        }

        ModeFit[] modes =
        [
            .. data.Modes.Select(mode => new ModeFit(mode.Name, mode.Failures, rank(SeenBy(mode.Name)))),
        ];
        return data.Count(Censoring.None) == data.Failures ? modes : Together(data, modes, cancellation);

        LifeData SeenBy(string mode) =>
            data.With(life => life.Mode == mode ? life : new(life.Typical, double.PositiveInfinity, life.Count));
    }

    private static ModeFit[] Together(LifeData data, ModeFit[] modes, CancellationToken cancellation)
    {
        if (Array.Find(modes, mode => mode.Ranking.Fits.Count == 0) is { } lacking)
        {
            throw new UnsupportedException($"for '{lacking.Name}', {lacking.Ranking.Unfitted[0].Reason}");
        }

        Fit[] apart = [.. modes.Select(mode => mode.Ranking.Fits[0])];
        Coordinate[] coordinates = [.. apart.SelectMany(fit => fit.Coordinates)];
        int intervals = data.Lives.Count(life => life.Censoring is Censoring.Left or Censoring.Interval);
        double evaluations = coordinates.Length * (coordinates.Length + 1);
        if (evaluations * modes.Length * (data.Lives.Length + ((double)Steps * intervals)) > MaxWork)
        {
            throw new UnsupportedException(
                "there are too many different intervals for so many modes; round the ages, or join the rare modes"
            );
        }

        int[] firsts = [.. apart.Select((_, m) => apart.Take(m).Sum(fit => fit.Coordinates.Count))];
        Dictionary<string, int> numbers = modes.Index().ToDictionary(mode => mode.Item.Name, mode => mode.Index);
        Vector<double> centre = Vector<double>.Build.DenseOfEnumerable(apart.SelectMany(fit => fit.Centre));
        Matrix<double> axes = apart.Select(fit => fit.Axes).Aggregate((all, next) => all.DiagonalStack(next));
        (Fit whole, bool isMaximum) = new Likelihood(
            "modes",
            coordinates,
            steps => (centre + (axes * Vector<double>.Build.Dense(steps))).AsArray(),
            values => LogLikelihood(data, numbers, [.. apart.Select((_, m) => DistributionOf(m, values))]),
            null
        ).Maximise([new double[coordinates.Length]], cancellation);
        return isMaximum
            ? [.. modes.Select((mode, m) => mode with { Ranking = new([Share(m)], []) })]
            : throw new UnsupportedException(LifeFitter.NoMaximum);

        LogDistribution DistributionOf(int m, double[] values)
        {
            IEnumerable<double> free = apart[m].Coordinates.Select((one, i) => one.Free(values[firsts[m] + i]));
            return LifeFitter.Distribution(apart[m] with { Centre = Vector<double>.Build.DenseOfEnumerable(free) });
        }

        Fit Share(int m)
        {
            int count = apart[m].Coordinates.Count;
            Matrix<double> rows = whole.Axes.SubMatrix(firsts[m], count, 0, coordinates.Length);
            return apart[m] with
            {
                Centre = whole.Centre.SubVector(firsts[m], count),
                Axes = rows.TransposeAndMultiply(rows).Cholesky().Factor,
                LogLikelihood = null,
                Profile = (i, confidence) => i < count ? whole.Profile!(firsts[m] + i, confidence) : null,
            };
        }
    }

    private static double LogLikelihood(LifeData data, Dictionary<string, int> numbers, LogDistribution[] laws)
    {
        CompensatedTotal total = default;
        foreach (LifeObservation life in data.Lives)
        {
            LogDistribution? own = life.Mode is null ? null : laws[numbers[life.Mode]];
            double term =
                own is null ? Survival(life.Lower)
                : life.Censoring == Censoring.None
                    ? Survival(life.Lower) + own.Density(life.Lower) - own.Survival(life.Lower)
                : Between(own, life.Lower, life.Upper);
            total.Add(life.Count * term);
        }

        Array.ForEach(data.Entries, entry => total.Add(-entry.Count * Survival(entry.Time)));
        return total.Value;

        double Survival(double time)
        {
            double sum = 0;
            foreach (LogDistribution law in time > 0 ? laws : [])
            {
                sum += law.Survival(time);
            }

            return sum;
        }

        // The failures of each step are shared out by the modes' hazards in it. Steps are short near the age 0.
        double Between(LogDistribution own, double lower, double upper)
        {
            double start = Survival(lower);
            double all = start;
            double alone = lower > 0 ? own.Survival(lower) : 0;
            double probability = 0;
            for (int step = 1; step <= Steps; step++)
            {
                double time = Math.Pow(double.Lerp(Math.Cbrt(lower), Math.Cbrt(upper), (double)step / Steps), 3);
                double nextAll = Survival(time);
                double nextAlone = own.Survival(time);
                double failing = Math.Exp(all - start) * -Elementary.ExpM1(nextAll - all);
                probability += failing > 0 ? failing * (nextAlone - alone) / (nextAll - all) : 0;
                all = nextAll;
                alone = nextAlone;
            }

            return start + Math.Log(probability);
        }
    }
}
