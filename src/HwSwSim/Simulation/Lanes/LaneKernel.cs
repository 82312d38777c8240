using System.Numerics;
using System.Runtime.CompilerServices;
using HwSwSim.Events;
using HwSwSim.Simulation.Random;
using HwSwSim.Vectors;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HwSwSim.Simulation.Lanes;

/// <summary>
/// The tuned engine. Hundreds of trajectories advance together by Gillespie's direct method, one pass over all of them for each
/// phase of a step. A lane's numbers depend only on its own trajectory, so neither the width nor the order of lanes shows in a result.
/// </summary>
/// <remarks>
/// Pointers are unchecked. Lanes below <c>active</c> always hold a row of the job's table and a trajectory below its count; vector
/// passes may touch up to one vector beyond them, which every column has room for and whose marks are masked off.
/// </remarks>
internal sealed unsafe class LaneKernel<T> : ILaneKernel
    where T : unmanaged, IVector<T>
{
    private const int Lanes = 384;

    /// <summary>Between columns. It leaves room for one vector, and keeps columns from sharing cache sets.</summary>
    private const int Stride = Lanes + 24;

    // Columns that do not outlive a step come first. The rest, from Random on, move with their lane.
    private const int Bits = 0, Before = 1, Outcome = 2, Keys = 3, Origins = 4, Random = 5, Time = 9, Stop = 10, Mean = 11, Row = 12, Id = 13, FirstSlot = 14;

    private readonly Buffer64 memory;
    private readonly double* columns;
    private readonly BulkDraws<T> draws = new(ITrajectorySource.Chunk);
    private readonly Race<T> race;
    private readonly long mostEvents;
    private readonly long[] births = new long[ITrajectorySource.Chunk];
    private readonly int[] nextStops = new int[ITrajectorySource.Chunk];
    private readonly ulong[] marks = new ulong[Lanes / 64];
    private int[] buckets = [], bucketSizes = [];
    private LaneJob job = null!;
    private int active, slots, rewards;

    public LaneKernel(int mostSlots, int mostRewards, long mostEvents)
    {
        memory = new((FirstSlot + (2 * mostSlots) + 1 + mostRewards) * Stride);
        columns = memory.Start;
        (race, this.mostEvents) = (new(draws), mostEvents);
    }

    public long Run(RacePlan plan, StreamFamily streams, long first, int count, double[] times, double[] causes) => race.Run(plan, streams, first, count, times, causes);

    public long Run(LaneJob next, long first, int count, CancellationToken cancellation)
    {
        (job, active, slots, rewards) = (next, 0, next.Table.Slots, next.Table.Earnings.Length);
        new Span<double>(Column(Never), Stride).Fill(double.PositiveInfinity);
        if (bucketSizes.Length < job.Table.Sources.Length)
        {
            (buckets, bucketSizes) = (new int[job.Table.Sources.Length * Lanes], new int[job.Table.Sources.Length]);
        }

        long events = job.Table.Entry.Row == job.Table.StartRow ? -count : 0;
        for (long step = 0, started = 0; active > 0 || started < count; step++)
        {
            if (active <= Lanes / 2 && started < count)
            {
                started += Refill(first, (int)started, (int)Math.Min(count - started, Lanes - active), step);
            }

            Wait();
            events += active - PassStops();
            Jump();
            for (int r = 0; r < rewards; r++)
            {
                Earn(r);
            }

            if (slots > 0)
            {
                SetClocks();
            }

            Retire();
            if ((step & 255) == 255)
            {
                CheckLimits(step, cancellation);
            }
        }

        GC.KeepAlive(memory);
        return events;
    }

    private int FirstTotal => FirstSlot + slots;

    /// <summary>A column of infinities, followed by scratch for the slots.</summary>
    private int Never => FirstTotal + rewards;

    private double* Column(int number) => columns + (number * Stride);

    [MethodImpl(AggressiveOptimization)]
    private int Refill(long first, int started, int count, long step)
    {
        (StreamFamily streams, T laneSteps, Landing entry) = (job.Streams, StreamFamily.LaneSteps<T>(), job.Table.Entry);
        double* lane = columns + active;
        for (int i = 0; i < count; i += T.Count)
        {
            Xoshiro<T>.FromKey(streams.Keys(first + started + i, laneSteps)).Store(lane + (Random * Stride) + i, Stride);
            T.Of(0).Store(lane + (Time * Stride) + i);
            T.Of(entry.MeanStay).Store(lane + (Mean * Stride) + i);
            T.OfBits((ulong)entry.Row).Store(lane + (Row * Stride) + i);
        }

        for (int column = FirstSlot; column < Never; column++)
        {
            new Span<double>(Column(column) + active, count).Fill(column < FirstTotal ? double.PositiveInfinity : 0);
        }

        (double stop, double[]? ends) = (Math.Min(Timing.EndOfInstant(job.Stops.Length > 0 ? job.Stops[0] : job.Table.Horizon), Limits.EndOfTime), job.EndTimes);
        for (int i = 0; i < count; i++)
        {
            lane[(Stop * Stride) + i] = ends is null ? stop : double.MinNative(stop, ends[started + i]);
            ((long*)lane)[(Id * Stride) + i] = started + i;
        }

        births.AsSpan(started, count).Fill(step);
        nextStops.AsSpan(started, count).Clear();
        active += count;
        return count;
    }

    /// <summary>Draws each lane's next time and the bits for its jump, moves it to the row of whatever comes first, and marks it if that is past its stop.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Wait()
    {
        (int count, int clocks, int columnBits) = (active, slots, job.Table.ColumnBits);
        for (int word = 0; word * 64 < count; word++)
        {
            ulong past = 0;
            for (int i = word * 64, end = Math.Min(count, i + 64); i < end; i += T.Count)
            {
                double* lane = columns + i;
                var random = Xoshiro<T>.Load(lane + (Random * Stride), Stride);
                T now = T.Load(lane + (Time * Stride)), next = T.Fma(Variates.Exponential(random.Next()), T.Load(lane + (Mean * Stride)), now);
                random.Next().Store(lane + (Bits * Stride));
                random.Store(lane + (Random * Stride), Stride);
                if (clocks > 0)
                {
                    T winner = T.OfBits(0);
                    for (int slot = 0; slot < clocks; slot++)
                    {
                        T due = T.Load(lane + ((FirstSlot + slot) * Stride));
                        winner = T.IfLess(due, next, T.OfBits(((ulong)slot + 1) << columnBits), winner);
                        next = T.IfLess(due, next, due, next);
                    }

                    T.AddBits(T.Load(lane + (Row * Stride)), winner).Store(lane + (Row * Stride));
                }

                now.Store(lane + (Before * Stride));
                next.Store(lane + (Time * Stride));
                past |= T.LessMask(T.Load(lane + (Stop * Stride)), next) << i;
            }

            marks[word] = past & LiveBits(word);
        }
    }

    private ulong LiveBits(int word) => active - (word * 64) >= 64 ? ulong.MaxValue : (1UL << active) - 1;

    /// <summary>Reads the marked lanes at each stop that they pass. Returns how many had no stop left, and so take no step.</summary>
    [MethodImpl(AggressiveOptimization)]
    private int PassStops()
    {
        int stopped = 0;
        for (int word = 0; word * 64 < active; word++)
        {
            for (ulong left = marks[word]; left != 0; left &= left - 1)
            {
                double* lane = columns + (word * 64) + BitOperations.TrailingZeroCount(left);
                if (job.Stops.Length == 0 || !ReadAtStops(lane))
                {
                    ((long*)lane)[Row * Stride] = job.Table.EndRow;
                    lane[Time * Stride] = double.PositiveInfinity;
                    stopped++;
                }
            }
        }

        return stopped;
    }

    private bool ReadAtStops(double* lane)
    {
        (int id, int state) = ((int)((long*)lane)[Id * Stride], job.Table.StateOf(((long*)lane)[Row * Stride]));
        for (ref int stop = ref nextStops[id]; stop < job.Stops.Length; stop++)
        {
            if (lane[Time * Stride] <= (lane[Stop * Stride] = Timing.EndOfInstant(job.Stops[stop])))
            {
                return true;
            }

            job.StatesAtStops[stop][id] = state;
            for (int r = 0; r < rewards; r++)
            {
                job.TotalsAtStops[stop][r]?[id] = lane[(FirstTotal + r) * Stride] + (job.Table.StateRates[r][state] * (job.Stops[stop] - lane[Before * Stride]));
            }
        }

        return false;
    }

    /// <summary>The alias step, without a branch: the top bits pick a cell of the row, and the rest pick one of its two outcomes.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Jump()
    {
        (int columnBits, int drop) = (job.Table.ColumnBits, 64 - job.Table.ColumnBits);
        fixed (ulong* thresholds = job.Table.Thresholds)
        fixed (Landing* landings = job.Table.Landings)
        {
            for (ulong* lane = (ulong*)columns, end = lane + active; lane < end; lane++)
            {
                ulong bits = lane[Bits * Stride], cell = lane[Row * Stride] + (bits >> drop);
                ulong outcome = (2 * cell) + ((bits << columnBits) >= thresholds[cell] ? 1UL : 0UL);
                ulong* landing = (ulong*)(landings + outcome);
                lane[Mean * Stride] = landing[0];
                lane[Row * Stride] = landing[1];
                lane[Outcome * Stride] = outcome;
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void Earn(int reward)
    {
        int total = (FirstTotal + reward) * Stride;
        fixed ((double Rate, double Amount)* earnings = job.Table.Earnings[reward])
        {
            for (double* lane = columns, end = lane + active; lane < end; lane++)
            {
                (double Rate, double Amount)* earned = earnings + ((long*)lane)[Outcome * Stride];
                lane[total] += (earned->Rate * (lane[Time * Stride] - lane[Before * Stride])) + earned->Amount;
            }
        }
    }

    /// <summary>Carries clocks to their new slots, sorts the lanes that need a fresh one by its source, and draws for each source in bulk.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void SetClocks()
    {
        (int count, int clocks, int never) = (active, slots, Never - FirstSlot);
        fixed (SlotPlan* plans = job.Table.Plans)
        fixed (int* sorted = buckets, sizes = bucketSizes)
        {
            for (int slot = 0; slot < clocks; slot++)
            {
                double* due = Column(clocks == 1 ? FirstSlot : Never + 1 + slot);
                bucketSizes.AsSpan().Clear();
                for (int i = 0; i < count; i++)
                {
                    double* lane = columns + i;
                    SlotPlan* plan = plans + (((long*)lane)[Outcome * Stride] * clocks) + slot;
                    due[i] = double.MinNative(lane[(FirstSlot + (plan->From == clocks ? never : plan->From)) * Stride], lane[Time * Stride] + plan->Delay);
                    sorted[(plan->Source * Lanes) + sizes[plan->Source]++] = i;
                }

                for (int source = 1; source < job.Table.Sources.Length; source++)
                {
                    if (sizes[source] > 0)
                    {
                        DrawFresh(job.Table.Sources[source], sorted + (source * Lanes), sizes[source], slot, due);
                    }
                }
            }
        }

        if (clocks > 1)
        {
            new Span<double>(Column(Never + 1), clocks * Stride).CopyTo(new(Column(FirstSlot), clocks * Stride));
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void DrawFresh(TimeSource source, int* lanes, int count, int slot, double* due)
    {
        double* keys = Column(Keys), origins = Column(Origins);
        for (int j = 0; j < count; j++)
        {
            keys[j] = columns[(Bits * Stride) + lanes[j]];
            origins[j] = columns[(Time * Stride) + lanes[j]];
        }

        for (int j = 0; j < count; j += T.Count)
        {
            Variates.Word(T.Load(keys + j), (ulong)slot).Store(keys + j);
        }

        draws.Draw(source, keys, origins, count, Timing.EndOfInstant(job.Table.Horizon));
        for (int j = 0; j < count; j++)
        {
            due[lanes[j]] = keys[j];
        }
    }

    /// <summary>Writes out the lanes that have finished, from the last down, and moves the last live lane into each gap.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Retire()
    {
        (double[]? ends, double[]? causes, double[] causeOf, int moved) = (job.EndTimes, job.Causes, job.Table.Causes, Never * Stride);
        for (int word = (active - 1) / 64; word >= 0; word--)
        {
            ulong finished = 0;
            for (int i = word * 64, end = Math.Min(active, i + 64); i < end; i += T.Count)
            {
                finished |= T.LessMask(T.Load(Column(Mean) + i), T.Of(0)) << i;
            }

            for (finished &= LiveBits(word); finished != 0; finished ^= 1UL << BitOperations.Log2(finished))
            {
                double* lane = columns + (word * 64) + BitOperations.Log2(finished), last = columns + --active;
                int id = (int)((long*)lane)[Id * Stride];
                double time = lane[Time * Stride], cause = causeOf[((long*)lane)[Outcome * Stride]];
                if (causes is null)
                {
                    RecordTotals(lane, id);
                }
                else if (time < ends![id] && !double.IsNaN(cause))
                {
                    (ends[id], causes[id]) = (time, cause);
                }

                for (int offset = Random * Stride; offset < moved; offset += Stride)
                {
                    lane[offset] = last[offset];
                }
            }
        }
    }

    private void RecordTotals(double* lane, int id)
    {
        for (int r = 0; r < rewards && job.EndTotals is not null; r++)
        {
            job.EndTotals[r][id] = lane[(FirstTotal + r) * Stride];
        }
    }

    private void CheckLimits(long step, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        for (int i = 0; i < active; i++)
        {
            if (step - births[((long*)columns)[(Id * Stride) + i]] > mostEvents)
            {
                throw new CutShortException();
            }
        }
    }
}
