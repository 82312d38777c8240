using System.Globalization;
using System.Text;
using HwSwSim.Cli.Commands;
using HwSwSim.Cli.Options;
using HwSwSim.Cli.Output;
using HwSwSim.Formats.Data;
using HwSwSim.Inputs.Fitting;

namespace HwSwSim.Tests.Formats.Data;

public sealed class DataFileTests : IDisposable
{
    private const double Running = double.PositiveInfinity;

    private static readonly LifeObservation[] Clean = [new(12.5, 12.5), new(30, Running), new(1400, 1400)];

    private readonly Tool tool = new();

    public void Dispose() => tool.Dispose();

    [Theory]
    [InlineData("time,status\n12.5,F\n30,S\n1400,F")]
    [InlineData(
        "Pump report\nExported,2024-01-05\n\nID;HOURS;Failed\n;(h);\nP1;12,5;yes\n;;\nP2;30;no\nP3;1.400;yes\n"
            + "Total;1442,5;\n\nSource: plant log"
    )]
    [InlineData("sep=|\nTimeToFailure|censored\n12.5|0\n30|1\n1 400|0")]
    [InlineData(
        "```csv\n\"Operating hours\", \"F/S\"\n\"12.5\", \"Failed\"\n\"30\", \"Suspended\"\n\"1,400\", \"Failed\"\n```"
    )]
    [InlineData("Life (h)\n12,5\n30+\n1400")]
    [InlineData("12.5  F\n30    S\n1400  F")]
    [InlineData("time\tevent\n１２.５\tT\n3e1\tF\n1400.0\tT")]
    [InlineData("time,suspended\n12.5 h,\n30 h,x\n1400 hours,")]
    [InlineData("time,failed\n12:30,1\n30:00:00,0\n1400:00,1")]
    [InlineData("lower,upper,count\n12.5,12.5,1\n30,inf,1\n1400,1400,1\n7,9,0")]
    [InlineData("failures,suspensions\n12.5,30\n1400,")]
    [InlineData(
        "Plant,North,Date,2024-01-01\ntime,failed_flag,note\n12.5,1,\"two\nlines\"\n30,0,5\" pipe\n1400,1,a; b"
    )]
    [InlineData("Failure times\nRun 2024\nhours\n12.5\n>30\n1400")]
    [InlineData(
        "Install Date,Last Date,Failed\n2020-01-01,2020-01-13 12:00,Y\n2020-02-01,2020-03-02,N\n2020-01-01,2023-11-01,Y"
    )]
    [InlineData("hours,failures,suspensions\n12.5,1,0\n30,,1\n1400,1,0")]
    [InlineData(
        "installed,removed,status\n01/01/2020,13/01/2020 12:00,F\n01/02/2020,02/03/2020,S\n01/01/2020,01/11/2023,F"
    )]
    [InlineData(
        "start date,failure date\n1 Jan 2020,2020-01-13T14:00+02:00\n2023-12-02,\n43831,\"Nov 1, 2023\"",
        "--until 2024-01-01"
    )]
    [InlineData("time,censor\n12.5,1\n30,0\n1400,1", "--failed 1")]
    [InlineData("time,mode\n12.5,seal\n30,censored\n1400,bearing", "--failed seal,bearing")]
    [InlineData("12.5,1\n30,0\n1400,1", "--column time=1 --column status=2")]
    public void LifeTable_GivesTheCleanLives(string text, string flags = "") =>
        Assert.Equal(
            Clean,
            LifeFile.Read(Open(text, LifeFile.Roles, flags)).Data.Lives.Select(life => life with { Mode = null })
        );

    [Theory, InlineData("utf-16", ""), InlineData("utf-8", ""), InlineData("gbk", "--encoding gbk")]
    public void AnyEncoding_GivesTheCleanLives(string encoding, string flags)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        File.WriteAllText(
            tool.PathOf("d.csv"),
            "时间,状态\r\n12.5,失效\r\n30,删失\r\n1400,失效\r\n",
            Encoding.GetEncoding(encoding)
        );

