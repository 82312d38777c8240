using HwSwSim.Models.Events;
using HwSwSim.Simulation.Estimators;

namespace HwSwSim.Reports.Runs;

/// <summary>A breakdown in words and tables. Counts are for a year, if the unit of time is known.</summary>
internal sealed class BreakdownTables(Problem problem, Breakdown breakdown, double confidence)
{
    private const int MaxOnScreen = 5;
    private const int MaxQueuesOnScreen = 3;
    private const int MaxOnPage = 100;

    private readonly PlainNumbers numbers = new(problem);

    private string Period => breakdown.IsLongRun ? "in the long run" : $"over {numbers.TheFirst(breakdown.Until)}";

    public IEnumerable<ReportBlock> OnScreen()
    {
        ItemBreakdown[] causes = [.. breakdown.Causes];
        if (breakdown.CanRank && causes.Length > 1)
        {
            yield return new Heading(SignificantDigits.Marked($"What begins the outages, {Period}", breakdown.Doubt));
            yield return new Table(
                ["cause", "share of downtime", RunReport.IntervalHeader(confidence), $"outages {numbers.PerYear}"],
                [.. causes.Take(MaxOnScreen).Select(ScreenRow), .. Rest(causes[Math.Min(causes.Length, MaxOnScreen)..])]
            );
        }

        IEnumerable<string> queues = breakdown
            .Crews.Where(crew => crew.MeanWait is not null)
            .OrderByDescending(crew => crew.Utilisation?.Value)
            .Take(MaxQueuesOnScreen)
            .Select(Sentence)
            .Concat(
                breakdown
                    .Shelves.Where(shelf => shelf.MeanWait is not null)
                    .OrderByDescending(shelf => shelf.StockOuts.Value)
                    .Take(MaxQueuesOnScreen)
                    .Select(Sentence)
            );
        foreach (string sentence in queues)
        {
            yield return new Paragraph(SignificantDigits.Marked(sentence, breakdown.Doubt));
        }
    }

    public IEnumerable<ReportBlock> OnPage()
    {
        yield return new Heading("Parts, crews and spares");
        yield return new Paragraph(
            $"These are simulated means {Period}, each with its {RunReport.IntervalHeader(confidence)}. "
                + "An outage counts against whatever began it, and against the subsystems around that. "
                + $"They rest on {NumberFormat.Count((long)breakdown.OutagesSeen, "outage")}"
                + (breakdown.CanRank ? "." : ", which is too few to rank the causes."),
            breakdown.CanRank ? Tone.Faint : Tone.Unsure
        );
        if (breakdown.Doubt is { } doubt)
        {
            yield return new Paragraph($"In doubt (?): {doubt}", Tone.Unsure);
        }

        yield return new Table(
            [
                "part",
                "kind",
                "share of downtime",
                $"outages {numbers.PerYear}",
                $"failures {numbers.PerYear}",
                "a copy is down",
            ],
            [.. breakdown.Items.Take(MaxOnPage).Select(PageRow)]
        );
        yield return Data(
            "parts",
            ["name", "kind"],
            ["failures", "own_downtime", "outages", "downtime", "share"],
            breakdown.Items.Select(one =>
                Row([one.Item.Path, KindOf(one)], one.Failures, one.OwnDowntime, one.Outages, one.Downtime, one.Share)
            )
        );
        foreach (ReportBlock block in Crews().Concat(Shelves()))
        {
            yield return block;
        }
    }

    private static string KindOf(ItemBreakdown item) => item.Item.Kind.ToString().ToLowerInvariant();

    private static TableCell Cell(BookedValue? booked, Func<double, string> show) =>
        booked is null ? ""
        : booked.Value == 0 ? "none seen"
        : $"{show(booked.Value)} ({show(booked.Interval.Low)} to {show(booked.Interval.High)})";

    private static object?[] Row(object?[] labels, params BookedValue?[] values) =>
        [.. labels, .. values.SelectMany(one => new object?[] { one?.Value, one?.Interval.Low, one?.Interval.High })];

