using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>Gives meaning to the words of a formula that read the state: paths, counts, shelves and networks.</summary>
internal sealed class StateBinder(Scope scope, Formula formula)
{
    private static readonly Dictionary<string, Standing> Standings = new()
    {
        ["up"] = Standing.Up,
        ["degraded"] = Standing.Degraded,
        ["down"] = Standing.Down,
        ["working"] = Standing.Working,
    };

    /// <summary>The number of copies in a state, as in zone.host.board.failed, or a condition of the system.</summary>
    public Expr Path(Syntax path)
    {
        IReadOnlyList<string> names = NamesIn(path)!;
        string last = names[^1];
        if (names is ["system", _])
        {
            _ = PlaceAt(path);
            return OfSystem(path, last);
        }

        if (
            names is ["self", _]
            && PlaceAt(path) is { Outer: not null } own
            && own.Find("self", PositionOf(path)) is null
        )
        {
            return Standings.TryGetValue(last, out Standing asked)
                ? own.Is(asked)
                : throw Wrong(path, $"'self' has no '{last}'. {Spelling.Remedy(last, Standings.Keys)}");
        }

        MemberSet set = Find(path, [.. names.SkipLast(1)]);
        if (set.Plan.IsPart)
        {
            return set.CountIn(new(last, PositionOf(path)));
        }

        string spelt = string.Join('.', names.Select(ExpressionParser.Spell));
        return set.Plan.Members.ContainsKey(last)
                ? throw Wrong(path, $"this is a component: count its copies with working({spelt}) or down({spelt}).")
            : Standings.TryGetValue(last, out Standing standing) && !set.Plan.IsNetwork ? set.Count(standing)
            : throw Wrong(
                path,
                $"'{set.Plan.Path}' has no '{last}'. "
                    + $"{Spelling.Remedy(last, set.Plan.Members.Keys.Concat(Standings.Keys))}"
            );
    }

    /// <summary>The argument of a function that counts copies.</summary>
    public MemberSet Members(CallSyntax call, Syntax argument)
    {
        IReadOnlyList<string> names = RequireNames(argument);
        if (names.Count > 1 && Find(argument, [.. names.SkipLast(1)]).Plan.IsPart)
        {
            throw Wrong(argument, $"{call.Function}(...) takes a component, not a state. Drop one or the other.");
        }

        MemberSet set = Find(argument, names);
        WarnOfOwnName(call, names, set);
        return set.Plan.IsNetwork
            ? throw Wrong(argument, $"'{set.Plan.Path}' is a network. Ask connected(NAME, a, b), or name a link in it.")
            : set;
    }

    public Expr Stock(CallSyntax call, Syntax argument)
    {
        SubsystemCopy place = PlaceAt(call);
        IReadOnlyList<string> names = NamesIn(argument) ?? [""];
        string shelf = names[^1];
        if (names.Count == 1)
        {
            return place.FindShelf(shelf)?.Stock ?? throw Unknown(place.Outwards.SelectMany(copy => copy.Shelves.Keys));
        }

        MemberSet owners = Find(argument, [.. names.SkipLast(1)]);
        string[] known = [.. owners.Plan.Component.Subsystem?.Spares.Select(spares => spares.Name.Text) ?? []];
        return known.Contains(shelf)
            ? Build.Share(Build.Sum(owners.Subsystems.Select(copy => StockOf(copy, shelf, call))))
            : throw Unknown(known);

        InputException Unknown(IEnumerable<string> shelves) =>
            Wrong(call, $"stock(...) needs a name from 'spares:'. {Spelling.Remedy(shelf, shelves)}");
    }

    /// <summary>The argument is a crew or a shelf. A path counts over all its copies.</summary>
    public Expr Queue(CallSyntax call, Syntax argument, QueueCount count)
    {
        SubsystemCopy place = PlaceAt(call);
        IReadOnlyList<string> names = NamesIn(argument) ?? [""];
        string name = names[^1];
        SubsystemCopy[] owners =
            names.Count == 1 ? [.. place.Outwards] : [.. Find(argument, [.. names.SkipLast(1)]).Subsystems];
        MemberQueue[] found = [.. owners.SelectMany(QueuesIn).Where(queue => queue.Name.Text == name)];
        found = names.Count == 1 ? Array.FindAll(found, queue => queue.Place == found[0].Place) : found;
        if (found.Length == 0)
        {
            string keys = count switch
            {
                QueueCount.Busy => "'crews:'",
                QueueCount.Waiting => "'crews:' or 'spares:'",
                QueueCount.Free => "'spares:'",
            };
            IEnumerable<string> known = owners.SelectMany(QueuesIn).Select(queue => queue.Name.Text).Distinct();
            throw Wrong(call, $"{call.Function}(...) needs a name from {keys}. {Spelling.Remedy(name, known)}");
        }

        return found.Any(queue => queue is CrewQueue) && found.Any(queue => queue is SpareShelf)
            ? throw Wrong(call, $"{UserText.Quote(name)} is both a crew and a stock of spares. Rename one of them.")
            : Build.Share(Build.Sum(found.Select(queue => scope.Top.Queues.Read(queue, count))));

        IEnumerable<MemberQueue> QueuesIn(SubsystemCopy copy) =>
            copy.Queues.Where(queue => count != (queue is CrewQueue ? QueueCount.Free : QueueCount.Busy));
    }

