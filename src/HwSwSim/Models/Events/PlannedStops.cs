using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Models.Events;

/// <summary>
/// Makes the model in which queries about failures are answered when some events are planned. It behaves as the
/// original does, but counts as working throughout a planned outage.
/// </summary>
/// <remarks>
/// A planned event excuses the outage that it begins, and its copy is marked as stopped. So is a copy that is stopped
/// by plan while that lasts. When a marked copy is back, or in a state from which it never can be, and the system is
/// still down, a failure begins, unless the system would work with the other marked copies back too.
/// </remarks>
internal sealed class PlannedStops
{
    private readonly EventModel model;
    private readonly int[] causes;
    private readonly List<Variable> variables;
    private readonly HashSet<int> readBySystem;

    /// <summary>By state variable.</summary>
    private readonly SortedDictionary<int, StoppableCopy> copies = [];

    /// <summary>The variable that is 1 while an outage would be, or is, a planned one.</summary>
    private readonly int excused;

    /// <summary>
    /// The variable with 1 + the place in <see cref="causes"/> of the last fault, or 0 for any other.
    /// </summary>
    private readonly int lastFault;

    private readonly Expr isSound;

    private PlannedStops(EventModel model, int[] causes)
    {
        this.model = model;
        this.causes = causes;
        variables = [.. model.Variables];
        readBySystem = [.. Expr.StateReads(model.Working).Select(read => read.Variable)];
        foreach (TransitionDiagram diagram in model.Diagrams)
        {
            DiagramArc[] stops = [.. diagram.Arrows.Where(arrow => model.Events[arrow.Event].IsPlanned)];
            if (stops.Length > 0)
            {
                copies[diagram.Variable] = Stoppable(diagram, stops);
            }
        }

        excused = Add("a planned outage", 1);
        lastFault = causes.Length > 0 ? Add("the last fault", causes.Length) : -1;
        isSound = Build.Share(Build.Or(model.Working, IsSet(excused)));
    }

    /// <summary>Of the failures that begin when a planned stop ends, only these causes are told apart.</summary>
    public static EventModel Excused(EventModel model, int[] causes) => new PlannedStops(model, causes).Finish();

    /// <summary>A move with a cause of its own within a planned stop looks like a failure, and is none.</summary>
    public static IEnumerable<string> Warnings(EventModel model) =>
        model
            .Diagrams.Where(diagram => diagram.Arrows.Any(arrow => model.Events[arrow.Event].IsPlanned))
            .SelectMany(diagram => CausesWithinAStop(model, diagram))
            .Distinct()
            .Select(cause =>
                $"The cause '{model.Causes[cause]}' only lengthens a planned stop, so it is no failure and begins no "
                + "outage. To count it, give its transition a counter, or ask for the time in its state."
            );

    private static IEnumerable<int> CausesWithinAStop(EventModel model, TransitionDiagram diagram)
    {
        bool[] isDown = [.. model.Variables[diagram.Variable].Healths!.Select(health => health == Health.Down)];
        bool[] canReturn = StatesThatCanReturn(diagram, isDown);
        HashSet<int> stopped = [.. diagram.Arrows.Where(IsAStop).Select(arrow => arrow.To)];
        ILookup<bool, int> causes = diagram.Arrows.ToLookup(IsWithin, arrow => model.Events[arrow.Event].Cause);
        return causes[true].Except(causes[false]);

        bool IsAStop(DiagramArc arrow) => model.Events[arrow.Event].IsPlanned && isDown[arrow.To];

        bool IsWithin(DiagramArc arrow) =>
            stopped.Contains(arrow.From) && !IsAStop(arrow) && isDown[arrow.To] && canReturn[arrow.To];
    }

    private static bool[] StatesThatCanReturn(TransitionDiagram diagram, bool[] isDown)
    {
        bool[] canReturn = Array.ConvertAll(isDown, down => !down);
        ILookup<int, int> sources = diagram.Arrows.ToLookup(arrow => arrow.To, arrow => arrow.From);
        var open = new Stack<int>(Enumerable.Range(0, isDown.Length).Where(state => canReturn[state]));
        while (open.TryPop(out int state))
        {
            foreach (int source in sources[state].Where(source => !canReturn[source]))
            {
                canReturn[source] = true;
                open.Push(source);
            }
        }

        return canReturn;
    }

    private static Expr IsSet(int flag) => Build.In(flag, [false, true]);

    private int Add(string name, int max)
    {
        variables.Add(new(name, 0, max, 0) { IsBookkeeping = true });
        return variables.Count - 1;
    }

    private bool[] DownStates(int variable) =>
        [.. model.Variables[variable].Healths!.Select(health => health == Health.Down)];

    /// <summary>A stop need not lead to a down state, since the system's condition may read any.</summary>
    private StoppableCopy Stoppable(TransitionDiagram diagram, DiagramArc[] stops)
    {
        int variable = diagram.Variable;
        bool[] isStopped = DownStates(variable);
        int[] running = [.. stops.Select(stop => stop.From).Where(from => !isStopped[from])];
        bool[] canReturn = StatesThatCanReturn(diagram, isStopped);
        isStopped = [.. isStopped.Zip(canReturn, (isDown, returns) => isDown && returns)];
        foreach (DiagramArc stop in stops.Where(stop => !running.Contains(stop.To)))
        {
            isStopped[stop.To] = true;
        }

        return new(variable, Add(model.Variables[variable].Name, 1), isStopped, running.FirstOrDefault());
    }

    private EventModel Finish() =>
        model with
        {
            Variables = variables,
            Events = [.. model.Events.Select(Marked), .. Endings()],
            Working = isSound,
            Causes = [.. model.Causes, "the end of a planned stop"],
            Groups = [.. model.Groups.Select(WithMarks)],
            SubsystemGroups = [.. model.SubsystemGroups.Select(WithMarks)],
            Inventory = null,
        };

