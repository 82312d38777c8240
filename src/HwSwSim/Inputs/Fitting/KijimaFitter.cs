using MathNet.Numerics;

namespace HwSwSim.Inputs.Fitting;

/// <summary>
/// A Weibull life under imperfect repair. After a run of length x from the virtual age v, model 1 leaves v + qx, and
/// model 2 leaves q(v + x). So q = 0 is renewal, and q = 1 the power-law process.
/// </summary>
/// <remarks>
/// Each run is a life that comes under observation at its virtual age. Kijima (1989).
/// </remarks>
internal sealed class KijimaFitter
{
    /// <summary>The likelihood may have several peaks in q. It changes fastest near the ends.</summary>
    private static readonly double[] Grid = [0, 1e-3, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.97, 0.995, 1];

    private static readonly Coordinate Retained = new("q") { Greatest = 1 };

    private readonly string model;
    private readonly SystemHistory[] systems;
    private readonly double failures;

    /// <summary>Ages are counted in this, so that no power of one overflows.</summary>
    private readonly double unit;

    /// <summary>The logarithms of the virtual ages at which each run began and ended, for the last q.</summary>
    private readonly (double From, double To)[] runs;

    private double lastQ = double.NaN;
    private double sumOfLogFailureAges;
    private double lastShape = 1;

    private KijimaFitter(string model, GrowthData data)
    {
        this.model = model;
        systems = data.Systems;
        failures = data.Failures;
        unit = data.End;
        runs = new (double, double)[(int)failures + systems.Length];
    }

    public static IReadOnlyList<string> Models { get; } = ["kijima-1", "kijima-2"];

    /// <summary>Throws <see cref="UnsupportedException"/> if there is no finite estimate.</summary>
    public static Fit Fit(string model, GrowthData data, CancellationToken cancellation = default)
    {
        string? reason =
            data.IsGrouped ? "it needs the time of each failure, and these are counts"
            : data.Failures < 3 ? "its 3 parameters need at least 3 failures for a finite estimate"
            : Array.Exists(data.Systems, system => system.Start > 0) ? "it needs every repair since a system was new"
            : data.Tallies[0].Time == 0 ? "a failure at time 0 leaves this model no finite estimate"
            : null;
        return reason is null
            ? new KijimaFitter(model, data).Fit(cancellation)
            : throw new UnsupportedException(reason);
    }

    /// <summary>The runs as lives, on the scale of the virtual age.</summary>
    public static LifeData Lives(Fit fit, GrowthData data)
    {
        List<LifeObservation> lives = [];
        Follow(fit.Model, data.Systems, fit["q"], (from, to, failed) =>
            lives.Add(new(to, failed ? to : double.PositiveInfinity) { Entry = from })
        );
        return new(lives);
    }

    /// <summary>Calls back with the two virtual ages of each run, and whether it ended in a failure.</summary>
    private static void Follow(string model, SystemHistory[] systems, double q, Action<double, double, bool> run)
    {
        bool forgets = model == Models[1];
        foreach (SystemHistory system in systems)
        {
            double age = 0;
            double last = 0;
            foreach (double time in system.Failures)
            {
                double length = time - last;
                run(age, age + length, true);
                age = forgets ? q * (age + length) : age + (q * length);
                last = time;
            }

            run(age, age + (system.End - last), false);
        }
    }

    private Fit Fit(CancellationToken cancellation)
    {
        double[] heights = Array.ConvertAll(Grid, q => BestAt(q, cancellation).Height);
        int peak = Enumerable.Range(0, Grid.Length).MaxBy(i => heights[i]);
        if (double.IsNegativeInfinity(heights[0]) && peak == 1 && BestAt(Grid[1], cancellation).Shape < 1)
        {
            throw new UnsupportedException(
                "two failures of one system at the same time leave this model no finite estimate; give them as one"
            );
        }

        double best = Grid[peak];
        double low = Grid[Math.Max(0, peak - 1)];
        double high = Grid[Math.Min(Grid.Length - 1, peak + 1)];
        double between = GoldenPeak(low, high, cancellation);
        best = BestAt(between, cancellation).Height > heights[peak] + 1e-7 ? between : best;

        (double shape, double scale, _) = BestAt(best, cancellation);
        double[] start = [Math.Log(shape), Math.Log(scale)];
        bool isInside = best is > 0 and < 1;
        Coordinate[] coordinates = [new("shape"), new("scale")];
        (Fit fit, bool isMaximum) = isInside
            ? new Likelihood(model, [.. coordinates, Retained], x => x, LogLikelihood, null).Maximise(
                [
                    [.. start, Retained.Free(best)],
                ],
                cancellation
            )
            : new Likelihood(model, coordinates, x => x, values => LogLikelihood([.. values, best]), null).Maximise(
                [start],
                cancellation
            );
        if (!isMaximum)
        {
            throw new UnsupportedException(LifeFitter.NoMaximum);
        }

        if (isInside)
        {
            return fit;
        }

        fit = fit with
        {
            Fixed = [new("q", best)],
            OnBoundary = 1,
            Note =
                best == 0
                    ? "q is at its least value, 0, where a repair leaves a system as good as new"
                    : "q is at its greatest value, 1, where this model is power-law",
        };
        return fit with { Profile = new ProfileLikelihood(fit, LogLikelihood, null, cancellation, Retained).Of };
    }

