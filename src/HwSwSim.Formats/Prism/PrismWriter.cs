using System.Globalization;
using System.Text;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;
using HwSwSim.Models.StateSpace;

namespace HwSwSim.Formats.Prism;

/// <summary>
/// Writes a Markovian model as a PRISM CTMC. Each independent part is a module over its own settled states, so crews,
/// shocks and immediate transitions need no encoding, and a hundred independent parts stay a hundred small modules.
/// </summary>
internal sealed class PrismWriter
{
    private const int MaxNetworkTerms = 100_000;

    private static readonly TableLimits Sizes = new(50_000, 200_000, 1_000_000_000);

    private readonly Partition partition;
    private readonly Dictionary<Part, (int Number, StateTable Table)> parts;
    private readonly StringBuilder text = new();

    private PrismWriter(EventModel model, CancellationToken cancellation)
    {
        if (
            model.Events.FirstOrDefault(e => e.Timing is not (RateTiming { Profile: null } or ImmediateTiming)) is
            { } timed
        )
        {
            throw new UnsupportedException(
                $"{timed.Name}, at {timed.Position}, has no constant rate, and a PRISM CTMC has nothing else. "
                    + (
                        timed.Timing is CalendarTiming
                            ? "Take the calendar or the shift out of the model"
                            : "Give it a constant rate or an exponential distribution"
                    )
            );
        }

        partition = new(model);
        parts = partition
            .Parts.Index()
            .ToDictionary(
                part => part.Item,
                part => (part.Index + 1, Explorer.Tabulate(part.Item, null, Sizes, cancellation))
            );
    }

