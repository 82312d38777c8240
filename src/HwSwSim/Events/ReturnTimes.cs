namespace HwSwSim.Events;

/// <summary>
/// About how long each component takes to get back to its first state from each of the others: the slowest step of the
/// way whose slowest step is fastest. Like a <see cref="TimeScale"/>, it guides a method and never gives a result.
/// </summary>
internal sealed class ReturnTimes
{
    /// <summary>By variable and value. A variable without a diagram has none.</summary>
    private readonly double[]?[] times;

    public ReturnTimes(EventModel model)
    {
        var scale = new TimeScale(model);
        times = new double[]?[model.Variables.Count];
        foreach (Diagram diagram in model.Diagrams)
        {
            times[diagram.Variable] = Within(diagram, model, scale);
        }
    }

    /// <summary>0 for the first state, and where it is not known or there is no way back.</summary>
    public double Of(int variable, int value) => times[variable]?[value] ?? 0;

    private static double[] Within(Diagram diagram, EventModel model, TimeScale scale)
    {
        Variable variable = model.Variables[diagram.Variable];
        ILookup<int, Arrow> into = diagram.Arrows.ToLookup(arrow => arrow.To);
        double[] slowest = new double[variable.Max + 1];
        bool[] isKnown = new bool[slowest.Length];
        var open = new PriorityQueue<int, double>([(variable.Initial, 0)]);
        while (open.TryDequeue(out int state, out double time) && double.IsFinite(time))
        {
            if (isKnown[state])
            {
                continue;
            }

            isKnown[state] = true;
            slowest[state] = time;
            foreach (Arrow arrow in into[state])
            {
                Timing timing = model.Events[arrow.Event].Timing;
                open.Enqueue(arrow.From, Math.Max(time, timing is ImmediateTiming ? 0 : scale.Of(timing)));
            }
        }

        return slowest;
    }
}
