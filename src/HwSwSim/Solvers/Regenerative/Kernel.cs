using HwSwSim.Events;
using HwSwSim.Laws;
using HwSwSim.Numerics;
using HwSwSim.Solvers.Chains;
using HwSwSim.StateSpace;

namespace HwSwSim.Solvers.Regenerative;

/// <summary>
/// An epoch's channels as functions of its age: piecewise polynomial densities, and atoms where fixed delays run out.
/// It is built as far as it is asked for.
/// </summary>
internal sealed class Kernel
{
    private const double Tolerance = 1e-10;
    private const int MostPanels = 20_000;

    private static readonly PanelBasis Basis = PanelBasis.Gauss;

    private readonly Epoch epoch;
    private readonly RunningClock[] clocks;
    private readonly Propagator beneath;
    private readonly Queue<double> landmarks;
    private readonly double[] lowTail;
    private readonly double negligible,
        end;
    private double[] distribution;

    /// <param name="epoch">What it describes.</param>
    /// <param name="earliest">Probabilities keep their relative accuracy from this age on.</param>
    /// <param name="negligible">It ends where the chance of still being in the epoch falls below this.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Kernel(Epoch epoch, double earliest, double negligible, CancellationToken cancellation)
    {
        (this.epoch, this.negligible, clocks) = (epoch, negligible, epoch.Clocks);
        beneath = new(epoch.Beneath, [], cancellation);
        distribution = new double[epoch.Beneath.Count];
        distribution[0] = 1;
        Total = new double[epoch.Channels];
        lowTail =
        [
            .. clocks.Select(clock =>
                Math.Max(1e-60, 1e-13 * (clock.Law.Cdf(earliest * clock.Speed) is > 0 and var early ? early : 1))
            ),
        ];
        end = clocks.Select(clock => clock.Law.Greatest / clock.Speed).Append(Limits.EndOfTime).Min();
        Corners =
        [
            .. clocks
                .SelectMany(clock =>
                    clock.Law.Corners.Concat(clock.Law.Atoms.Select(atom => atom.Value)).Select(x => x / clock.Speed)
                )
                .Append(0)
                .Where(x => x <= end)
                .Distinct(),
        ];
        double fastest = epoch.Beneath.ExitRates.Max();
        landmarks = new(
            clocks
                .SelectMany(
                    (clock, c) =>
                        clock.Law.Landmarks.Where(x => clock.Law.Cdf(x) > lowTail[c]).Select(x => x / clock.Speed)
                )
                .Concat(Corners)
                .Append(1 / fastest)
                .Where(x => x > 0 && x < end)
                .Append(end)
                .Distinct()
                .Order()
        );
    }

    public List<Panel> Panels { get; } = [];

    public List<(double Age, double[] Masses)> Atoms { get; } = [];

    /// <summary>The ages at which a density may jump.</summary>
    public double[] Corners { get; }

    /// <summary>Each channel's integral, atoms included, as far as it has been built.</summary>
    public double[] Total { get; }

    public double Reach => Panels.Count == 0 ? 0 : Panels[^1].To;

    /// <summary>The chance of still being in the epoch at its reach.</summary>
    public double Remaining { get; private set; } = 1;

    public bool IsComplete { get; private set; }

    public double AbsoluteError => negligible + lowTail.Sum();

    public Kernel BuildTo(double age)
    {
        while (!IsComplete && Reach <= age)
        {
            double to = Reach == 0 ? landmarks.Peek() : Math.Min(landmarks.Peek(), 16 * Reach);
            Cover(Reach, to);
            if (to == landmarks.Peek())
            {
                AddAtoms(landmarks.Dequeue());
            }

            Remaining = Survival(to * (1 + 1e-15), -1) * Vec.Sum(distribution.AsSpan(..^1));
            IsComplete = to >= end || (Remaining < negligible && Remaining * to < 1e-16 * Total.Max());
        }

        return this;
    }

    /// <summary>The index of the first panel that ends after an age.</summary>
    public int PanelAfter(double age) => Panel.After(Panels, age);

    /// <summary>
    /// Each channel's density at an age, and its integral up to there. <paramref name="nudge"/> picks the side of a
    /// jump.
    /// </summary>
    public void Read(double age, double nudge, Span<double> density, Span<double> integral)
    {
        int index = PanelAfter(age + nudge);
        density.Clear();
        (index < Panels.Count ? Panels[index].Before : Total).CopyTo(integral);
        if (index < Panels.Count)
        {
            Panel panel = Panels[index];
            double u = Math.Clamp((age - panel.From) / panel.Width, 0, 1);
            Basis.AddValues(u, 1, panel.Values, density);
            for (int node = 0; node < Basis.Count; node++)
            {
                Basis.AddValues(
                    u * Basis.Nodes[node],
                    u * panel.Width * PanelBasis.GaussWeights[node],
                    panel.Values,
                    integral
                );
            }
        }
    }

