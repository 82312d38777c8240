using HwSwSim.Models.Events;
using HwSwSim.Studies.Validation;

namespace HwSwSim.Reports.Runs;

/// <summary>The top of a run's page: a few figures, and then what they mean, in plain words and units.</summary>
internal sealed class RunOpening(Findings findings, RunDetails details)
{
    private const int MaxRewards = 2;
    private const int MaxCauses = 3;

    private readonly Problem problem = findings.Problem;
    private readonly PlainNumbers numbers = new(findings.Problem);
    private readonly List<(string Value, string Label)> figures = [];
    private readonly List<string> sentences = [];

    public IEnumerable<ReportBlock> Blocks()
    {
        if (findings.Results.Count == 0)
        {
            return [];
        }

        if (details.Downtime is { } downtime)
        {
            AddAvailability(downtime);
            AddYears(downtime.Years);
            AddCauses(downtime);
        }

        AddFirstFailure();
        foreach (MeasureResult reward in findings.Results.Where(IsAReward).Take(MaxRewards))
        {
            AddReward(reward);
        }

        return
        [
            .. figures.Count == 0 ? Array.Empty<ReportBlock>() : [new KeyFigures(figures)],
            .. sentences.Select(sentence => new Paragraph(sentence)),
            .. Caveats().Select(caveat => new Paragraph(caveat, Tone.Unsure)),
        ];
    }

    private static bool IsAReward(MeasureResult result) =>
        result is { Best: not null, Measure: { Topic: MeasureTopic.Reward, Query: SteadyState or AccumulatedReward } };

    private IEnumerable<string> Caveats()
    {
        if (
            (
                details.Downtime?.Doubt
                ?? findings.Results.Select(result => result.DoubtOfBest).OfType<string>().FirstOrDefault()
            ) is
            { } doubt
        )
        {
            yield return $"A figure marked (?) is in doubt. {doubt}";
        }

        if (findings.Results.All(result => result.Verdict is null))
        {
            yield return findings.Results.Any(result => result.Solution?.Exact is not null)
                ? "No figure has been both simulated and solved, so none has had that check."
                : "These figures are simulated. No exact solution checks them, "
                    + "and the results below give their intervals.";
        }
    }

    private void Add(string value, string label, string? doubt = null) =>
        figures.Add((SignificantDigits.Marked(value, doubt), label));

    private void AddAvailability(DowntimeOverview downtime)
    {
        if (downtime.Unavailability is not { } down)
        {
            return;
        }

        bool isLongRun = double.IsInfinity(downtime.Until);
        string period = isLongRun ? "in the long run" : $"over {numbers.TheFirst(downtime.Until)}";
        Add(PlainNumbers.Percent(1 - down), $"available {period}", downtime.Doubt);
        string[] said =
        [
            $"The system is available {PlainNumbers.Percent(1 - down)} of the time {period}.",
            .. downtime.Until < problem.Year * (1 - 1e-9)
                ? TimeDownInAll(downtime, down)
                : TimeDownAYear(downtime, down),
            .. Outages(downtime, down),
            .. Qualifications(downtime, down),
        ];
        sentences.Add(string.Join(' ', said));
    }

    private IEnumerable<string> TimeDownInAll(DowntimeOverview downtime, double down)
    {
        string time = numbers.Duration(down * downtime.Until, 2);
        Add(time, "down in that time", downtime.Doubt);
        yield return $"It is down for {time} of that on average.";
    }

    private IEnumerable<string> TimeDownAYear(DowntimeOverview downtime, double down)
    {
        if (problem.Year is { } year)
        {
            Add(numbers.Duration(down * year, 2), "down a year", downtime.Doubt);
            yield return $"It is down for {numbers.Duration(down * year, 2)} a year on average.";
        }
    }

    /// <summary>The end of a period cuts outages short, so their length is given only if that hardly matters.</summary>
    private IEnumerable<string> Outages(DowntimeOverview downtime, double down)
    {
        if (downtime.OutagesPerTime is not (> 0 and var rate))
        {
            yield break;
        }

        bool isShort = downtime.Until < problem.Year * (1 - 1e-9);
        string count = PlainNumbers.Of(rate * downtime.Until, 2);
        string spacing = double.IsInfinity(downtime.Until)
            ? $"An outage begins about every {numbers.Span(1 / rate)}"
            : $"The expected number of outages is {count}";
        Add(
            isShort ? count : PlainNumbers.Of(numbers.Yearly(rate), 2),
            $"outages {(isShort ? "in that time" : numbers.PerYear)}",
            downtime.Doubt
        );
        yield return downtime.Until > 50 * down / rate && !downtime.MayEndDown
            ? $"{spacing}, and one lasts {numbers.Span(down / rate)} on average."
            : $"{spacing}.";
    }

