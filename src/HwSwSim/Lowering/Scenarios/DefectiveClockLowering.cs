using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Expressions;
using HwSwSim.Models.Events;

namespace HwSwSim.Lowering.Scenarios;

/// <summary>
/// A clock that may never run out. Whenever it would be drawn, an immediate event first draws whether it will end, and
/// a variable keeps the answer for as long as the clock would be kept.
/// </summary>
/// <param name="Variable">Its number in the model.</param>
/// <param name="Clock">The timing as it was written.</param>
internal sealed record DefectiveClockLowering(int Variable, ClockTiming Clock)
{
    private const int Undrawn = 0;
    private const int Ends = 1;
    private const int Never = 2;

    /// <summary>Makes the next run draw again. It goes with whatever spends or renews the clock.</summary>
    public Assignment Reset => new(Variable, Build.Number(Undrawn));

    /// <summary>What the event's guard must also require.</summary>
    public Expr WillEnd => Build.In(Variable, [false, true, false]);

    /// <summary>What takes the place of the event's timing.</summary>
    public Timing Timing => ModelDraft.TimingOf(Distribution.Finite, Clock.Speed, Clock.Resumes);

    private DefectiveDistribution Distribution => (DefectiveDistribution)Clock.Distribution;

    public static Variable Declare(string name) => new(name, Undrawn, Never, Undrawn) { IsBookkeeping = true };

    /// <summary>The events that make and forget the draw.</summary>
    /// <param name="owner">Gives the name, place, guard and cause of the clock's own event.</param>
    /// <param name="subject">See <see cref="Effect.Subject"/>.</param>
    /// <param name="canLapse">Whether anything but its own firing can disable the clock.</param>
    public IEnumerable<Event> EventsFor(Event owner, int subject, bool canLapse)
    {
        Expr isUndrawn = Build.In(Variable, [true, false, false]);
        yield return Immediate(
            "draws whether it ends",
            Build.And(owner.Guard, isUndrawn),
            [
                new(Build.Number(Distribution.Ends), [new(Variable, Build.Number(Ends))]),
                new(Build.Number(Distribution.Never), [new(Variable, Build.Number(Never))]),
            ]
        );
        if (canLapse && !Clock.Resumes)
        {
            Expr hasLapsed = Build.And(Build.Not(isUndrawn), Build.Not(owner.Guard));
            yield return Immediate("is dropped", hasLapsed, [new(Constant.One, [Reset])]);
        }

        Event Immediate(string what, Expr guard, Branch[] branches) =>
            owner with
            {
                Name = $"{owner.Name} {what}",
                IsPlanned = false,
                Guard = guard,
                Timing = new ImmediateTiming(),
                Effects = [new(Constant.One, branches) { Subject = subject }],
            };
    }
}