    private bool IsResolved(double[] values, double width)
    {
        for (int channel = 0; channel < epoch.Channels; channel++)
        {
            (double size, double tail) = Basis.Judge(values, channel);
            double allowed =
                (Tolerance * size * width) + (negligible * Math.Abs(Total[channel])) + Math.Min(negligible, 1e-70);
            if (!(tail * width <= allowed))
            {
                return false;
            }
        }

        return true;
    }

    private void Cover(double from, double to)
    {
        (double[] values, double[] after) = Sample(from, to);
        if (!IsSliver(from, to) && !IsResolved(values, to - from))
        {
            double middle = from > 0 && to > 3 * from ? Math.Sqrt(from) * Math.Sqrt(to) : from + ((to - from) / 2);
            Cover(from, middle);
            Cover(middle, to);
            return;
        }

        Panels.Add(
            Panels.Count < MostPanels
                ? new(from, to, values, [.. Total])
                : throw new DeclinedException("a law in it is too ragged to integrate")
        );
        distribution = after;
        for (int node = 0; node < Basis.Count; node++)
        {
            Vec.AddScaled(
                Total,
                (to - from) * PanelBasis.GaussWeights[node],
                values.AsSpan(node * epoch.Channels, epoch.Channels)
            );
        }
    }

    private static bool IsSliver(double from, double to) => to - from <= 1e-13 * to || to < 1e-280;

    private (double[] Values, double[] After) Sample(double from, double to)
    {
        double[] values = new double[Basis.Count * epoch.Channels],
            state = [.. distribution],
            densities = new double[1 + clocks.Length];
        double?[] flat = [.. clocks.Select((_, c) => FlatDensity(c, from, to))];
        double reached = 0;
        foreach (int node in Enumerable.Range(0, Basis.Count).OrderBy(node => Basis.Nodes[node]))
        {
            double offset = (to - from) * Basis.Nodes[node],
                age = from + offset;
            Drift(state, offset - reached);
            reached = offset;
            densities[0] = Survival(age, -1);
            for (int c = 0; c < clocks.Length; c++)
            {
                densities[1 + c] =
                    (flat[c] ?? clocks[c].Speed * clocks[c].Law.Density(age * clocks[c].Speed)) * Survival(age, c);
            }

            foreach (Epoch.Term term in epoch.Terms)
            {
                values[(node * epoch.Channels) + term.Channel] +=
                    term.Density < 0 ? 0 : term.Weight * state[term.State] * densities[term.Density];
            }
        }

        Drift(state, to - from - reached);
        return (values, state);
    }

    /// <summary>
    /// Where a density is negligible, or so close to a corner that ages have lost their digits, its exact mass is
    /// spread evenly. That is how a density that is infinite at its start is integrated.
    /// </summary>
    private double? FlatDensity(int c, double from, double to)
    {
        (Law law, double speed) = (clocks[c].Law, clocks[c].Speed);
        (double low, double high) = (from * speed, Math.BitDecrement(to * speed));
        bool isAtCorner = law.Corners.Any(corner =>
            corner > 0 && low >= corner * (1 - 1e-15) && high <= corner * (1 + 1e-6)
        );
        if (!law.HasDensity || !(isAtCorner || law.Cdf(high) <= lowTail[c] || IsSliver(from, to)))
        {
            return law.HasDensity ? null : 0;
        }

        double atoms = law.Atoms.Where(atom => atom.Value > low && atom.Value <= high).Sum(atom => atom.Probability);
        return Math.Max(0, law.Between(low, high) - atoms) / (to - from);
    }

    private void Drift(double[] state, double span)
    {
        if (state.Length == 2)
        {
            state[0] *= Math.Exp(-epoch.Beneath.ExitRates[0] * span);
        }
        else
        {
            beneath.Advance(state, span, []);
        }
    }

    /// <summary>The chance that all clocks, except perhaps one, outlast an age.</summary>
    private double Survival(double age, int except)
    {
        double survival = 1;
        for (int c = 0; c < clocks.Length; c++)
        {
            survival *= c == except ? 1 : clocks[c].Law.Survival(age * clocks[c].Speed);
        }

        return survival;
    }

    private void AddAtoms(double age)
    {
        if (Atoms.Count > 0 && age <= Timing.EndOfInstant(Atoms[^1].Age))
        {
            return;
        }

        double[] due =
        [
            .. clocks.Select(clock =>
                clock
                    .Law.Atoms.Where(atom =>
                        atom.Value / clock.Speed >= age && atom.Value / clock.Speed <= Timing.EndOfInstant(age)
                    )
                    .Sum(atom => atom.Probability)
            ),
        ];
        if (due.All(chance => chance == 0))
        {
            return;
        }

        double[] masses = new double[epoch.Channels],
            later = [.. clocks.Select(clock => clock.Law.Survival(Timing.EndOfInstant(age) * clock.Speed))];
        foreach (Epoch.Term term in epoch.Terms.Where(term => term.Clocks != 0))
        {
            masses[term.Channel] += due.Select((chance, c) => (term.Clocks >> c & 1) != 0 ? chance : later[c])
                .Aggregate(term.Weight * distribution[term.State], (a, b) => a * b);
        }

        Atoms.Add((age, masses));
        Vec.AddScaled(Total, 1, masses);
    }
}
