using HwSwSim.Formats.Data;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Fitting;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Formats.Scenarios;

/// <summary>A distribution or growth model that names a data file in place of its parameters.</summary>
internal sealed record FitRequest(Definition Definition, Word File, string Path, DataOptions Options)
{
    /// <summary>Equal for two requests that would give one and the same fit.</summary>
    public string Identity =>
        string.Join(
            '\n',
            [
                Definition.Family.Text,
                System.IO.Path.GetRelativePath(".", Path.Replace('\0', ' ')),
                .. Options
                    .Given.Select(pair => $"{pair.Key}:{pair.Value}")
                    .Concat(Options.Columns.Select(column => $"{column.Name}={column.Value}"))
                    .Order(StringComparer.Ordinal),
            ]
        );
}

/// <summary>
/// The fits that a scenario asks for. Their estimates become parameters, so that their uncertainty can be carried into
/// its results.
/// </summary>
internal sealed class ScenarioFits(IEnumerable<string> parameterNames)
{
    private readonly HashSet<string> taken = [.. parameterNames];

    // Parts that name the same data share one fit, because an error in it is common to them all.
    private readonly Dictionary<string, Entry<Value>[]> known = [];

    public List<Entry<Value>> Parameters { get; } = [];

    public List<FittedParameters> All { get; } = [];

    /// <summary>The estimates as plain numbers, for a place that cannot add parameters.</summary>
    public static IEnumerable<Entry<Value>> Numbers(FitRequest request, Action<string>? remark)
    {
        (Fit fit, string summary) = Fitted(request, remark);
        remark?.Invoke($"{summary} Its uncertainty is carried into results only where a scenario file names the data.");
        return fit.Names.Zip(fit.Values, (name, value) =>
            new Entry<Value>(request.File with { Text = name }, Formula.Of(value, request.File.Position))
        );
    }

    /// <summary>The keys of the definition, each of which reads a new parameter.</summary>
    public Entry<Value>[] Keys(FitRequest request, Action<string>? remark)
    {
        if (known.TryGetValue(request.Identity, out Entry<Value>[]? keys))
        {
            return keys;
        }

        (Fit fit, string summary) = Fitted(request, remark);
        string stem = string.Concat(
            Path.GetFileNameWithoutExtension(request.Path).Select(c => ExpressionParser.IsNamePart(c) ? c : '_')
        );
        stem = stem is [] or [>= '0' and <= '9', ..] ? $"data_{stem}" : stem;
        string[] names = Enumerable
            .Range(1, int.MaxValue)
            .Select(n => fit.Names.Select(name => $"{stem}{(n > 1 ? $"_{n}" : "")}_{name}").ToArray())
            .First(free => !free.Any(taken.Contains));
        SourcePosition position = request.File.Position;
        taken.UnionWith(names);
        Parameters.AddRange(
            names.Zip(fit.Values, (name, value) => new Entry<Value>(new(name, position), Formula.Of(value, position)))
        );
        int uncertain = fit.Coordinates.Count;
        All.Add(new(summary, names[..uncertain], normals => fit.Draw(normals)[..uncertain]));
        return known[request.Identity] = [
            .. fit.Names.Zip(names, (key, name) =>
                new Entry<Value>(new(key, position), new Formula(name, new NameSyntax(0, name), position))
            ),
        ];
    }

    private static (Fit Fit, string Summary) Fitted(FitRequest request, Action<string>? remark)
    {
        Word model = request.Definition.Family;
        Word file = request.File;
        IReadOnlyList<string> models = request.Definition.IsGrowth ? GrowthFitter.Models : LifeFitter.Models;
        if (!models.Contains(model.Text))
        {
            throw new InputException(
                model.Position,
                $"{UserText.Quote(model.Text)} cannot be fitted to data. {Spelling.Remedy(model.Text, models)}"
            );
        }

        try
        {
            if (request.Definition.IsGrowth)
            {
                ParsedData<GrowthData> growth = GrowthFile.Read(Open(GrowthFile.Roles));
                GrowthData failures = growth.Data;
                return Described(
                    GrowthFitter.Fit(model.Text, failures),
                    $"{NumberFormat.Count((long)failures.Failures, "failure")} up to time "
                        + $"{NumberFormat.Show(failures.End)}",
                    [.. growth.Notes, .. growth.Warnings]
                );
            }

            ParsedData<LifeData> life = LifeFile.Read(Open(LifeFile.Roles));
            LifeData lives = life.Data;
            return Described(
                LifeFitter.Fit(model.Text, lives),
                $"{NumberFormat.Count((long)lives.Failures, "failure")} among "
                    + $"{NumberFormat.Count((long)lives.Units, "unit")}",
                [.. life.Notes, .. life.Warnings]
            );
        }
        catch (UnsupportedException reason)
        {
            throw new InputException(
                file.Position,
                $"{model} cannot be fitted to '{file}': {reason.Message}. "
                    + "Give its parameters, or compare other models with 'hwswsim fit'."
            );
        }

        DataTable Open(IReadOnlyList<Role> roles) =>
            DataTable.Open(request.Path, roles, request.Options, remark, file.Position);

        (Fit, string) Described(Fit fit, string data, IReadOnlyList<string> notes)
        {
            remark?.Invoke($"{file}: {string.Join(' ', notes)}");
            IEnumerable<string> values = fit.Estimates(0.95)
                .Select(value =>
                    $"{value.Name} = "
                    + $"{NumberFormat.Show(value.Value, 4)}"
                    + $"{(value.StandardError is { } error ? $" (standard error {NumberFormat.Show(error, 2)})" : "")}"
                );
            return (
                fit,
                $"{model} was fitted to {data} in {file}: "
                    + $"{string.Join(", ", values)}{(fit.Note is null ? "" : $"; {fit.Note}")}."
            );
        }
    }
}
