using HwSwSim.Simulation.Random;

namespace HwSwSim.Simulation.Trajectories;

/// <summary>One trajectory of any model, instant by instant. It can be started again and again.</summary>
internal interface ITrajectory
{
    /// <summary>The time of the last instant.</summary>
    double Now { get; }

    /// <summary>The time of the next instant, or infinity.</summary>
    double NextTime { get; }

    long Events { get; }

    /// <summary>Whether the system worked when the last instant had settled.</summary>
    bool IsWorking { get; }

    /// <summary>Of the event that last took the system from working to down, or -1.</summary>
    int Cause { get; }

    /// <summary>Whether rates that die away are taken never to fire, which they do with positive probability.</summary>
    bool SilencesDyingRates { set; }

    /// <summary>Set if it was built to keep the accounts of a breakdown.</summary>
    IBookkeeper? Bookkeeper => null;

    int this[int variable] { get; }

    /// <summary>Starts the trajectory with this index afresh, and settles time 0.</summary>
    void Start(StreamFamily streams, long index, CancellationToken token);

    /// <summary>Runs the next instant, if there is one at or before a time.</summary>
    bool Step(double until);

    /// <summary>Runs every instant up to and including a time.</summary>
    void RunUntil(double time);

    /// <summary>The same, but only while the system works.</summary>
    void RunToFailure(double horizon);

    /// <summary>A reward's rate per unit time in the present state.</summary>
    double RateOf(int reward);

    /// <summary>A reward's total up to a time before which no further instant falls.</summary>
    double TotalOf(int reward, double time);

    /// <summary>A uniform number from the trajectory's own stream.</summary>
    double Uniform();
}
