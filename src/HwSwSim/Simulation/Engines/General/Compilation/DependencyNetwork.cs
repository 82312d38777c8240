using HwSwSim.Foundation.Expressions;
using HwSwSim.Foundation.Numerics;
using HwSwSim.Models.Events;

namespace HwSwSim.Simulation.Engines.General.Compilation;

/// <summary>
/// One input of a gate. A value v adds <c>MaskWeight</c> if bit v of the mask is set, plus Slope * v.
/// </summary>
internal readonly record struct GateInput(int Variable, ulong Mask, int MaskWeight, int Slope);

/// <summary>
/// A derived variable that follows a sum of inputs. It is 1 while the sum is from <c>Low</c> to <c>High</c>, or, if it
/// is a count, the sum itself.
/// </summary>
internal sealed record Gate(int Variable, GateInput[] Inputs, int InitialSum, int Low, int High, bool IsCount);

internal enum WatcherKind
{
    /// <summary>A formula whose value is a derived variable.</summary>
    WholeFormula,

    /// <summary>A formula whose value is a cell of <see cref="Valuation.Cache"/>.</summary>
    RealFormula,
    Reward,
    Pace,
    Capacity,
    Priority,

    /// <summary>Whether a copy of a subsystem is down, for the <see cref="BookkeepingPlan"/>.</summary>
    Subsystem,
}

/// <summary>Something that is looked at again when a value that it reads has changed.</summary>
internal readonly record struct Watcher(WatcherKind Kind, int Index);

/// <summary>An expression that no gate can follow, and the variable or cell that holds its value.</summary>
internal readonly record struct FormulaNode(Expr Value, int Target);

/// <summary>
/// Compiles expressions to a network that is updated by differences. Logic, counts and comparisons of counts become
/// gates, which cost one addition for each input that changes, however many inputs they have. Whatever else is shared
/// becomes a formula, which is evaluated again when one of its inputs changes.
/// </summary>
internal sealed class DependencyNetwork
{
    /// <summary>Sums stay below this in magnitude, so that they and their differences fit 32 bits.</summary>
    private const double MaxSum = 1e9;

    /// <summary>A longer sum of fractions is split into a tree, because adding up changes would drift.</summary>
    private const int MaxRealTerms = 8;

    /// <summary>Comparisons that read a count term by term. Later ones read its total, which saves space.</summary>
    private const int MaxInlinings = 2;

    /// <summary>A count spares a network most searches. Setting that up takes one search for each vertex.</summary>
    private const int MaxScreenedVertices = 1_000;

    private readonly Rewriter compiler;
    private readonly Dictionary<Expr, Expr> leaves = [];
    private readonly Dictionary<(Expr Number, int Low, int High), int> comparisons = [];
    private readonly Dictionary<Expr, int> inlinings = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<double[]> tables = new(ArrayComparer<double>.Instance);
    private readonly List<Interval> ranges;
    private int cellCount;

    public DependencyNetwork(EventModel model)
    {
        ranges = [.. model.Variables.Select(variable => variable.Range)];
        Initial = new(model.InitialState());
        compiler = new(CompileNode);
    }

    /// <summary>
    /// The model's variables and then the derived ones, at time 0. The arrays may be longer than needed.
    /// </summary>
    public Valuation Initial { get; }

    public int VariableCount => ranges.Count;

    public int CellCount => cellCount;

    public List<Gate> Gates { get; } = [];

    public List<FormulaNode> Formulas { get; } = [];

    public Dictionary<int, List<Watcher>> VariableWatchers { get; } = [];

    public Dictionary<int, List<Watcher>> CellWatchers { get; } = [];

    public Interval RangeOf(int variable) => ranges[variable];

    /// <summary>One array for all tables of these values, which then stays in the cache.</summary>
    public double[] Share(double[] table) =>
        tables.Add(table) || !tables.TryGetValue(table, out double[]? same) ? table : same;

    /// <summary>An expression of equal value that reads the network, and is cheap to evaluate.</summary>
    public Expr Compile(Expr expression) => compiler.Apply(expression);

    /// <summary>
    /// A constant, or a test of a variable that is only ever 0 or 1, that holds when the condition does.
    /// </summary>
    public Expr Flag(Expr condition)
    {
        Expr leaf = AsLeaf(Compile(Build.Truth(condition)));
        return leaf is StateRead read && ranges[read.Variable] != Interval.Unit ? GateFor(leaf, 1, 1) : leaf;
    }

    /// <summary>A derived variable that is 1 while the condition holds, and otherwise 0.</summary>
    public int VariableFor(Expr condition)
    {
        Expr flag = Flag(condition);
        return flag switch
        {
            Constant constant => AddVariable(Interval.Unit, (int)constant.Value),
            VariableIn { Members: [false, true] } test => test.Variable,
            _ => GateFor(flag, 1, 1).Variable,
        };
    }

