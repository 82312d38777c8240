namespace HwSwSim.Models.Events;

/// <summary>
/// Every move that one variable could make if guards allowed it.
/// </summary>
internal sealed record TransitionDiagram(int Variable, IReadOnlyList<DiagramArc> Arrows);

internal readonly record struct DiagramArc(int From, int To, int Event);
