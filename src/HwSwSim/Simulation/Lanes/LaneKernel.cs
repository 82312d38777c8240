using System.Numerics;
using System.Runtime.CompilerServices;
using HwSwSim.Events;
using HwSwSim.Simulation.Random;
using HwSwSim.Vectors;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace HwSwSim.Simulation.Lanes;

/// <summary>
/// The tuned engine. Hundreds of trajectories advance together by Gillespie's direct method, one pass over all of them
/// for each phase of a step. A lane's numbers depend only on its own trajectory, so neither the width nor the order of
/// lanes shows in a result.
/// </summary>
/// <remarks>
/// Pointers are unchecked. Lanes below <c>active</c> always hold a row of the job's table and a trajectory below its
/// count; vector passes may touch up to one vector beyond them, which every column has room for and whose offsets are
/// set to the first cell.
/// </remarks>
internal sealed unsafe class LaneKernel<T> : ILaneKernel
    where T : unmanaged, IVector<T>
{
    private const int Lanes = 384;

    /// <summary>Between columns. It leaves room for one vector, and keeps columns from sharing cache sets.</summary>
    private const int Stride = Lanes + 24;

    // Columns that do not outlive a step come first. The rest, from Random on, move with their lane.
    // Offset is that of a lane's alias cell until it has jumped, and then that of its outcome.
    // Before holds the time before the step until rewards are earned, and then a slot's delay.
    private const int Bits = 0,
        Before = 1,
        Offset = 2,
        Source = 3,
        Keys = 4,
        Origins = 5,
        PackedBits = 6,
        PackedTime = 7,
        PackedSource = 8;
    private const int Random = 9,
        Time = 13,
        Stop = 14,
        Mean = 15,
        Row = 16,
        Id = 17,
        FirstSlot = 18;

    private readonly Buffer64 memory;
    private readonly double* columns;
    private readonly BulkDraws<T> draws = new(ITrajectorySource.Chunk);
    private readonly Race<T> race;
    private readonly long mostEvents;
    private readonly long[] births = new long[ITrajectorySource.Chunk];
    private readonly int[] nextStops = new int[ITrajectorySource.Chunk];
    private readonly ulong[] marks = new ulong[Lanes / 64];
    private LaneJob job = null!;
    private int active,
        slots,
        rewards;

    public LaneKernel(int mostSlots, int mostRewards, long mostEvents)
    {
        memory = new((FirstSlot + (2 * mostSlots) + mostRewards) * Stride);
        columns = memory.Start;
        (race, this.mostEvents) = (new(draws), mostEvents);
    }

    public long Run(RacePlan plan, StreamFamily streams, long first, int count, double[] times, double[] causes) =>
        race.Run(plan, streams, first, count, times, causes);

    public long Run(LaneJob next, long first, int count, CancellationToken cancellation)
    {
        (job, active, slots, rewards) = (next, 0, next.Table.Slots, next.Table.Earnings.Length);
        long events = job.Table.Entry.Row == job.Table.StartRow ? -count : 0;
        for (long step = 0, started = 0; active > 0 || started < count; step++)
        {
            if (active <= Lanes / 2 && started < count)
            {
                started += Refill(first, (int)started, (int)Math.Min(count - started, Lanes - active), step);
            }

            Draw();
            Wait();
            events += active - PassStops();
            Jump();
            for (int r = 0; r < rewards; r++)
            {
                Earn(r);
            }

            for (int slot = 0; slot < slots; slot++)
            {
                SetClock(slot);
            }

            new Span<double>(Column(Scratch), slots * Stride).CopyTo(new(Column(FirstSlot), slots * Stride));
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

    /// <summary>The slots' new times, while the old ones are still being read.</summary>
    private int Scratch => FirstTotal + rewards;

    private double* Column(int number) => columns + (number * Stride);

    [MethodImpl(AggressiveOptimization)]
    private int Refill(long first, int started, int count, long step)
    {
        (StreamFamily streams, Landing entry) = (job.Streams, job.Table.Entry);
        T laneSteps = StreamFamily.LaneSteps<T>();
        double* lane = columns + active;
        for (int i = 0; i < count; i += T.Count)
        {
            Xoshiro<T>
                .FromKey(streams.Keys(first + started + i, laneSteps))
                .Store(lane + (Random * Stride) + i, Stride);
            T.Of(0).Store(lane + (Time * Stride) + i);
            T.Of(entry.MeanStay).Store(lane + (Mean * Stride) + i);
            T.OfBits((ulong)entry.Row).Store(lane + (Row * Stride) + i);
        }

        for (int column = FirstSlot; column < Scratch; column++)
        {
            new Span<double>(Column(column) + active, count).Fill(column < FirstTotal ? double.PositiveInfinity : 0);
        }

        (double stop, double[]? ends) = (
            Math.Min(Timing.EndOfInstant(job.Stops.Length > 0 ? job.Stops[0] : job.Table.Horizon), Limits.EndOfTime),
            job.EndTimes
        );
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

    /// <summary>
    /// Two words for each lane. Passes are kept short, because the processor overlaps only a few long chains of
    /// dependent steps.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private void Draw()
    {
        for (double* lane = columns, end = lane + active; lane < end; lane += T.Count)
        {
            var random = Xoshiro<T>.Load(lane + (Random * Stride), Stride);
            VectorMath.Reduce(Variates.Uniform(random.Next()), out T exponent, out T argument);
            exponent.Store(lane + (Keys * Stride));
            argument.Store(lane + (Origins * Stride));
            random.Next().Store(lane + (Bits * Stride));
            random.Store(lane + (Random * Stride), Stride);
        }
    }

    /// <summary>
    /// Finds each lane's next time, moves it to the row of whatever comes first, and marks it if that is past its stop.
    /// </summary>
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
                T logUniform = VectorMath.Log(T.Load(lane + (Keys * Stride)), T.Load(lane + (Origins * Stride)));
                T now = T.Load(lane + (Time * Stride)),
                    next = T.Fma(logUniform, T.Load(lane + (Mean * Stride)) ^ T.Of(-0.0), now);
                T bits = T.Load(lane + (Bits * Stride)),
                    row = T.Load(lane + (Row * Stride));
                if (clocks > 0)
                {
                    T winner = T.OfBits(0);
                    for (int slot = 0; slot < clocks; slot++)
                    {
                        T due = T.Load(lane + ((FirstSlot + slot) * Stride));
                        winner = T.IfLess(due, next, T.OfBits(((ulong)slot + 1) << columnBits), winner);
                        next = T.IfLess(due, next, due, next);
                    }

                    row = T.AddBits(row, winner);
                }

                (T.AddBits(row, bits >>> (64 - columnBits)) << 2).Store(lane + (Offset * Stride));
                now.Store(lane + (Before * Stride));
                next.Store(lane + (Time * Stride));
                past |= T.LessMask(T.Load(lane + (Stop * Stride)), next) << i;
            }

            marks[word] = count - (word * 64) >= 64 ? past : past & ((1UL << count) - 1);
        }

        T.OfBits(0).Store(Column(Offset) + count);
    }

    /// <summary>
    /// Reads the marked lanes at each stop that they pass. Returns how many had no stop left, and so take no step.
    /// </summary>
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
                    ((long*)lane)[Offset * Stride] = job.Table.EndRow << 2;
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
                job.TotalsAtStops[stop][r]?[id] =
                    lane[(FirstTotal + r) * Stride]
                    + (job.Table.StateRates[r][state] * (job.Stops[stop] - lane[Before * Stride]));
            }
        }

        return false;
    }

    /// <summary>
    /// The alias step: the top bits have picked a cell of the row, and the rest pick one of its two outcomes.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private void Jump()
    {
        (int count, int columnBits) = (active, job.Table.ColumnBits);
        fixed (AliasCell* cells = job.Table.Cells)
        {
            for (double* lane = columns, end = lane + count; lane < end; lane += T.Count)
            {
                T.Gather(
                    (double*)cells,
                    (long*)lane + (Offset * Stride),
                    out T threshold,
                    out T ownStay,
                    out T aliasStay,
                    out T rows
                );
                T rest = (T.Load(lane + (Bits * Stride)) << columnBits) >>> 2,
                    outcome = T.Load(lane + (Offset * Stride)) << 1;
                T.IfLess(rest, threshold, ownStay, aliasStay).Store(lane + (Mean * Stride));
                T.IfLess(rest, threshold, rows & T.OfBits(uint.MaxValue), rows >>> 32).Store(lane + (Row * Stride));
                T.IfLess(rest, threshold, outcome, outcome | T.OfBits(4)).Store(lane + (Offset * Stride));
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void Earn(int reward)
    {
        int total = (FirstTotal + reward) * Stride;
        fixed (Earning* earnings = job.Table.Earnings[reward])
        {
            for (double* lane = columns, end = lane + active; lane < end; lane += T.Count)
            {
                T.Gather((double*)earnings, (long*)lane + (Offset * Stride), out T rate, out T amount, out _, out _);
                (
                    T.Fma(rate, T.Load(lane + (Time * Stride)) - T.Load(lane + (Before * Stride)), amount)
                    + T.Load(lane + total)
                ).Store(lane + total);
            }
        }
    }

    /// <summary>
    /// Gives a slot its new time: that of a clock which is carried on, or a delay that is fixed or drawn.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private void SetClock(int slot)
    {
        double* end = columns + active;
        (int clocks, int due) = (slots, (Scratch + slot) * Stride);
        fixed (SlotPlan* plans = job.Table.Plans[slot])
        {
            for (double* lane = columns; lane < end; lane += T.Count)
            {
                T.Gather((double*)plans, (long*)lane + (Offset * Stride), out T from, out T source, out T delay, out _);
                from.Store(lane + due);
                source.Store(lane + (Source * Stride));
                delay.Store(lane + (Before * Stride));
            }
        }

        T.Of(0).Store(end + (Source * Stride));
        if (job.Table.Sources.Length > 1)
        {
            DrawDelays(slot);
        }

        for (double* lane = columns; lane < end; lane += T.Count)
        {
            T time = T.Load(lane + (Time * Stride)) + T.Load(lane + (Before * Stride)),
                from = T.Load(lane + due),
                old = T.Of(clocks);
            for (int column = FirstSlot + clocks - 1; column >= FirstSlot; column--, old -= T.Of(1))
            {
                time = T.IfLess(from, old, T.Load(lane + (column * Stride)), time);
            }

            time.Store(lane + due);
        }
    }

    /// <summary>
    /// Packs the lanes that need any draw, so that each source's passes are short, and spreads the delays back.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private void DrawDelays(int slot)
    {
        double* end = columns + active,
            packed = Column(PackedBits);
        int needed = 0;
        for (double* lane = columns; lane < end; lane += T.Count)
        {
            T source = T.Load(lane + (Source * Stride));
            T.PackIfLess(T.Of(0), source, T.Load(lane + (Bits * Stride)), packed + needed);
            T.PackIfLess(
                T.Of(0),
                source,
                T.Load(lane + (Time * Stride)),
                packed + ((PackedTime - PackedBits) * Stride) + needed
            );
            needed += T.PackIfLess(T.Of(0), source, source, packed + ((PackedSource - PackedBits) * Stride) + needed);
        }

        T.Of(0).Store(Column(PackedSource) + needed);
        for (int j = 0; j < needed; j += T.Count)
        {
            Variates.Word(T.Load(packed + j), (ulong)slot).Store(packed + j);
        }

        for (int source = 1; source < job.Table.Sources.Length; source++)
        {
            DrawFrom(source, needed);
        }

        for (double* lane = columns; lane < end; lane += T.Count)
        {
            T.UnpackIfLess(T.Of(0), T.Load(lane + (Source * Stride)), ref packed, T.Load(lane + (Before * Stride)))
                .Store(lane + (Before * Stride));
        }
    }

    /// <summary>Replaces the keys of the packed lanes that need one source by its delays, drawn in bulk.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void DrawFrom(int number, int count)
    {
        double* keys = Column(Keys),
            origins = Column(Origins),
            end = columns + count;
        TimeSource source = job.Table.Sources[number];

        // Equal numbers leave no bit set under exclusive or.
        T wanted = T.Of(number),
            same = T.Of(double.Epsilon);
        int needed = 0;
        for (double* lane = columns; lane < end; lane += T.Count)
        {
            needed += T.PackIfLess(
                T.Load(lane + (PackedSource * Stride)) ^ wanted,
                same,
                T.Load(lane + (PackedBits * Stride)),
                keys + needed
            );
        }

        if (needed == 0)
        {
            return;
        }

        for (double* lane = columns, target = origins; lane < end && source.Envelope is not null; lane += T.Count)
        {
            target += T.PackIfLess(
                T.Load(lane + (PackedSource * Stride)) ^ wanted,
                same,
                T.Load(lane + (PackedTime * Stride)),
                target
            );
        }

        draws.Draw(source, keys, origins, needed, Timing.EndOfInstant(job.Table.Horizon));
        (wanted, same) = (T.Of(number), T.Of(double.Epsilon));
        for (double* lane = columns; lane < end; lane += T.Count)
        {
            T.UnpackIfLess(
                    T.Load(lane + (PackedSource * Stride)) ^ wanted,
                    same,
                    ref keys,
                    T.Load(lane + (PackedBits * Stride))
                )
                .Store(lane + (PackedBits * Stride));
        }
    }

    /// <summary>Writes out the lanes that have finished, and closes the gaps.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Retire()
    {
        (int count, int first, int kept) = (active, 0, 0);
        T.Of(0).Store(Column(Mean) + count);
        while (first < count && T.LessMask(T.Load(Column(Mean) + first), T.Of(0)) == 0)
        {
            first += T.Count;
        }

        if (first >= count)
        {
            return;
        }

        int finished = Collect(Id, first, Column(Keys));
        if (job.Causes is not null)
        {
            Collect(Time, first, Column(Origins));
            Collect(Offset, first, Column(Source));
            RecordFailures((long*)Column(Keys), Column(Origins), (long*)Column(Source), finished);
        }

        for (int r = 0; r < rewards && job.EndTotals is not null; r++)
        {
            Collect(FirstTotal + r, first, Column(Origins));
            for (int j = 0; j < finished; j++)
            {
                job.EndTotals[r][((long*)Column(Keys))[j]] = Column(Origins)[j];
            }
        }

        for (
            double* lane = columns + first, end = columns + count, target = lane;
            lane < end;
            lane += T.Count, target += kept
        )
        {
            T stay = T.Load(lane + (Mean * Stride));
            for (int column = Random * Stride, last = Scratch * Stride; column < last; column += Stride)
            {
                kept = T.PackIfLess(T.Of(-0.5), stay, T.Load(lane + column), target + column);
            }
        }

        active -= finished;
    }

    /// <summary>Packs one column of the finished lanes.</summary>
    [MethodImpl(AggressiveOptimization)]
    private int Collect(int column, int first, double* target)
    {
        int count = 0;
        for (double* lane = columns + first, end = columns + active; lane < end; lane += T.Count)
        {
            count += T.PackIfLess(
                T.Load(lane + (Mean * Stride)),
                T.Of(0),
                T.Load(lane + (column * Stride)),
                target + count
            );
        }

        return count;
    }

    /// <summary>
    /// Whether a lane failed first is a coin toss, so one that did not writes to a spare place instead of branching.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private void RecordFailures(long* ids, double* times, long* outcomes, int count)
    {
        fixed (
            double* ends = job.EndTimes,
                causes = job.Causes,
                causeOf = job.Table.Causes
        )
        {
            long spare = job.EndTimes!.Length - 1;
            for (int j = 0; j < count; j++)
            {
                double cause = causeOf[outcomes[j] >> 2];
                long place = spare + ((ids[j] - spare) * Unsafe.BitCast<bool, byte>(cause > LaneTable.Survives));
                (ends[place], causes[place]) = (times[j], cause);
            }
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
