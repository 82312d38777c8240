namespace HwSwSim.Inputs.Fitting;

internal enum Censoring
{
    None,
    Right,
    Left,
    Interval,
}

/// <summary>
/// <c>Count</c> units whose lives ended between two times. Equal times are a failure seen, and an infinite upper one a
/// unit still running.
/// </summary>
internal readonly record struct LifeObservation(double Lower, double Upper, double Count = 1)
{
    /// <summary>The age at which they came under observation. Had they failed before it, nobody would know.</summary>
    public double Entry { get; init; }

    /// <summary>How they failed, if that is known.</summary>
    public string? Mode { get; init; }

    public Censoring Censoring =>
        Lower == Upper ? Censoring.None
        : double.IsInfinity(Upper) ? Censoring.Right
        : Lower == 0 ? Censoring.Left
        : Censoring.Interval;

    /// <summary>One time that stands for it where a rough one will do.</summary>
    public double Typical => double.IsInfinity(Upper) ? Lower : (Lower + Upper) / 2;
}

/// <summary>
/// Lives in ascending order with equal ones merged, so that no result depends on the order of a file's rows. The
/// likelihood does not need to know whose each age of entry is, so those are kept apart.
/// </summary>
internal sealed class LifeData
{
    /// <summary>The earliest and latest rows weigh most, so this many at each end are never condensed.</summary>
    private const int KeptAtAnEnd = 30;

    public LifeData(IEnumerable<LifeObservation> lives)
    {
        LifeObservation[] all = [.. lives.Where(life => life.Count > 0)];
        Entries = FailureCount.Merged(
            all.Where(life => life.Entry > 0).Select(life => new FailureCount(life.Entry, life.Count))
        );
        Lives = Merged(all);
        Units = Lives.Sum(life => life.Count);
        Failures = Units - Count(Censoring.Right);
    }

    /// <summary>They have no <see cref="LifeObservation.Entry"/>.</summary>
    public LifeObservation[] Lives { get; }

    /// <summary>How many units came under observation at each age above 0, in ascending order.</summary>
    public FailureCount[] Entries { get; private init; }

    public double Units { get; }

    /// <summary>Whether or not their times are known exactly.</summary>
    public double Failures { get; }

    public double LateEntries => Entries.Sum(entry => entry.Count);

    /// <summary>The ways in which units failed, the commonest first.</summary>
    public (string Name, double Failures)[] Modes =>
        field ??= [
            .. Lives
                .Where(life => life.Mode is not null)
                .GroupBy(life => life.Mode!)
                .Select(mode => (Name: mode.Key, Failures: mode.Sum(life => life.Count)))
                .OrderByDescending(mode => mode.Failures)
                .ThenBy(mode => mode.Name, StringComparer.Ordinal),
        ];

    /// <summary>Far fewer rows with nearly the same likelihood, or these data if they are few.</summary>
    public LifeData Condensed =>
        field ??=
            Lives.Length + Entries.Length <= 2 * Likelihood.RoughRows
                ? this
                : new(
                    Lives
                        .GroupBy(life => life.Censoring)
                        .SelectMany(kind => Runs([.. kind]))
                        .Select(run => run[run.Length / 2] with { Count = run.Sum(life => life.Count) })
                )
                {
                    Entries =
                    [
                        .. Runs(Entries)
                            .Select(run => run[run.Length / 2] with { Count = run.Sum(entry => entry.Count) }),
                    ],
                };

    public double Count(Censoring censoring) => Lives.Sum(life => life.Censoring == censoring ? life.Count : 0);

    /// <summary>The same units, with something else known of how each life ended.</summary>
    public LifeData With(Func<LifeObservation, LifeObservation> change) =>
        new(Lives.Select(change)) { Entries = Entries };

    /// <summary>The lives that are left after a time in which nothing can fail.</summary>
    public LifeData After(double time) =>
        new(Lives.Select(life => life with { Lower = Math.Max(0, life.Lower - time), Upper = life.Upper - time }))
        {
            Entries =
            [
                .. Entries.Where(entry => entry.Time > time).Select(entry => entry with { Time = entry.Time - time }),
            ],
        };

    /// <summary>
    /// With no failures, the Weibull scale that would have given none with probability 1 - confidence. For a shape of
    /// 1, it is the mean life.
    /// </summary>
    /// <remarks>Nelson (1985).</remarks>
    public double ScaleBoundWithoutFailures(double shape, double confidence)
    {
        double longest = Lives.Length > 0 ? Lives[^1].Lower : 0;
        double exposure =
            Lives.Sum(life => life.Count * Math.Pow(life.Lower / longest, shape))
            - Entries.Sum(entry => entry.Count * Math.Pow(entry.Time / longest, shape));
        return longest * Math.Pow(exposure / -Math.Log(1 - confidence), 1 / shape);
    }

    private static IEnumerable<T[]> Runs<T>(T[] rows) =>
        rows.Length <= Likelihood.RoughRows
            ? rows.Chunk(1)
            :
            [
                .. rows[..KeptAtAnEnd].Chunk(1),
                // A run of odd length has a middle.
                .. rows[KeptAtAnEnd..^KeptAtAnEnd].Chunk((1 + (rows.Length / Likelihood.RoughRows)) | 1),
                .. rows[^KeptAtAnEnd..].Chunk(1),
            ];

    private static LifeObservation[] Merged(LifeObservation[] lives)
    {
        for (int i = 0; i < lives.Length; i++)
        {
            lives[i] = lives[i] with { Lower = Math.Max(lives[i].Lower, lives[i].Entry), Entry = 0 };
        }

        Array.Sort(lives, Compare);
        int kept = 0;
        foreach (LifeObservation life in lives)
        {
            bool repeats = kept > 0 && Compare(lives[kept - 1], life) == 0;
            kept += repeats ? 0 : 1;
            lives[kept - 1] = repeats ? life with { Count = life.Count + lives[kept - 1].Count } : life;
        }

        return lives[..kept];

        static int Compare(LifeObservation a, LifeObservation b) =>
            a.Lower != b.Lower ? a.Lower.CompareTo(b.Lower)
            : a.Upper != b.Upper ? a.Upper.CompareTo(b.Upper)
            : string.CompareOrdinal(a.Mode, b.Mode);
    }
}