        Assert.Equal(Clean, LifeFile.Read(OpenPath(tool.PathOf("d.csv"), LifeFile.Roles, flags)).Data.Lives);
    }

    [Theory]
    [InlineData("failure_time\n2\n5\n11")]
    [InlineData("Time between failures\n2\n3\n6")]
    [InlineData("FN,IF,FT\n1,2,2\n2,3,5\n3,6,11")]
    [InlineData("failures,hours\n1,2\n2,5\n3,11")]
    [InlineData("time,duration\n2,1\n5,1\n11,4")]
    [InlineData("time\n2\n3\n6", "--column gap=time")]
    [InlineData("id,reported\nB3,12.01.2024\nB1,03.01.2024\nB2,06.01.2024", "--from 2024-01-01")]
    [InlineData("date\n2024-01-01\n2024-01-15\n2024-02-05\n2024-03-18", "--unit weeks")]
    public void GrowthTable_GivesTheCleanTimes(string text, string flags = "") =>
        Assert.Equal(
            [new(2, 1), new(5, 1), new FailureCount(11, 1)],
            GrowthFile.Read(Open(text, GrowthFile.Roles, flags)).Data.Tallies
        );

    [Theory]
    [InlineData("interval_end,count\n31,9\n60,0\n91,2")]
    [InlineData("duration,bugs\n31,9\n29,0\n31,2")]
    [InlineData("day,cumulative failures\n0,0\n31,9\n60,9\n91,11")]
    [InlineData("month,defects\n2024-01,9\n2024-02,0\n2024-03,2")]
    [InlineData("from,to,faults\n2024-01-01,2024-01-31,9\n2024-02-01,2024-02-29,0\n2024-03-01,2024-03-31,2")]
    public void GrowthTable_GivesTheCleanCounts(string text) =>
        Assert.Equal(
            [new(31, 9), new(60, 0), new FailureCount(91, 2)],
            GrowthFile.Read(Open(text, GrowthFile.Roles)).Data.Tallies
        );

    [Fact]
    public void Fleet_MayHaveDatesAndMoreObservationsThanGroups()
    {
        Fleet fleet = FleetFile
            .Read(
                Open(
                    "deployed,servers,observed,failures\n2024-01-01,10,2024-01-11,4\n"
                        + "2024-01-06,5,2024-01-21,2\n,,2024-01-31,3",
                    FleetFile.Roles
                )
            )
            .Data;

        Assert.Equal([new(0, 10), new Deployment(5, 5)], fleet.Groups);
        Assert.Equal([new(10, 4), new(20, 6), new FailureCount(30, 9)], fleet.Totals);
    }

    [Theory]
    [InlineData("life", "", ":1:1:", "empty")]
    [InlineData("life", "time,status\n", ":1:1:", "no rows")]
    [InlineData("life", "id,time\nA,12\nB,n/a", ":3:3:", "not a number")]
    [InlineData("life", "value\nNaN\n3\n4", ":2:1:", "not a number")]
    [InlineData("life", "time\n12\n-3", ":3:1:", "negative")]
    [InlineData("life", "time;status\n1.234;F\n950;F", ":2:1:", "--decimal")]
    [InlineData("life", "12,5\n13,7", ":1:1:", "--decimal comma")]
    [InlineData("life", "time,status\n1,234.5,F", ":2:9:", "in quotes")]
    [InlineData("life", "time,status\n1,F\n\"2,S\n3,F", ":3:1:", "not closed")]
    [InlineData("life", "time,censor\n1,1\n2,0", ":2:3:", "--failed 1")]
    [InlineData("life", "time,status\n1,1\n2,2", ":3:3:", "--failed")]
    [InlineData("life", "time,broke\n1,1\n2,0", ":1:6:", "--failed")]
    [InlineData("life", "time,mode\n1,seal\n2,", ":3:3:", "--failed")]
    [InlineData("life", "hours,cycles\n1,5\n2,9", ":1:7:", "--column time=hours")]
    [InlineData("life", "start,end\n1,5\n2,9", ":1:1:", "--column lower=start")]
    [InlineData("life", "time\n2 h\n3 cycles", ":3:1:", "one unit")]
    [InlineData("life", "lower,upper\n5,4", ":2:3:", "below the lower")]
    [InlineData("life", "time,count\n5,1.5", ":2:3:", "whole")]
    [InlineData("life", "installed,removed\n01/02/2024,03/04/2024", ":2:1:", "--dates dmy")]
    [InlineData("life", "installed,removed\n2024-01-01,2024-02-01\n2024-01-01,", ":3:12:", "--until")]
    [InlineData("growth", "time\n5\n3\n9", ":3:1:", "--column gap=time")]
    [InlineData("growth", "year,failures\n2020,9\n2021,4\n2022,1", ":2:1:", "--from 2019")]
    [InlineData("growth", "week,failures\n1,5\n2,9\n3,12\n4,14\n5,15\n6,15", ":1:6:", "--column cumulative=failures")]
    [InlineData("growth", "time,Fehler\n10,5\n20,9\n30,2", ":1:6:", "--column count=Fehler")]
    public void DoubtfulTable_IsRefusedWithPlaceAndRemedy(string kind, string text, string place, string remedy) =>
        tool.Run("fit", kind, tool.Write("d.csv", text)).ShouldBeRefused(2, "d.csv" + place, remedy);

    [Fact]
    public void ScenarioInACodeFence_KeepsItsLineNumbers() =>
        tool.RunOn("```yaml\ncomponents: {a: {failure: {rate: oops}}}\n```\n", "solve")
            .ShouldBeRefused(2, "model.yaml:2:", "'oops'");

    [Fact]
    public void RandomDressing_NeverChangesTheLives()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 300; trial++)
        {
            LifeObservation[] lives =
            [
                .. Enumerable
                    .Range(0, random.Next(2, 9))
                    .Select(_ => random.Next(1, 9_000_000) / 100.0)
                    .Select(time => new LifeObservation(time, random.Next(3) == 0 ? Running : time)),
            ];
            string point = random.Next(2) == 0 ? "." : ",";
            string groups = random.GetItems(["", " ", "'", "other"], 1)[0];
            char separator = random.GetItems([',', ';', '\t'], 1)[0];
            var format = new NumberFormatInfo
            {
                NumberDecimalSeparator = point,
                NumberGroupSeparator = groups == "other" ? (point == "." ? "," : ".") : groups,
            };
            bool reversed = random.Next(2) == 0;
            string Line(params string[] cells) =>
                string.Join(
                    separator,
                    (reversed ? cells.Reverse() : cells).Select(cell =>
                        cell.Contains(separator, StringComparison.Ordinal) ? $"\"{cell}\"" : cell
                    )
                );
            string[] lines =
            [
                random.Next(2) == 0 ? "Pump lives, 2024" : "",
                Line("Serial", "Hours", "State"),
                .. lives.Select(
                    (life, i) =>
                        Line($"{700 + (3 * i)}", life.Lower.ToString("N2", format), life.Upper == Running ? "S" : "F")
                ),
            ];

            Assert.Equal(
                new LifeData(lives).Lives,
                LifeFile.Read(Open(string.Join("\r\n", lines), LifeFile.Roles)).Data.Lives
            );
        }
    }

    [Fact]
    public void RandomDamage_IsReadOrRefusedButNeverCrashes()
    {
        var random = new Random(1);
        string[] pieces =
        [
            "time",
            "status",
            "count",
            "lower",
            "upper",
            "date",
            "installed",
            "tbf",
            "units",
            "start",
            "failures",
            "Total",
            "F",
            "S",
            "1",
            "0",
            "2.5",
            "1,234",
            "-",
            "#",
            "\"",
            "2024-01-31",
            "1/2/24",
            "12:30",
            "9+",
            " ",
            "",
            "",
        ];
        for (int trial = 0; trial < 500; trial++)
        {
            int width = random.Next(1, 5);
            char separator = random.GetItems([',', ';', '\t', ' '], 1)[0];
            string text = string.Join(
                '\n',
                Enumerable
                    .Range(0, random.Next(1, 6))
                    .Select(row =>
                        string.Join(
                            separator,
                            random.GetItems(
                                row == 0 ? pieces[..12]
                                    : random.Next(4) > 0 ? pieces[14..17]
                                    : pieces,
                                width
                            )
                        )
                    )
            );
            Finished run = tool.Run(
                "fit",
                random.GetItems(["life", "growth", "fleet"], 1)[0],
                tool.Write("d.csv", text),
                "--json"
            );

            Assert.False(run.Error.Contains("fault in hwswsim", StringComparison.Ordinal), $"{text}\n{run.Error}");
        }
    }

    [Fact]
    public void Workbook_IsReadFromItsOneSheetOfDataAndShowsItsErrors()
    {
        static string Text(string text) => $"<c t=\"inlineStr\"><is><t>{text}</t></is></c>";
        static string Rows(string last) =>
            $"<row>{Text("lower")}{Text("upper")}"
            + $"</row><row><c><v>1.234</v></c><c><v>950</v></c></row><row><c><v>7</v></c>{last}</row>";
        string notes = $"<row>{Text("Read me")}</row>";

        Assert.Equal(
            [new(1.234, 950), new LifeObservation(7, Running)],
            LifeFile.Read(OpenPath(Xlsx(notes, Rows("")), LifeFile.Roles, "")).Data.Lives
        );
        tool.Run("fit", "life", Xlsx(notes, Rows("<c t=\"e\"><v>#REF!</v></c>")))
            .ShouldBeRefused(2, ":3:2:", "'#REF!'");
        tool.Run("fit", "life", Xlsx(Rows(""), Rows(""))).ShouldBeRefused(2, "--sheet");
        tool.Run("fit", "life", Xlsx(Rows(""), Rows("")), "--sheet", "s2").Succeeded();
        tool.Run("fit", "life", tool.Write("bad.xlsx", "PK\u0003\u0004 cut short"))
            .ShouldBeRefused(2, "not a readable Excel workbook");
    }

    private static DataTable OpenPath(string path, IReadOnlyList<Role> roles, string flags) =>
        DataTable.Open(
            path,
            roles,
            DataFlags.Options(
                new(
                    new FitCommand(),
                    ["life", path, .. Tool.Split(flags)],
                    new Terminal(TextWriter.Null, TextWriter.Null, null),
                    default
                )
            ),
            null
        );

    private DataTable Open(string text, IReadOnlyList<Role> roles, string flags = "") =>
        OpenPath(tool.Write("d.csv", text), roles, flags);

    private string Xlsx(params string[] sheets) =>
        XlsxFile.Write(tool.PathOf("d.xlsx"), [.. sheets.Select(rows => $"<sheetData>{rows}</sheetData>")]);
}