    /// <summary>Near enough for Newton's method to finish.</summary>
    private double GoldenPeak(double low, double high, CancellationToken cancellation)
    {
        const int Rounds = 12;
        double kept = double.Lerp(low, high, 1 / Constants.GoldenRatio);
        double height = BestAt(kept, cancellation).Height;
        for (int round = 0; round < Rounds; round++)
        {
            double tried = low + high - kept;
            double reached = BestAt(tried, cancellation).Height;
            (kept, tried) = reached > height ? (tried, kept) : (kept, tried);
            height = Math.Max(height, reached);
            (low, high) = tried < kept ? (tried, high) : (low, tried);
        }

        return kept;
    }

    private void Age(double q)
    {
        if (q == lastQ)
        {
            return;
        }

        int next = 0;
        CompensatedTotal total = default;
        Follow(model, systems, q, (from, to, failed) =>
        {
            runs[next] = (Math.Log(from / unit), Math.Log(to / unit));
            total.Add(failed ? runs[next].To : 0);
            next++;
        });
        sumOfLogFailureAges = total.Value;
        lastQ = q;
    }

    private double LogLikelihood(double[] values)
    {
        double shape = values[0];
        double logScale = Math.Log(values[1] / unit);
        Age(values[2]);
        CompensatedTotal hazard = default;
        foreach ((double from, double to) in runs)
        {
            hazard.Add(Math.Exp(shape * (to - logScale)) - Math.Exp(shape * (from - logScale)));
        }

        return (failures * (Math.Log(shape / unit) - (shape * logScale)))
            + ((shape - 1) * sumOfLogFailureAges)
            - hazard.Value;
    }

    /// <summary>
    /// For a given shape the best scale has a formula. What is left is concave in the shape, for Newton's method.
    /// </summary>
    private (double Shape, double Scale, double Height) BestAt(double q, CancellationToken cancellation)
    {
        const int MaxRounds = 40;
        cancellation.ThrowIfCancellationRequested();
        Age(q);
        double oldest = runs.Max(run => run.To);
        double shape = lastShape;
        for (int round = 0; round < MaxRounds && double.IsFinite(sumOfLogFailureAges); round++)
        {
            (double exposure, double mean, double variance) = Moments(shape, oldest);
            double slope = (1 / shape) + (sumOfLogFailureAges / failures) - oldest - mean;
            double step = slope / Math.Max((1 / (shape * shape)) + variance, 1e-12);
            if (Math.Abs(step) < 1e-6 * shape)
            {
                lastShape = shape;
                double scale = unit * Math.Exp(oldest + (Math.Log(exposure / failures) / shape));
                return (shape, scale, LogLikelihood([shape, scale, q]));
            }

            shape = Math.Clamp(shape + step, shape / 3, shape * 3);
        }

        return (1, unit, double.NegativeInfinity);
    }

    /// <summary>Σ (to^shape - from^shape), and the first two derivatives of its logarithm by the shape.</summary>
    private (double Total, double Mean, double Variance) Moments(double shape, double oldest)
    {
        double total = 0;
        double first = 0;
        double second = 0;
        foreach ((double from, double to) in runs)
        {
            Add(to - oldest, 1);
            Add(from - oldest, -1);
        }

        return (total, first / total, (second / total) - (first * first / (total * total)));

        void Add(double log, int sign)
        {
            if (double.IsFinite(log))
            {
                double power = sign * Math.Exp(shape * log);
                total += power;
                first += power * log;
                second += power * log * log;
            }
        }
    }
}