    /// <summary>
    /// The arguments are a network, and perhaps two terminals. A path counts the copies that are connected.
    /// </summary>
    public Expr Connected(IReadOnlyList<Syntax> arguments)
    {
        MemberSet set = Find(arguments[0], RequireNames(arguments[0]), "network");
        if (!set.Plan.IsNetwork)
        {
            throw Wrong(arguments[0], $"'{set.Plan.Path}' is not a network. Give a name from 'networks:'.");
        }

        set.Plan.IsRead = true;
        Word[] terminals = [.. arguments.Skip(1).Select(TerminalOf)];
        return Build.Share(Build.Sum(set.Subsystems.Select(network => NetworkLowering.Connected(network, terminals))));
    }

    private static IReadOnlyList<string>? NamesIn(Syntax syntax) =>
        syntax is NameSyntax name
            ? name.Member is null
                ? [name.Name]
                : [name.Name, name.Member]
            : (syntax as PathSyntax)?.Names;

    /// <summary>
    /// Inside a subsystem, its own name still counts all its copies, which is easily taken for this one.
    /// </summary>
    private void WarnOfOwnName(CallSyntax call, IReadOnlyList<string> names, MemberSet set)
    {
        SubsystemCopy place = scope.Place!;
        MemberPlan first = place.Find(names[0], PositionOf(call))!.Plan;
        bool isSuspect = names.Count > 1 ? formula == place.Subsystem.Working : ReferenceEquals(call, formula.Syntax);
        if (isSuspect && first.Copies > 1 && place.Outwards.Any(copy => copy.Plan == first))
        {
            string meant =
                names.Count > 1 ? $"{call.Function}({string.Join('.', names.Skip(1))})" : $"self.{call.Function}";
            scope.Top.Warnings.Number(
                $"{PositionOf(call)}: inside '{first.Path}', {call.Function}({set.Plan.Path}) counts over all "
                    + $"{first.Copies} copies of it. For this copy alone, write {meant}."
            );
        }
    }

    private Expr StockOf(SubsystemCopy copy, string shelf, Syntax at) =>
        copy.Shelves.GetValueOrDefault(shelf)?.Stock ?? throw NotConstant(at);

    private Word TerminalOf(Syntax node) =>
        new(
            node is NumberSyntax number
                ? NumberFormat.Show(number.Value, 15)
                : string.Join(
                    '.',
                    NamesIn(node)
                        ?? throw Wrong(
                            node,
                            "a node's name is needed here. Put one such as V-101 in backticks: `V-101`."
                        )
                ),
            PositionOf(node)
        );

    private IReadOnlyList<string> RequireNames(Syntax syntax) =>
        NamesIn(syntax)
        ?? throw Wrong(syntax, $"a component's name is needed here. {BacktickAdvice(syntax) ?? "Give just the name."}");

    private string? BacktickAdvice(Syntax at) =>
        FormulaBinder.BacktickAdvice(
            formula,
            PlaceAt(at).Outwards.Last().Plan.Descendants().Select(member => member.Name)
        );

    private MemberSet Find(Syntax at, IReadOnlyList<string> names, string kind = "component")
    {
        SubsystemCopy place = PlaceAt(at);
        string name = names[0];
        return place.Find(name, PositionOf(at))?.Follow(names.Skip(1), PositionOf(at))
            ?? throw Wrong(
                at,
                $"{UserText.Quote(name)} is not a {kind}. "
                    + (
                        BacktickAdvice(at)
                        ?? (
                            name.All(char.IsAsciiDigit)
                                ? "If this is a number, it takes one point, and a space before any unit."
                                : Spelling.Remedy(name, place.VisibleNames)
                        )
                    )
            );
    }

    private Expr OfSystem(Syntax at, string member)
    {
        SymbolTable system = scope.Top;
        return Standings.TryGetValue(member, out Standing standing)
            ? standing switch
            {
                Standing.Working => system.Working,
                Standing.Down => Build.Not(system.Working),
                Standing.Up => Build.And(system.Working, Build.Not(system.Impaired)),
                Standing.Degraded => Build.And(system.Working, system.Impaired),
            }
            : throw Wrong(at, $"the system has no '{member}'. {Spelling.Remedy(member, Standings.Keys)}");
    }

    private SubsystemCopy PlaceAt(Syntax at) => scope.Place ?? throw NotConstant(at);

    private InputException NotConstant(Syntax at) =>
        Wrong(
            at,
            "numbers of copies and spares are fixed before the run, so they cannot depend on the state. Use a constant."
        );

    private SourcePosition PositionOf(Syntax at) => formula.Position.Shift(at.Offset);

    private InputException Wrong(Syntax at, string problem) => new(PositionOf(at), problem);
}
