namespace HwSwSim.Solvers;

/// <summary>A process that notes its answers, so that the same questions need not be solved again.</summary>
/// <param name="inner">Does the work.</param>
/// <param name="question">Tells it from other processes on its table.</param>
internal sealed class RecordedProcess(Process inner, double[] question) : Process(inner.Table, inner.Rewards)
{
    private const int MostReadings = 20_000;

    private readonly Dictionary<double, Reading> readings = [];
    private readonly Dictionary<(double From, double To), double[]> breaks = [];
    private Accuracy? accuracy;
    private Limit? limit;

    public double[] Question { get; } = question;

    public override Accuracy Accuracy => inner.Accuracy;

    public override IEnumerable<double> Breaks(double from, double to) =>
        breaks[(from, to)] = [.. inner.Breaks(from, to)];

    /// <summary>After this it is only replayed.</summary>
    public void Close() => accuracy = readings.Count > 0 ? inner.Accuracy : null;

    /// <summary>For anything that was not noted, the result makes a process of its own.</summary>
    public Process Replay(Func<Process> solve) => new Replayed(this, new(solve));

    protected override Reading Read(double time)
    {
        Reading reading = inner.At(time);
        if (readings.Count < MostReadings)
        {
            readings[time] = reading;
        }

        return reading;
    }

    protected override Limit FindLimit() => limit = inner.Limit;

    private sealed class Replayed(RecordedProcess record, Lazy<Process> own) : Process(record.Table, record.Rewards)
    {
        private bool hasOwnReadings;

        public override Accuracy Accuracy =>
            record.accuracy is not { } noted ? own.Value.Accuracy
            : !hasOwnReadings ? noted
            : new(
                noted.Method,
                Math.Max(noted.Relative, own.Value.Accuracy.Relative),
                Math.Max(noted.Absolute, own.Value.Accuracy.Absolute)
            );

        public override IEnumerable<double> Breaks(double from, double to) =>
            record.breaks.GetValueOrDefault((from, to)) ?? own.Value.Breaks(from, to);

        protected override Reading Read(double time)
        {
            if (record.readings.TryGetValue(time, out Reading? noted))
            {
                return noted;
            }

            hasOwnReadings = true;
            return own.Value.At(time);
        }

        protected override Limit FindLimit() => record.limit ?? own.Value.Limit;
    }
}
