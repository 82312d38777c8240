namespace HwSwSim.Events;

/// <summary>
/// Every move that one variable could make if guards allowed it. It guides heuristics and drawings, never a result.
/// </summary>
internal sealed record Diagram(int Variable, IReadOnlyList<Arrow> Arrows);

internal readonly record struct Arrow(int From, int To, int Event);
