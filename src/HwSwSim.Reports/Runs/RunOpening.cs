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
                : "These figures are simulated. No exact solution checks them, and the results below give their intervals.";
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

        string period = double.IsInfinity(downtime.Until)
            ? "In the long run"
            : $"Over {numbers.TheFirst(downtime.Until)}";
        string sentence = $"{period} the system is available {PlainNumbers.Percent(1 - down)} of the time.";
        Add(PlainNumbers.Percent(1 - down), "available", downtime.Doubt);
        if (problem.Year is { } year)
        {
            sentence += $" It is down for {numbers.Duration(down * year, 2)} a year on average.";
            Add(numbers.Duration(down * year, 2), "down a year", downtime.Doubt);
        }

        if (downtime.OutagesPerTime is > 0 and var outages)
        {
            sentence +=
                $" An outage begins about every {numbers.Duration(1 / outages, 2)}, and lasts {numbers.Duration(down / outages, 2)} on average.";
            Add(PlainNumbers.Of(numbers.Yearly(outages), 2), $"outages {numbers.PerYear}", downtime.Doubt);
        }

        sentences.Add(sentence);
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
                $"The largest shares of the downtime are in outages that begin with {PlainNumbers.List([.. causes.Take(MaxCauses)])}."
            );
        }
    }

    private void AddFirstFailure()
    {
        MeasureResult end = details.RarePoints?.Points[^1] ?? details.Unreliability.Points[^1];
        var parts = new List<string>();
        if (problem.Model.Working.ReadsState && end.Best is > 0 and < 0.999 and var failed)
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
            string mean = SignificantDigits.Marked(numbers.Duration(life.Best!.Value), life.DoubtOfBest);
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