    private CopyGroup WithMarks(CopyGroup group)
    {
        // The order of a fault and a stop in one instant decides which of them begins the outage.
        bool mayRace = group
            .Copies[0]
            .Events.Select(e => model.Events[e])
            .Any(e => e is { IsPlanned: false, Timing.CanCoincide: true } && e.Effects.Any(MayTakeDown));
        return new([.. group.Copies.Select(WithMarks)], group.IsWatched || mayRace);
    }

    private Copy WithMarks(Copy copy) =>
        copy with
        {
            Variables = [.. copy.Variables, .. copy.Variables.Where(copies.ContainsKey).Select(v => copies[v].Mark)],
        };

    private bool MayTakeDown(Effect effect) => effect.Branches.Any(branch => IsDown(effect, branch));

    private bool IsDown(Effect effect, Branch branch) =>
        TargetOf(effect, branch) is { } state && model.Variables[effect.Subject].Healths?[state] == Health.Down;

    private static int? TargetOf(Effect effect, Branch branch) =>
        (int?)(Array.Find(branch.Assignments, a => a.Variable == effect.Subject).Value as Constant)?.Value;

    private Event Marked(Event e)
    {
        return e with { IsPlanned = false, Effects = Array.ConvertAll(e.Effects, WithNotes) };

        Effect WithNotes(Effect effect) =>
            effect with
            {
                Branches = Array.ConvertAll(effect.Branches, branch =>
                    branch with
                    {
                        Assignments = [.. branch.Assignments, .. NotesOn(e, effect, branch)],
                    }
                ),
            };
    }

    private IEnumerable<Assignment> NotesOn(Event e, Effect effect, Branch branch)
    {
        if (e.IsPlanned)
        {
            if (
                TargetOf(effect, branch) is { } state
                && copies.GetValueOrDefault(effect.Subject)?.IsStopped[state] == true
            )
            {
                yield return new(copies[effect.Subject].Mark, isSound);
                yield return new(excused, isSound);
            }

            yield break;
        }

        // A stop that left the system working excuses nothing that follows it in its instant.
        if (e.Timing.CanCoincide && branch.Assignments.Any(assignment => readBySystem.Contains(assignment.Variable)))
        {
            yield return new(excused, Build.And(IsSet(excused), Build.Not(model.Working)));
        }

        if (lastFault >= 0 && IsDown(effect, branch))
        {
            bool[] downBefore = DownStates(effect.Subject);
            if (
                copies.GetValueOrDefault(effect.Subject) is { } copy
                && !copy.IsStopped[TargetOf(effect, branch)!.Value]
            )
            {
                downBefore = [.. downBefore.Zip(copy.IsStopped, (isDown, isStopped) => isDown && !isStopped)];
            }

            Expr wasDown = Build.In(effect.Subject, downBefore);
            Expr before = new VariableValue(lastFault, variables[lastFault].Range);
            Expr now = Build.Number(1 + Array.IndexOf(causes, e.Cause));
            yield return new(lastFault, Build.Apply(Operator.If, wasDown, before, now));
        }
    }

    /// <summary>They come last in file order, and so wait for whatever else is due.</summary>
    private IEnumerable<Event> Endings()
    {
        Expr isAnyMarked = Build.Or(copies.Values.Select(copy => IsSet(copy.Mark)));
        Expr isAnyBack = Build.Or(copies.Values.Select(copy => Build.And(IsSet(copy.Mark), Build.Not(copy.IsAway))));
        Expr isStillDown = Build.Share(Build.And(IsSet(excused), Build.Not(model.Working), isAnyBack));
        Expr wouldWork = Build.Share(model.Working.Rewrite(WithMarkedCopiesBack));
        Assignment[] clear =
        [
            new(excused, Constant.Zero),
            .. copies.Values.Select(c => new Assignment(c.Mark, Constant.Zero)),
        ];
        int other = model.Causes.Count;

        Expr isOver = Build.Apply(Operator.If, IsSet(excused), model.Working, isAnyMarked);
        yield return Ending(isOver, clear, other);
        yield return Ending(
            Build.And(isStillDown, wouldWork),
            [.. copies.Values.Select(copy => new Assignment(copy.Mark, Build.And(IsSet(copy.Mark), copy.IsAway)))],
            other
        );
        for (int fault = 0; fault <= causes.Length; fault++)
        {
            Expr wasLast = Build.In(lastFault, [.. Enumerable.Range(0, causes.Length + 1).Select(f => f == fault)]);
            Expr fails = Build.And(isStillDown, Build.Not(wouldWork), wasLast);
            yield return Ending(fails, clear, fault == 0 ? other : causes[fault - 1]);
        }
    }

    private Expr? WithMarkedCopiesBack(Expr node) =>
        node is StateRead read && copies.TryGetValue(read.Variable, out StoppableCopy? copy)
            ? Build.Apply(
                Operator.If,
                Build.And(IsSet(copy.Mark), copy.IsAway),
                Build.Number(read.ValueAt(copy.RunningState)),
                read
            )
            : null;

    private Event Ending(Expr guard, Assignment[] assignments, int cause) =>
        new(
            "the end of a planned stop",
            model.Events.First(e => e.IsPlanned).Position,
            guard,
            new ImmediateTiming(),
            [new(Constant.One, [new(Constant.One, assignments)])],
            cause
        );

    /// <summary><c>Mark</c> is the variable that is 1 while its stop belongs to the planned outage.</summary>
    private sealed record StoppableCopy(int State, int Mark, bool[] IsStopped, int RunningState)
    {
        public Expr IsAway => Build.In(State, IsStopped);
    }
}
