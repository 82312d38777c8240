using HwSwSim.Foundation.Expressions;
using HwSwSim.Inputs.Scenarios;
using HwSwSim.Models.Events;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>
/// A crew is a pool. With a shift, two calendar events switch a variable: off shift the pool grants no place, and the
/// work of those who have one runs at speed 0.
/// </summary>
internal sealed class CrewLowering
{
    private readonly ModelDraft draft;
    private readonly SubsystemCopy place;
    private readonly Word name;
    private readonly int size;
    private readonly CrewQueue queue;
    private readonly (int Variable, double Period, double From, double To)? shift;

    /// <summary>Declares the crew, so that transitions can name it.</summary>
    public CrewLowering(ModelDraft draft, SubsystemCopy place, Entry<Formula> crew)
    {
        this.draft = draft;
        this.place = place;
        name = crew.Name;
        size = place.Scope.Whole(crew.Value, $"the size of the crew '{name}'", 0, Limits.Transitions);
        Shift? written = place.Subsystem.Shifts.FirstOrDefault(entry => entry.Name.Text == name.Text)?.Value;
        if (written is not null && TimesOf(written) is var (period, from, to) && size > 0)
        {
            using ModelDraft.Ownership owned = draft.Within(place);
            var isOn = new Variable($"shift({Name})", 0, 1, from == 0 || (from > to && to > 0) ? 1 : 0)
            {
                ValueNames = ["off", "on"],
                Path = place.Outer is null ? null : $"shift({place.Plan.PathOf(name.Text)})",
            };
            shift = (draft.Add(isOn), period, from, to);
        }

        queue = new(place, name, size, shift is { } hours ? ModelDraft.IsSet(hours.Variable) : Constant.One);
        place.Crews[name.Text] = queue;
        draft.Symbols.Queues.Declare(draft, queue);
    }

    private string Name => place.NameOf(name.Text);

    /// <summary>
    /// Adds the pool, once every user is known. The shift's events come last, so a job that is due at its end is done.
    /// </summary>
    public void Finish()
    {
        using ModelDraft.Ownership owned = draft.Within(place);
        Expr capacity = Build.Scale(size, queue.IsOnShift);
        queue.Pool = new($"a member of the crew '{Name}'", name.Position, capacity, [.. queue.Members])
        {
            MustServe = shift is null,
        };
        draft.Pools.Add(queue.Pool);
        if (shift is var (variable, period, from, to))
        {
            draft.Reserve(2, name.Position);
            draft.NoteOwner(place.Plan, name.Text);
            AddSwitch("starts", variable, 1, new(period, from == 0 ? period : from));
            AddSwitch("ends", variable, 0, new(period, to == 0 ? period : to));
        }
    }

    /// <summary>Both ends lie in [0, period). Null for a shift that fills its period.</summary>
    private (double Period, double From, double To)? TimesOf(Shift written)
    {
        double period = place.Scope.Positive(written.Every, "the period in 'every'");
        double from = Within(written.From, "'from'");
        double to = Within(written.To, "'to'");
        if (from == 0 && to == period)
        {
            return null;
        }

        return Math.Abs((from % period) - (to % period)) > 1e-9 * period
            ? (period, from % period, to % period)
            : throw new InputException(
                written.To.Position,
                "this shift ends when it starts. For a crew that always works, leave out 'shift'."
            );

        double Within(Formula time, string what)
        {
            double value = place.Scope.Number(
                time,
                what,
                number => number >= 0 && number <= Timing.EndOfInstant(period),
                $"from 0 to the period, {NumberFormat.Show(period)}"
            );
            return Timing.EndOfInstant(value) >= period ? period : value;
        }
    }

    private void AddSwitch(string verb, int variable, int value, CalendarTiming timing)
    {
        Effect effect = new(Constant.One, [new(Constant.One, [new(variable, Build.Number(value))])]);
        int cause = draft.Symbols.Causes.Number(place.Plan.PathOf(name.Text));
        draft.Add(new Event($"the shift of '{Name}' {verb}", name.Position, Constant.One, timing, [effect], cause));
    }
}
