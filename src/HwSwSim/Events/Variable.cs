using System.Globalization;
using HwSwSim.Expressions;

namespace HwSwSim.Events;

internal sealed record Variable(string Name, int Min, int Max, int Initial)
{
    /// <summary>Names for the values from 0, where they have any.</summary>
    public IReadOnlyList<string>? ValueNames { get; init; }

    /// <summary>Whether lowering added it, so that it means nothing to the user.</summary>
    public bool IsBookkeeping { get; init; }

    public Interval Range => new(Min, Max);

    public string Show(int value) => ValueNames?[value] ?? value.ToString(CultureInfo.InvariantCulture);
}