    /// <summary>Has a watcher told of each change in what a compiled expression reads.</summary>
    public void Watch(Expr compiled, Watcher watcher)
    {
        List<Watcher>? watchers = compiled switch
        {
            StateRead read => ListAt(VariableWatchers, read.Variable),
            CellRead cell => ListAt(CellWatchers, cell.Number),
            _ => null,
        };
        if (watchers is not null && (watchers.Count == 0 || watchers[^1] != watcher))
        {
            watchers.Add(watcher);
        }

        foreach (Expr operand in compiled.Operands)
        {
            Watch(operand, watcher);
        }
    }

    private static List<Watcher> ListAt(Dictionary<int, List<Watcher>> lists, int key) =>
        lists.TryGetValue(key, out List<Watcher>? list) ? list : lists[key] = [];

    private static bool IsSmallInteger(Expr node) => node.IsInteger && node.Range.Abs().High < MaxSum;

    /// <summary>Whether every partial sum is small too, which a sum's own range does not show.</summary>
    private static bool IsCount(Expr node) =>
        node is Sum { IsInteger: true } sum
        && Math.Abs(sum.Offset) + sum.Operands.Select((term, i) => Math.Abs(sum.Weights[i]) * Largest(term)).Sum()
            < MaxSum;

    private static double Largest(Expr node) => Math.Max(1, node.Range.Abs().High);

    private static VariableIn IsSet(int variable) => new(variable, [false, true]);

    private Expr? CompileNode(Expr node) =>
        node switch
        {
            { ReadsState: false } or { Operands: [] } => node,
            { ReadsTime: true } => null,
            SharedExpr shared => AsLeaf(Compile(shared.Body)),
            Junction junction => CompileJunction(junction),
            Connectivity { Operands.Length: <= MaxScreenedVertices } network => Build.Apply(
                Operator.If,
                Compile(network.IsPlainlyConnected()),
                Constant.One,
                compiler.ApplyToOperands(network)
            ),
            Operation { Operator: >= Operator.Less and <= Operator.NotEqual } comparison => CompileComparison(
                comparison
            ),
            Sum { Operands.Length: > 2 } when IsCount(node) => AsLeaf(compiler.ApplyToOperands(node)),
            Sum { Operands.Length: > MaxRealTerms } sum => InStages(sum),
            _ => null,
        };

    private Expr CompileJunction(Junction junction)
    {
        Expr compiled = Build.Junction(
            junction.IsAnd,
            junction.Operands.Select(operand => AsLeaf(Compile(Build.Truth(operand))))
        );
        if (compiled is not Junction { Operands: var operands })
        {
            return compiled;
        }

        return Within(Build.Sum(operands), junction.IsAnd ? operands.Length : 1, operands.Length);
    }

    /// <summary>Null unless it compares whole numbers with each other, or with a constant.</summary>
    private Expr? CompileComparison(Operation comparison)
    {
        Expr left = Expand(comparison.Operands[0]);
        Expr right = Expand(comparison.Operands[1]);
        double bound = ((right as Constant)?.Value ?? 0) - ((left as Constant)?.Value ?? 0);
        Expr difference = Build.Subtract(
            left is Constant ? Constant.Zero : left,
            right is Constant ? Constant.Zero : right
        );
        if (!double.IsFinite(bound) || !(difference is Sum ? IsCount(difference) : IsSmallInteger(difference)))
        {
            return null;
        }

        difference = difference is Sum ? compiler.ApplyToOperands(difference) : Compile(difference);
        (double low, double high) = comparison.Operator switch
        {
            Operator.Less => (-MaxSum, Math.Ceiling(bound) - 1),
            Operator.LessOrEqual => (-MaxSum, Math.Floor(bound)),
            _ => (Math.Ceiling(bound), Math.Floor(bound)),
        };
        Expr within = Within(difference, low, high);

        return comparison.Operator == Operator.NotEqual ? Build.Not(within) : within;
    }

    /// <summary>Opens a shared count, so that a change reaches the comparison in one step instead of two.</summary>
    private Expr Expand(Expr operand)
    {
        if (operand is not SharedExpr { Body: Sum { IsInteger: true } count })
        {
            return operand;
        }

        inlinings[operand] = inlinings.GetValueOrDefault(operand) + 1;
        return inlinings[operand] <= MaxInlinings ? count : operand;
    }

