namespace HwSwSim.Solvers.Grids;

/// <summary>Where in time something is earned: just before a vertex, in a jump at it, or just after it.</summary>
internal enum VertexSide
{
    Before,
    At,
    After,
}

/// <summary>The probability of going on to a node, so many vertices of the timeline later.</summary>
internal readonly record struct GridMove(int Target, int Lag, double Probability);

/// <summary>A mean amount. The columns are each reward's amount in states, and then each one's on arcs.</summary>
internal readonly record struct GridEarning(int Lag, VertexSide Side, int Column, double Amount);

/// <summary>All that follows from a node up to the next event.</summary>
/// <param name="Moves">In rising order of lag.</param>
/// <param name="Earnings">Likewise.</param>
/// <param name="Time">Its mean length. It is infinite if nothing can happen.</param>
/// <param name="Failure">The probability that it ends the system's life.</param>
internal sealed record GridRow(GridMove[] Moves, GridEarning[] Earnings, double Time, double Failure)
{
    /// <summary>The lag at which something is due on the timeline, or -1.</summary>
    public int JumpLag { get; init; } = -1;

    /// <summary>The lag after which it is incomplete, because something is due between two vertices, or -1.</summary>
    public int OffGridLag { get; init; } = -1;
}
