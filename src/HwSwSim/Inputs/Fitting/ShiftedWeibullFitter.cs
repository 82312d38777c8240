namespace HwSwSim.Inputs.Fitting;

/// <summary>The three-parameter Weibull distribution, under which nothing fails before the age <c>shift</c>.</summary>
/// <remarks>
/// With a shape below 1, the likelihood has no bound as the shift nears the first failure. So the estimate is the
/// highest local maximum short of that. Smith (1985).
/// </remarks>
internal static class ShiftedWeibullFitter
{
    public const string Model = "weibull3";

    private const int GridPoints = 45;

    /// <summary>From one point of the grid to the next, in the logarithm of the gap to the first failure.</summary>
    private const double GridStep = 0.3;

    public static Fit Fit(LifeData data, CancellationToken cancellation)
    {
        double first = data.Lives.Min(life => life.Upper);
        var shift = new Coordinate("shift") { Greatest = first };
        double[] shifts =
        [
            0,
            .. Enumerable.Range(0, GridPoints).Select(i => first * (1 - Math.Exp(-0.02 - (GridStep * i)))),
        ];
        Fit?[] fits = Array.ConvertAll(shifts, at => TryWeibull(data.Condensed.After(at), cancellation));
        double[] heights = Array.ConvertAll(fits, fit => fit?.LogLikelihood ?? double.NaN);
        IEnumerable<int> peaks = Enumerable
            .Range(0, GridPoints)
            .Where(i => heights[i] > heights[i + 1] && (i == 0 || heights[i] >= heights[i - 1]))
            .OrderByDescending(i => heights[i]);

        var likelihood = new Likelihood(
            Model,
            [new("shape"), new("scale"), shift],
            point => point,
            values => LifeFitter.Distribution(Model, values).Of(data),
            data.Condensed == data ? null : values => LifeFitter.Distribution(Model, values).Of(data.Condensed)
        );
        foreach (int peak in peaks)
        {
            if (peak == 0 && TryWeibull(data, cancellation) is { } plain && FallsFromZero(plain))
            {
                return Unshifted(plain);
            }

            double[] start = [.. fits[peak]!.Centre, shift.Free(Math.Max(shifts[peak], shifts[1] / 2))];
            if (likelihood.Maximise([start], cancellation) is (var fit, true))
            {
                return fit["shape"] > 2
                    ? fit
                    : fit with
                    {
                        Note = "with a shape of 2 or less, the standard errors and intervals are only rough",
                    };
            }
        }

        throw new UnsupportedException(
            "the likelihood has no peak before the shift reaches the first failure, so these data give no estimate "
                + "of it; fit 'weibull'"
        );

        bool FallsFromZero(Fit plain) =>
            likelihood.Exact([.. plain.Values, 1e-5 * first]) <= likelihood.Exact([.. plain.Values, 0]);

        Fit Unshifted(Fit plain)
        {
            Fit fit = plain with
            {
                Model = Model,
                Fixed = [new("shift", 0)],
                OnBoundary = 1,
                Note = "the shift is at its least value, 0, where this model is weibull",
            };
            return fit with { Profile = new ProfileLikelihood(fit, likelihood.Exact, null, cancellation, shift).Of };
        }
    }

    private static Fit? TryWeibull(LifeData data, CancellationToken cancellation)
    {
        try
        {
            return LifeFitter.Fit("weibull", data, cancellation);
        }
        catch (UnsupportedException)
        {
            return null;
        }
    }
}
