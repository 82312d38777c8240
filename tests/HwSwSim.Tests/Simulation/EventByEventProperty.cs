using HwSwSim.Foundation.Distributions;
using HwSwSim.Foundation.Vectors;
using HwSwSim.Models.Events;
using HwSwSim.Simulation.Engines.General;
using HwSwSim.Simulation.Engines.General.Compilation;
using HwSwSim.Simulation.Engines.Reference;
using HwSwSim.Simulation.Random;
using HwSwSim.Tests.Scenarios;

namespace HwSwSim.Tests.Simulation;

/// <summary>Given the same random numbers, the general engine does just what the reference engine does.</summary>
public sealed class EventByEventProperty
{
    private const int Trajectories = 6;
    private const int Instants = 150;
    private const double Horizon = 2_000;

    [Fact]
    public void RandomScenarios_FireTheSameEventsAtTheSameTimes()
    {
        int count = int.Parse(Environment.GetEnvironmentVariable("HWSWSIM_REPLAYS") ?? "400", null);

        long events = 0;

        RandomScenario.Gen().ForSeeds(count, (seed, scenario) => events += Compare($"seed {seed}", scenario.Text));

        Assert.True(events > 300 * count, $"Only {events} events were compared.");
    }

    [Theory]
    [MemberData(nameof(CaseTests.Plain), MemberType = typeof(CaseTests))]
    public void ACase_FiresTheSameEventsAtTheSameTimes(string file) =>
        Assert.NotEqual(0, Compare(file, File.ReadAllText(Repository.TestFile("Cases", file))));

    /// <summary>Past 64 parts, pools and speeds take the paths that only large models take.</summary>
    [Fact]
    public void ALargePlant_FiresTheSameEventsAtTheSameTimes()
    {
        IEnumerable<string> parts = Enumerable
            .Range(0, 700)
            .Select(i =>
                $"  u{i}: {{failure: {{after: {{law: weibull, shape: 2, scale: {500 + i}}}, speed: "
                + $"1 + down(u{i % 3})}}, "
                + $"repair: {{after: {{law: lognormal, mean: 4, cv: 1}}, crew: fitter, priority: {i % 4}, spare: "
                + "seal}}\n"
            );
        string working = string.Join(" + ", Enumerable.Range(0, 700).Select(i => $"down(u{i})"));
        string text =
            "crews: {fitter: 2}\nspares: {seal: {stock: 9, lead_time: 12}}\n"
            + $"components:\n{string.Concat(parts)}system: {{working: {working} <= 3}}";

        Assert.True(Compare("the plant", text, instants: 5_000) > 20_000);
    }

    /// <summary>Parts that only fail and are repaired take shortcuts, except where a queue or a vote is touched.</summary>
    [Fact]
    public void PlainPlants_FireTheSameEventsAtTheSameTimes()
    {
        string[] crews = ["", ", crew: a", ", crew: a, priority: 2", ", crew: b", ", crew: day", ", spare: seal"];
        for (int seed = 0; seed < 60; seed++)
        {
            var random = new System.Random(seed);
            int count = random.Next(3, 14);
            IEnumerable<string> parts = Enumerable
                .Range(0, count)
                .Select(i =>
                    $"  u{i}: {{copies: {random.Next(1, 3)}, failure: {{after: {{law: weibull, shape: 2, scale: "
                    + $"{50 + i}}}}}, repair: {{rate: 0.2{crews[random.Next(2 + (seed % 5))]}}}}}\n"
                );
            string down = string.Join(" + ", Enumerable.Range(0, count).Select(i => $"down(u{i})"));
            string text =
                $"crews: {{a: {random.Next(1, 4)}, b: 1, day: {{size: 2, shift: {{every: 24, from: 8, to: 18}}}}}}\n"
                + "spares: {seal: {stock: 2, lead_time: 12}}\n"
                + $"components:\n{string.Concat(parts)}system: {{working: {down} <= {random.Next(4)}}}";

            Assert.True(Compare($"plant {seed}", text) > 800);
        }
    }