    public static string Write(Problem problem, CancellationToken cancellation)
    {
        var writer = new PrismWriter(problem.Model, cancellation);
        (IReadOnlyDictionary<string, Reward> rewards, IReadOnlyDictionary<string, Expr> labels) = problem.Names.Exports;
        writer.Line($"// {Comment(problem.Name)}, exported by hwswsim {Release.Version}. For example:");
        writer.Line(
            problem.Model.HasPlannedStops
                ? "//   unavailability: S=? [ \"down\" ]\n"
                    + "// Planned stops are \"down\" too, "
                    + "so reaching that label gives neither reliability nor mtsf.\nctmc"
                : $"//   unreliability: P=? [ F<={Number(problem.Horizon)} \"down\" ]   mtsf: "
                    + "R{\"time\"}=? [ F \"down\" ]   unavailability: S=? [ \"down\" ]\nctmc"
        );
        writer.parts.Values.ToList().ForEach(part => writer.Module(part.Number, part.Table));
        foreach ((string name, Expr condition) in labels.Prepend(new("down", Build.Not(problem.Model.Working))))
        {
            writer.Line($"\nlabel \"{name}\" = {writer.Truth(condition)};");
        }

        var used = new HashSet<string>();
        foreach (
            (string name, Reward reward) in rewards
                .Prepend(new("time", Reward.Time))
                .Concat(
                    problem.Model.Counters.Select(
                        (counter, c) => KeyValuePair.Create(counter, new Reward(Constant.Zero, [(c, 1)]))
                    )
                )
        )
        {
            string plain = string.Concat(name.Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_'))
                is [>= 'A', ..]
                    and var word
                ? word
                : $"r{used.Count}";
            writer.Rewards(used.Add(plain) ? plain : $"{plain}_{used.Count}", name, reward);
        }

        return writer.text.ToString();
    }

    private static string Comment(string words) => string.Concat(words.Select(c => char.IsControl(c) ? ' ' : c));

    /// <summary>Large whole numbers get a point, because PRISM's integers have 32 bits.</summary>
    private static string Number(double value) =>
        !double.IsFinite(value)
            ? throw new UnsupportedException("a number in it is infinite or undefined")
            : value.ToString(
                double.IsInteger(value) && Math.Abs(value) is > 1e9 and < 1e15 ? "F1" : "R",
                CultureInfo.InvariantCulture
            );

    /// <summary>Runs of consecutive states are written as ranges.</summary>
    private static string States(int module, IEnumerable<int> states) =>
        "("
        + string.Join(
            " | ",
            states
                .Index()
                .GroupBy(state => state.Item - state.Index, state => state.Item)
                .Select(run =>
                    run.Count() == 1
                        ? $"s{module}={run.First()}"
                        : $"s{module}>={run.First()} & s{module}<={run.Last()}"
                )
                .DefaultIfEmpty("false")
        )
        + ")";

    private void Line(string line) => text.Append(line).Append('\n');

    private void Module(int number, StateTable table)
    {
        if (table.StartArcs is not [var start] || table.Kinds[start.Kind].Counts != 0)
        {
            throw new UnsupportedException(
                $"{table.Layout.Part.Name} starts at random or counts an event at time 0, "
                    + "and a PRISM CTMC can do neither"
            );
        }

        Line($"\nmodule part{number}\n  s{number} : [0..{Math.Max(1, table.Count - 1)}] init {start.Target};");
        for (int state = 0; state < table.Count; state++)
        {
            int[] vector = table.Vector(state);
            Line(
                $"  // {state}: "
                    + Comment(
                        string.Join(
                            ", ",
                            table
                                .Layout.Variables.Index()
                                .Where(v => !v.Item.IsBookkeeping)
                                .Take(16)
                                .Select(v => $"{v.Item.Name} {v.Item.Show(vector[v.Index])}")
                        )
                    )
            );
            foreach (
                (int target, ArcKind kind) in table
                    .ArcsOf(state)
                    .ToArray()
                    .Select(arc => (arc.Target, table.Kinds[arc.Kind]))
            )
            {
                Line(
                    $"  [{(kind.Counts == 0 ? "" : $"a{number}_{kind.Counts}")}] s{number}={state} -> "
                        + $"{Number(kind.Weight)} : (s{number}'={target});"
                );
            }
        }

        Line("endmodule");
    }

    private void Rewards(string identifier, string name, Reward reward)
    {
        Line(
            $"\nrewards \"{identifier}\"{(identifier == name ? "" : $" // {Comment(name)}")}\n  true : "
                + $"{Value(reward.PerTime)};"
        );
        foreach ((int number, StateTable table) in parts.Values)
        {
            double[] amounts =
            [
                .. table.Counters.Select(counter =>
                    reward.PerCount.Where(count => count.Counter == counter).Sum(count => count.Amount)
                ),
            ];
            foreach (
                (int action, double amount) in table
                    .Counts.Select(counts => VectorOps.Dot(counts, amounts))
                    .Index()
                    .Where(action => action.Item != 0)
            )
            {
                Line($"  [a{number}_{action}] true : {Number(amount)};");
            }
        }

        Line("endrewards");
    }

    private (int Number, double[] Values)? Local(Expr expression) =>
        partition.ReadBy(expression) is [var only] ? (parts[only].Number, parts[only].Table.Values(expression)) : null;

    private string Truth(Expr condition) =>
        Local(condition) is var (module, values)
            ? States(module, Enumerable.Range(0, values.Length).Where(state => values[state] != 0))
            : Build.Unshare(condition) switch
            {
                Constant constant => constant.Value != 0 ? "true" : "false",
                Junction junction =>
                    $"({string.Join(junction.IsAnd ? " & " : " | ", junction.Operands.Select(Truth))})",
                Connectivity network => Truth(
                    network.WrittenOut(MaxNetworkTerms)
                        ?? throw new UnsupportedException(
                            "PRISM needs a network's paths written out, and they take more than "
                                + $"{NumberFormat.Count(MaxNetworkTerms)} terms"
                        )
                ),
                Operation { Operator: Operator.Not } negation => $"(!{Truth(negation.Operands[0])})",
                Operation { Operator: >= Operator.Less and <= Operator.NotEqual } comparison =>
                    $"({Value(comparison.Operands[0])} "
                        + (
                            comparison.Operator switch
                            {
                                Operator.Less => "<",
                                Operator.LessOrEqual => "<=",
                                Operator.Equal => "=",
                                _ => "!=",
                            }
                        )
                        + $" {Value(comparison.Operands[1])})",
                var number => $"({Value(number)} != 0)",
            };

    private string Value(Expr expression) =>
        Local(expression) is var (module, values)
            ? "("
                + string.Join(
                    " + ",
                    values
                        .Index()
                        .Where(state => state.Item != 0)
                        .GroupBy(state => state.Item, state => state.Index)
                        .Select(same => $"{States(module, same)} ? {Number(same.Key)} : 0")
                        .Select(term => $"({term})")
                        .DefaultIfEmpty("0")
                )
                + ")"
            : Build.Unshare(expression) switch
            {
                Constant constant => Number(constant.Value),
                Sum sum => "("
                    + string.Join(
                        " + ",
                        sum.Operands.Select(
                                (term, i) => (sum.Weights[i] == 1 ? "" : $"{Number(sum.Weights[i])} * ") + Value(term)
                            )
                            .Concat(sum.Offset == 0 ? [] : [Number(sum.Offset)])
                    )
                    + ")",
                Junction or Connectivity or Operation { Operator: >= Operator.Less and <= Operator.Not } =>
                    $"({Truth(expression)} ? 1 : 0)",
                Operation { Operator: Operator.If, Operands: var x } =>
                    $"({Truth(x[0])} ? {Value(x[1])} : {Value(x[2])})",
                var other => Function(((Operation)other).Operator, [.. other.Operands.Select(Value)]),
            };

    private static string Function(Operator op, string[] x) =>
        op switch
        {
            Operator.Multiply => $"({x[0]} * {x[1]})",
            Operator.Divide => $"({x[0]} / {x[1]})",
            Operator.Power => $"pow(1.0 * {x[0]}, {x[1]})",
            Operator.Sqrt => $"pow({x[0]}, 0.5)",
            Operator.Exp => $"pow({Number(Math.E)}, {x[0]})",
            Operator.Log => $"log({x[0]}, {Number(Math.E)})",
            Operator.Abs => $"max({x[0]}, -{x[0]})",
            Operator.Min or Operator.Max or Operator.Floor or Operator.Ceil =>
                $"{op.ToString().ToLowerInvariant()}({string.Join(", ", x)})",
            _ => throw new UnsupportedException("PRISM has no sine or cosine"),
        };
}
