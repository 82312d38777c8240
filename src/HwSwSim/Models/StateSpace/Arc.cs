using HwSwSim.Foundation.Distributions;
using HwSwSim.Models.Events;

namespace HwSwSim.Models.StateSpace;

internal enum TriggerKind
{
    /// <summary>The weight is a rate.</summary>
    Rate,

    /// <summary>The weight is a factor on the time profile with this index.</summary>
    Profile,

    /// <summary>The index has a bit for each slot whose clock runs out, and the weight is a probability.</summary>
    Clocks,

    /// <summary>The index is a pattern of the timetable, and the weight is a probability.</summary>
    Calendar,

    /// <summary>
    /// Clocks that run out at a calendar instant. The index has their bits, and the pattern above those.
    /// </summary>
    ClocksOnCalendar,

    /// <summary>The instant at time 0. The weight is a probability.</summary>
    Start,
}

/// <summary>
/// All that an arc does apart from its target. Large chains have few kinds, which keeps an arc to 8 bytes.
/// </summary>
/// <param name="Trigger">What sets it off.</param>
/// <param name="Index">Which one of those.</param>
/// <param name="Weight">As the trigger says.</param>
/// <param name="Cause">Of the failure in a table that stops at one; otherwise of the events in the instant.</param>
/// <param name="Counts">Numbers the mean increase of each counter.</param>
/// <param name="Carry">
/// Numbers the list that gives, for each clock of the target, its slot in the source or -1 if it is new.
/// </param>
internal readonly record struct ArcKind(TriggerKind Trigger, int Index, double Weight, int Cause, int Counts, int Carry)
{
    /// <summary>
    /// With an <see cref="IWeightTracer"/>, its numbers for the rate and for the branches in the weight.
    /// </summary>
    public (int Rate, int Branches) Trace { get; init; }

    /// <summary>Where the pattern starts in the index of <see cref="TriggerKind.ClocksOnCalendar"/>.</summary>
    public const int PatternShift = 8;

    /// <summary>If several things fall together in it, their slots as bits and their pattern or -1.</summary>
    public (int Clocks, int Pattern)? Coincidence =>
        Trigger switch
        {
            TriggerKind.Clocks when !int.IsPow2(Index) => (Index, -1),
            TriggerKind.ClocksOnCalendar => (Index & ((1 << PatternShift) - 1), Index >> PatternShift),
            TriggerKind.Rate
            or TriggerKind.Profile
            or TriggerKind.Clocks
            or TriggerKind.Calendar
            or TriggerKind.Start => null,
        };
}

/// <summary>A move from one settled state to the next.</summary>
internal readonly record struct Arc(int Target, int Kind);

/// <summary>A clock that exists in a state. At speed 0 it is kept but not running.</summary>
internal readonly record struct RunningClock(Distribution Distribution, double Speed, string Name)
{
    /// <summary>With an <see cref="IWeightTracer"/>, its number for the speed.</summary>
    public int SpeedTrace { get; init; }
}

/// <summary>
/// A time-varying rate with the state filled in, and what to say if it is followed past its valid span.
/// </summary>
internal sealed record TabulatedProfile(TimeProfile Profile, Func<StateFaultException> Fault);