    /// <summary>A leaf that tells whether a compiled whole number is in a range.</summary>
    private Expr Within(Expr number, double low, double high)
    {
        low = Math.Max(low, number.Range.Low);
        high = Math.Min(high, number.Range.High);
        if (low > high || (low == number.Range.Low && high == number.Range.High))
        {
            return low > high ? Constant.Zero : Constant.One;
        }

        if (Operand.OnlyVariableOf(number) is { } only && ranges[only] is { Low: 0, High: < 64 } range)
        {
            double[] values = Operand.Tabulate(number, only, (int)range.High + 1, Initial);
            return Build.In(only, [.. values.Select(value => value >= low && value <= high)]);
        }

        return GateFor(number, (int)low, (int)high);
    }

    private VariableIn GateFor(Expr number, int low, int high)
    {
        if (!comparisons.TryGetValue((number, low, high), out int variable))
        {
            (int offset, GateInput[] inputs) = InputsOf(number);
            variable = comparisons[(number, low, high)] = AddGate(offset, inputs, low, high, countRange: null);
        }

        return IsSet(variable);
    }

    private static int Share(GateInput input, int value) =>
        (input.MaskWeight * (int)((input.Mask >> value) & 1)) + (input.Slope * value);

    private (int Offset, GateInput[] Inputs) InputsOf(Expr number)
    {
        Sum sum = number as Sum ?? new Sum(0, [number], [1]);
        var inputs = new GateInput[sum.Operands.Length];
        for (int i = 0; i < inputs.Length; i++)
        {
            Expr term = sum.Operands[i];
            var read = (StateRead)(term is VariableIn { Members.Length: > 64 } ? AddFormula(term) : AsLeaf(term));
            int weight = (int)sum.Weights[i];
            inputs[i] = read is VariableIn test
                ? new(read.Variable, Operand.MaskOf(test), weight, 0)
                : new(read.Variable, 0, 0, weight);
        }

        return ((int)sum.Offset, inputs);
    }

    /// <summary>A compiled expression as a single read of the network.</summary>
    private Expr AsLeaf(Expr compiled)
    {
        if (compiled.Operands.Length == 0)
        {
            return compiled;
        }

        if (!leaves.TryGetValue(compiled, out Expr? leaf))
        {
            leaf = leaves[compiled] = IsCount(compiled) ? AddCount(compiled) : AddFormula(compiled);
        }

        return leaf;
    }

    private Expr InStages(Sum sum)
    {
        Expr[] level = [.. sum.Operands.Select((term, i) => Build.Scale(sum.Weights[i], Compile(term)))];
        while (level.Length > MaxRealTerms)
        {
            level = [.. level.Chunk(MaxRealTerms).Select(chunk => AsLeaf(Build.Sum(chunk)))];
        }

        return Build.Sum([Build.Number(sum.Offset), .. level]);
    }

    private VariableValue AddCount(Expr count)
    {
        (int offset, GateInput[] inputs) = InputsOf(count);
        return new(AddGate(offset, inputs, 0, 0, count.Range), count.Range);
    }

    private int AddGate(int offset, GateInput[] inputs, int low, int high, Interval? countRange)
    {
        int sum = offset + inputs.Sum(input => Share(input, Initial.Variables[input.Variable]));
        int value = countRange is not null ? sum : (sum >= low && sum <= high ? 1 : 0);
        int variable = AddVariable(countRange ?? Interval.Unit, value);
        Gates.Add(new(variable, inputs, sum, low, high, IsCount: countRange is not null));
        return variable;
    }

    private Expr AddFormula(Expr compiled)
    {
        double value = compiled.Evaluate(Initial);
        bool isWhole = IsSmallInteger(compiled);
        Interval range = compiled.IsBoolean ? Interval.Unit : compiled.Range;
        int target = isWhole ? AddVariable(range, (int)value) : AddCell(value);
        Watch(compiled, new(isWhole ? WatcherKind.WholeFormula : WatcherKind.RealFormula, Formulas.Count));
        Formulas.Add(new(compiled, target));
        return !isWhole ? new CellRead(target, range)
            : compiled.IsBoolean ? IsSet(target)
            : new VariableValue(target, range);
    }

    private int AddVariable(Interval range, int value)
    {
        Initial.Variables = WithRoomFor(Initial.Variables, ranges.Count);
        Initial.Variables[ranges.Count] = value;
        ranges.Add(range);
        return ranges.Count - 1;
    }

    private int AddCell(double value)
    {
        Initial.Cache = WithRoomFor(Initial.Cache, cellCount);
        Initial.Cache[cellCount] = value;
        return cellCount++;
    }

    private static T[] WithRoomFor<T>(T[] items, int index)
    {
        if (index >= items.Length)
        {
            Array.Resize(ref items, (2 * index) + 8);
        }

        return items;
    }

    private sealed class CellRead(int number, Interval range)
        : Expr([], range, isInteger: false, number, readsState: true)
    {
        public int Number { get; } = number;

        public override double Evaluate(Valuation at) => at.Cache[Number];

        protected override bool HasSameDetail(Expr other) => other is CellRead cell && cell.Number == Number;
    }
}