    private IEnumerable<string> Qualifications(DowntimeOverview downtime, double down)
    {
        if (downtime.PlannedUnavailability is { } planned)
        {
            yield return $"Planned stops make about {PlainNumbers.Of(100 * Math.Min(1, planned / down), 2)}% of the "
                + "downtime. They are outages, but not failures.";
        }

        if (downtime.MayEndDown)
        {
            yield return "In the long run it can be down for good.";
        }
        else if (problem.Model.IsTimeVarying)
        {
            yield return "Its rates change with time, so one year may differ much from another.";
        }
    }

    private void AddYears(YearlyDowntime? years)
    {
        if (years is null || years.Sorted[^1] == 0)
        {
            return;
        }

        string period = DowntimeFigures.PeriodOf(years, numbers);
        double whole = years.Sorted.Count(time => time == 0) / (double)years.Sorted.Length;
        if (years.Quantile(0.9) == 0)
        {
            sentences.Add($"In {period}, the chance of no downtime at all is {PlainNumbers.Percent(whole)}.");
            return;
        }

        (double factor, string unit) = numbers.UnitFor(years.Quantile(0.9));
        string low = PlainNumbers.Of(factor * years.Quantile(0.1), 2);
        string high = $"{PlainNumbers.Of(factor * years.Quantile(0.9), 2)} {unit}".TrimEnd();
        Add($"{low} to {high}", $"down in {(years.IsAYear ? "a year" : period)}, P10 to P90");
        sentences.Add(
            $"In {period}, the downtime is from {low} to {high} in at least eight cases out of ten."
                + (whole > 0.005 ? $" The chance of none is {PlainNumbers.Percent(whole)}." : "")
        );
    }

    private void AddCauses(DowntimeOverview downtime)
    {
        string[] causes =
        [
            .. DowntimeFigures
                .Causes(downtime)
                .Select(cause => $"{cause.Item.Path} ({PlainNumbers.Percent(cause.Share)})"),
        ];
        if (causes.Length > 1)
        {
            sentences.Add(
                "The largest shares of the downtime are in outages that begin with "
                    + $"{PlainNumbers.List([.. causes.Take(MaxCauses)])}."
            );
        }
    }

    private void AddFirstFailure()
    {
        MeasureResult end = findings.Results.FirstOrDefault(result =>
            result.Best is not null && result.Measure.Query is Reliability { Time: var time } && time == problem.Horizon
        )
            ?? details.RarePoints?.Points[^1]
            ?? details.Unreliability.Points[^1];
        double? unreliability = end.Measure.Query is Reliability { Complement: false } ? 1 - end.Best : end.Best;
        var parts = new List<string>();
        if (problem.Model.Working.ReadsState && unreliability is > 0 and < 0.999 and var failed)
        {
            string chance = SignificantDigits.Marked(PlainNumbers.Percent(1 - failed), end.DoubtOfBest);
            parts.Add($"The chance of no failure in {numbers.TheFirst(problem.Horizon)} is {chance}.");
            figures.AddRange(
                details.Downtime is null
                    ? [(chance, $"chance of no failure in {numbers.TheFirst(problem.Horizon)}")]
                    : []
            );
        }

        if (
            findings.Results.FirstOrDefault(result =>
                result
                    is {
                        Measure.Query: MeanTimeToFailure { Limit: double.PositiveInfinity },
                        Best: < double.PositiveInfinity
                    }
            ) is
            { } life
        )
        {
            bool isRough = life.Solution?.Exact is null && !(life.Interval?.Width < 0.05 * life.Best);
            string mean = SignificantDigits.Marked(
                isRough ? $"about {numbers.Duration(life.Best!.Value, 2)}" : numbers.Duration(life.Best!.Value),
                life.DoubtOfBest
            );
            parts.Add($"The mean time to the first failure is {mean}.");
            figures.AddRange(details.Downtime is null ? [(mean, "mean time to failure")] : []);
        }

        if (details.Downtime is null && details.Causes is [var (name, probability), _, ..])
        {
            parts.Add($"Its likeliest cause is {name} ({PlainNumbers.Percent(probability)}).");
        }

        sentences.AddRange(parts.Count == 0 ? [] : [string.Join(' ', parts)]);
    }

    private void AddReward(MeasureResult result)
    {
        Reward reward = result.Measure.Query.Rewards[0];
        string name = reward.Name ?? result.Measure.Text;
        (double amount, string period) = result.Measure.Query is AccumulatedReward total
            ? (
                result.Best!.Value,
                (double.IsInfinity(total.Time) ? "over all time" : $"over {numbers.TheFirst(total.Time)}")
                    + (reward.Discount > 0 ? ", discounted" : "")
            )
            : (numbers.Yearly(result.Best!.Value), numbers.PerYear);
        Add(PlainNumbers.Of(amount), $"{name} {period}", result.DoubtOfBest);
        sentences.Add(
            $"The expected {name} is {SignificantDigits.Marked(PlainNumbers.Of(amount), result.DoubtOfBest)} {period}."
        );
    }
}
