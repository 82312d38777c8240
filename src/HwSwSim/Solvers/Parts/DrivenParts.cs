using HwSwSim.Events;
using HwSwSim.Expressions;
using HwSwSim.Laws;
using HwSwSim.Numerics;
using HwSwSim.StateSpace;

namespace HwSwSim.Solvers.Parts;

/// <summary>
/// An event that happens once, at a time that nothing else affects, and sets a variable that nothing else sets.
/// </summary>
internal sealed record Driver(int Event, int Variable, Law Law);

/// <summary>
/// A module split into followers in series, which are independent once the times of a few drivers, such as common
/// causes, are given.
/// </summary>
internal sealed record DrivenParts(Driver[] Drivers, Follower[] Followers)
{
    private const int MostDrivers = 6;

    private static readonly TableLimits FollowerLimits = new(50_000, 1_000_000, 200_000_000);

    /// <summary>The joint states in which no driver has fired, and so a lower bound on all of them.</summary>
    public double JointStates => Followers.Aggregate(1.0, (product, follower) => product * follower.StatesAtFirst);

    /// <summary>Null if the module does not split so.</summary>
    public static DrivenParts? Of(Part part, Expr alive, CancellationToken cancellation)
    {
        EventModel model = part.Model;
        if (
            part.Pools.Length + part.Groups.Length > 0
            || part.Events.Length > 5_000
            || alive is not Junction { IsAnd: true } series
        )
        {
            return null;
        }

        var writers = part
            .Events.SelectMany(e => model.Events[e].Writes.Distinct())
            .CountBy(variable => variable)
            .ToDictionary();
        var candidates = part
            .Events.Select(e => AsDriver(model, e))
            .OfType<Driver>()
            .Where(driver => writers[driver.Variable] == 1)
            .ToDictionary(driver => driver.Variable);
        int[] others = [.. part.Events.Except(candidates.Values.Select(driver => driver.Event))];

        // The items to be grouped are the other events and then the conditions, each with the variables that it
        // touches.
        int[][] touched =
        [
            .. others.Select(e => Reads(model.Events[e].Reads).Union(model.Events[e].Writes).ToArray()),
            .. series.Operands.Select(condition => Reads([condition]).ToArray()),
        ];
        ILookup<int, int> itemsAt = touched
            .Index()
            .SelectMany(item => item.Item, (item, variable) => (item.Index, variable))
            .ToLookup(pair => pair.variable, pair => pair.Index);
        var sets = new DisjointSets(touched.Length);
        foreach (IGrouping<int, int> items in itemsAt.Where(items => !candidates.ContainsKey(items.Key)))
        {
            _ = items.Aggregate(sets.Join);
        }

        Driver[] drivers =
        [
            .. candidates.Values.Where(driver => itemsAt[driver.Variable].Select(sets.Find).Distinct().Skip(1).Any()),
        ];
        int[][] groups =
        [
            .. Enumerable
                .Range(0, touched.Length)
                .GroupBy(sets.Find)
                .Select(items => items.ToArray())
                .Where(items => items[^1] >= others.Length),
        ];
        if (drivers.Length is 0 or > MostDrivers || groups.Length < 2)
        {
            return null;
        }

        EventModel marked = Marked(model, drivers);
        var followers = new List<Follower>();
        foreach (int[] items in groups)
        {
            int[] variables = [.. items.SelectMany(item => touched[item]).Distinct().Order()];
            int[] events =
            [
                .. items
                    .Where(item => item < others.Length)
                    .Select(item => others[item])
                    .Concat(variables.Where(candidates.ContainsKey).Select(v => candidates[v].Event))
                    .Order(),
            ];
            var follower = new Part(marked, variables, events, []);
            if (!follower.Timings.All(timing => timing is RateTiming { Profile: null } or ImmediateTiming))
            {
                return null;
            }

            Expr condition = Build.And(
                items.Where(item => item >= others.Length).Select(item => series.Operands[item - others.Length])
            );
            try
            {
                followers.Add(
                    new(
                        Explorer.Tabulate(follower, condition, FollowerLimits, cancellation),
                        drivers,
                        model.Counters.Count
                    )
                );
            }
            catch (DeclinedException)
            {
                return null;
            }
        }

        return new(drivers, [.. followers]);
    }

    private static IEnumerable<int> Reads(IEnumerable<Expr> expressions) =>
        Expr.StateReads(expressions).Select(read => read.Variable).Distinct();

    private static Driver? AsDriver(EventModel model, int index)
    {
        Event e = model.Events[index];
        Law? law = e.Timing switch
        {
            RateTiming { Factor: Constant { Value: > 0 } rate, Profile: null } => new ExponentialLaw(rate.Value),
            ClockTiming { Speed: Constant { Value: 1 }, InitialAge: null, Law: { Atoms: [], Corners: [0] } smooth } =>
                smooth,
            _ => null,
        };
        return
            law is not null
            && e
                is {
                    Guard: StateRead guard,
                    Effects: [
                        {
                            Condition: Constant { Value: 1 },
                            Renewals: [],
                            Branches: [{ Assignments: [{ Value: Constant after } set] }]
                        },
                    ]
                }
            && guard.Variable == set.Variable
            && guard.ValueAt(model.Variables[set.Variable].Initial) != 0
            && guard.ValueAt((int)after.Value) == 0
            ? new(index, set.Variable, law)
            : null;
    }

    /// <summary>
    /// Each driver fires at rate 1 and has a counter of its own, so that a table gives its arcs as probabilities and
    /// says whose they are.
    /// </summary>
    private static EventModel Marked(EventModel model, Driver[] drivers)
    {
        Event[] events = [.. model.Events];
        foreach ((int number, Driver driver) in drivers.Index())
        {
            Event e = events[driver.Event];
            events[driver.Event] = e with
            {
                Timing = new RateTiming(Constant.One),
                Effects = [e.Effects[0] with { Tallies = [new(model.Counters.Count + number, Constant.One)] }],
            };
        }

        return model with
        {
            Events = events,
        };
    }
}
