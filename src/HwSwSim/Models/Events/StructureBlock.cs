using HwSwSim.Inputs.Scenarios;

namespace HwSwSim.Models.Events;

/// <summary>A part, a subsystem or a network as the user laid it out. It is for drawing, never for a result.</summary>
/// <remarks><c>Needs</c> is null if a condition takes its place.</remarks>
internal sealed record StructureBlock(string Name, string Path, int Copies, int? Needs)
{
    /// <summary>Whether it is a plain list of parts, with no subsystem, vote or network.</summary>
    public bool IsFlat { get; init; }

    public IReadOnlyList<StructureBlock> Members { get; init; } = [];

    /// <summary>How many members must be satisfied, unless it has a <see cref="Condition"/>.</summary>
    public int Vote { get; init; }

    /// <summary>The text of its <c>working</c>.</summary>
    public string? Condition { get; init; }

    public IReadOnlyList<NetworkLayout> Networks { get; init; } = [];
}

/// <summary>A network for drawing. <c>Failing</c> has the names of the nodes and links that are components.</summary>
internal sealed record NetworkLayout(string Path, IReadOnlyList<NetworkLink> Links, IReadOnlySet<string> Failing);