    private static DataFile Data(string name, string[] labels, string[] values, IEnumerable<object?[]> rows) =>
        new(name, [.. labels, .. values.SelectMany(one => new[] { one, $"{one}_low", $"{one}_high" })], [.. rows]);

    private string Yearly(double count) =>
        PlainNumbers.Of(numbers.Yearly(breakdown.IsLongRun ? count : count / breakdown.Until));

    private string Wait(double time) => numbers.Duration(time, 2);

    private TableCell[] ScreenRow(ItemBreakdown item) =>
        [
            item.Item.Path,
            PlainNumbers.Percent(item.Share!.Value),
            $"{PlainNumbers.Percent(item.Share.Interval.Low)} to {PlainNumbers.Percent(item.Share.Interval.High)}",
            Yearly(item.Outages.Value),
        ];

    private TableCell[][] Rest(ItemBreakdown[] others) =>
        others.Length == 0
            ? []
            :
            [
                [
                    new($"{NumberFormat.Count(others.Length)} more", Tone.Faint),
                    PlainNumbers.Percent(others.Sum(item => item.Share!.Value)),
                    "",
                    Yearly(others.Sum(item => item.Outages.Value)),
                ],
            ];

    private TableCell[] PageRow(ItemBreakdown item) =>
        [
            item.Item.Path,
            breakdown.Items.All(one => one.Item.Kind == ItemKind.Part) ? "" : KindOf(item),
            Cell(item.Share, PlainNumbers.Percent),
            Cell(item.Outages, Yearly),
            Cell(item.Failures, Yearly),
            Cell(item.OwnDowntime, PlainNumbers.Percent),
        ];

    private string Sentence(CrewBreakdown crew) =>
        $"Crew {crew.Name}: busy {PlainNumbers.Percent(crew.Utilisation?.Value ?? 0)} of the time, and "
        + (crew.MeanWait!.Value > 0 ? $"a job waits {Wait(crew.MeanWait.Value)} on average." : "no job had to wait.");

    private string Sentence(ShelfBreakdown shelf) =>
        $"Spares {shelf.Name}: {Yearly(shelf.Demands.Value)} demands {numbers.PerYear}, and "
        + (
            shelf.StockOuts.Value > 0
                ? $"{PlainNumbers.Percent(shelf.StockOuts.Value / shelf.Demands.Value)} find none free."
                : "no stock-out was seen."
        );

    private ReportBlock[] Crews() =>
        breakdown.Crews.Count == 0
            ? []
            :
            [
                new Table(
                    ["crew", "utilisation", $"jobs {numbers.PerYear}", "mean wait"],
                    [
                        .. breakdown
                            .Crews.Take(MaxOnPage)
                            .Select(crew =>
                                new[]
                                {
                                    crew.Name,
                                    Cell(crew.Utilisation, PlainNumbers.Percent),
                                    Cell(crew.Jobs, Yearly),
                                    Cell(crew.MeanWait, Wait),
                                }
                            ),
                    ]
                ),
                Data(
                    "crews",
                    ["name"],
                    ["utilisation", "jobs", "mean_wait"],
                    breakdown.Crews.Select(crew => Row([crew.Name], crew.Utilisation, crew.Jobs, crew.MeanWait))
                ),
            ];

    private ReportBlock[] Shelves() =>
        breakdown.Shelves.Count == 0
            ? []
            :
            [
                new Table(
                    ["spares", $"demands {numbers.PerYear}", $"stock-outs {numbers.PerYear}", "mean wait"],
                    [
                        .. breakdown
                            .Shelves.Take(MaxOnPage)
                            .Select(shelf =>
                                new[]
                                {
                                    shelf.Name,
                                    Cell(shelf.Demands, Yearly),
                                    Cell(shelf.StockOuts, Yearly),
                                    Cell(shelf.MeanWait, Wait),
                                }
                            ),
                    ]
                ),
                Data(
                    "spares",
                    ["name"],
                    ["demands", "stock_outs", "mean_wait"],
                    breakdown.Shelves.Select(shelf => Row([shelf.Name], shelf.Demands, shelf.StockOuts, shelf.MeanWait))
                ),
            ];
}