    /// <returns>The number of events that were compared.</returns>
    private static long Compare(string name, string text, int instants = Instants)
    {
        Problem problem = Load(text);
        Reward[] rewards =
        [
            Reward.While(problem.Model.Working),
            Reward.Failures,
            .. problem.Names.Exports.Rewards.Values,
        ];
        var flat = new FlatModel(problem.Model, rewards, VectorWidth.Native, sharesDraws: false);
        var tuned = new GeneralTrajectory(flat, long.MaxValue, Horizon);
        var random = new MatchedStream(flat);
        ReferenceTrajectory plain = random.Player = new(new(problem.Model, rewards), long.MaxValue, Horizon, random);
        List<int> tunedEvents = [];
        List<int> plainEvents = [];
        tuned.Observer = tunedEvents.Add;
        plain.Observer = plainEvents.Add;
        for (int index = 0; index < Trajectories; index++)
        {
            string? fault = FaultOf(() => plain.Start(new StreamFamily(7), index, default));
            Assert.Equal(fault, FaultOf(() => tuned.Start(new StreamFamily(7), index, default)));
            bool goesOn = true;
            for (int instant = 0; instant < instants && goesOn && fault is null; instant++)
            {
                RequireTheSameState($"{name}, trajectory {index}, instant {instant}");
                fault = FaultOf(() => goesOn = plain.Step(Horizon));
                Assert.Equal(fault, FaultOf(() => Assert.Equal(goesOn, tuned.Step(Horizon))));
            }
        }

        return plainEvents.Count;

        void RequireTheSameState(string place)
        {
            bool isSame =
                plainEvents.SequenceEqual(tunedEvents)
                && IsClose(plain.Now, tuned.Now)
                && plain.IsWorking == tuned.IsWorking
                && plain.Cause == tuned.Cause
                && Enumerable.Range(0, problem.Model.Variables.Count).All(v => plain[v] == tuned[v])
                && Enumerable
                    .Range(0, rewards.Length)
                    .All(r => IsClose(plain.TotalOf(r, plain.Now), tuned.TotalOf(r, tuned.Now)));
            if (!isSame)
            {
                Assert.Fail(
                    $"{place}: {Last(plainEvents)} at {plain.Now}, but {Last(tunedEvents)} at {tuned.Now}.\n{text}"
                );
            }
        }

        string Last(List<int> events) =>
            string.Join(", ", events.TakeLast(4).Select(e => problem.Model.Events[e].Name));
    }

    private static bool IsClose(double a, double b) => Math.Abs(a - b) <= 1e-7 * (1 + Math.Abs(a));

    /// <summary>The place and the kind of a fault in the model. Its time may differ in the last digit.</summary>
    private static string? FaultOf(Action step)
    {
        try
        {
            step();
            return null;
        }
        catch (InputException fault)
        {
            return string.Concat(fault.Message.Where(letter => !char.IsDigit(letter))) + fault.Position;
        }
    }

    /// <summary>Hands the reference engine the numbers that the general engine gives each event.</summary>
    private sealed class MatchedStream(FlatModel model) : RandomStream
    {
        private const int Choices = -1;

        private readonly Dictionary<int, long> drawn = [];
        private readonly Dictionary<int, long> spared = [];
        private readonly Dictionary<int, int[]> thinnedIn = [];
        private ulong trajectory;

        public ReferenceTrajectory Player { get; set; } = null!;

        public override void Reset(ulong key)
        {
            trajectory = key;
            drawn.Clear();
            spared.Clear();
            thinnedIn.Clear();
        }

        public override double Uniform() => UniformFor(Choices);

        public override double UniformFor(int e) => DelayStreams.SpareUniform(trajectory, e, Next(spared, e));

        /// <summary>
        /// The general engine fills the places of time 0 before it draws, so it never thins a rate that they change.
        /// </summary>
        public override double ExponentialFor(int e)
        {
            if (Player.Events == 0 && model.Model.Events[e].Timing is RateTiming { Profile: not null })
            {
                int[] state = [.. Player.State.At.Variables];
                if (!state.AsSpan().SequenceEqual(thinnedIn.GetValueOrDefault(e)))
                {
                    drawn.Remove(e);
                    spared.Remove(e);
                }

                thinnedIn[e] = state;
            }

            return Draw(e);
        }

        public override double DelayFor(int e, Sampler sampler) => Draw(e);

        public override double RemainingLifeFor(int e, Distribution distribution, double age)
        {
            bool triesNewLives =
                model.Samplers[model.ClockOf[e]] is not null
                && (age == 0 || age < distribution.Quantile(AgedLives.MaxRejectedFraction));
            for (int tries = 0; triesNewLives && tries < AgedLives.MaxRejections; tries++)
            {
                if (Draw(e) is var life && life > age)
                {
                    return life - age;
                }
            }

            return distribution.RemainingLife(age, UniformFor(e));
        }

        private static long Next(Dictionary<int, long> counts, int e) =>
            (counts[e] = counts.GetValueOrDefault(e) + 1) - 1;

        private double Draw(int e)
        {
            Distribution distribution = (model.Model.Events[e].Timing as ClockTiming)?.Distribution
                ?? new ExponentialDistribution(1);
            return distribution.FixedValue
                ?? distribution.CreateSampler(1).Draw(DelayStreams.DrawKey(trajectory, e, Next(drawn, e)));
        }
    }
}
