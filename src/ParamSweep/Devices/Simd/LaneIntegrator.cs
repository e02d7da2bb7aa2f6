using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ParamSweep.Compiler;

namespace ParamSweep.Devices.Simd;

/// <summary>
/// Keeps one core's lanes full. Rows start in an entry group and finish in an exit group, a vector at a time; in
/// between, a row that ends gives its lane to the next at once, so that slow rows hold up no others.
/// </summary>
internal sealed unsafe class LaneIntegrator<T> : IFollower
    where T : unmanaged, INumberBase<T>
{
    /// <summary>Groups in flight: enough to hide a step's latency, few enough to stay in the first cache.</summary>
    public const int Groups = 6;

    private const int Entry = Groups;
    private const int Exit = Groups + 1;
    private const int Idle = -1;

    /// <summary>Operations on each group between looks at the cancellation token: a few milliseconds' worth.</summary>
    private const int OperationsPerSlice = 4 << 20;

    /// <summary>
    /// Where rows are better kept in step, a lane waits this share of its row's steps for its neighbours to end too.
    /// </summary>
    private const double Patience = 0.125;

    private const long NotWaiting = long.MaxValue;

    private readonly KernelProgram program;
    private readonly VectorCompiler code;
    private readonly LaneTransfer<T> transfer;
    private readonly int lanes;
    private readonly int stepsPerSlice;
    private readonly int groupLength;
    private readonly int endedOffset;

    /// <summary>The row in each lane of each group, or <see cref="Idle"/>.</summary>
    private readonly int[] rows;
    private readonly T* memory;
    private readonly nint scratch;
    private readonly nint constants;

    // For each group, the step at which it last took in rows, and that at which its idle lanes stop waiting.
    private readonly long[] filledAt = new long[Groups];
    private readonly long[] waitsUntil = new long[Groups];
    private long stepsTaken;
    private double[][] columns = [];
    private int rowCount;
    private int rowsStarted;

    // How many lanes of the entry group have been emptied, and how many of the exit group filled.
    private int entered;
    private int exited;

    public LaneIntegrator(KernelProgram program, VectorCompiler code, VectorApi api)
    {
        this.program = program;
        this.code = code;
        lanes = api.Lanes;
        transfer = new LaneTransfer<T>(program, code.Layout, lanes);
        stepsPerSlice = 1 + OperationsPerSlice / (1 + program.Attempt.Size + program.Review.Nodes.Count);
        groupLength = code.Layout.GroupBytes / sizeof(T);
        endedOffset = program.HasSteps ? Place(program.Ended.Index) : 0;
        rows = new int[(Exit + 1) * lanes];

        // One allocation holds the groups, then the scratch memory, then the constants.
        long[] table = [.. code.Constants];
        nuint bytes = (nuint)(((Exit + 1) * groupLength + table.Length) * sizeof(T) + code.ScratchBytes);
        memory = (T*)NativeMemory.AlignedAlloc(bytes, 64);
        NativeMemory.Clear(memory, bytes);
        scratch = (nint)Group(Exit + 1);
        constants = scratch + code.ScratchBytes;
        for (int i = 0; i < table.Length; i++)
        {
            ((T*)constants)[i] = sizeof(T) == 4
                ? Unsafe.BitCast<int, T>((int)table[i])
                : Unsafe.BitCast<long, T>(table[i]);
        }
    }

    public void Dispose() => NativeMemory.AlignedFree(memory);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(double[][] columns, ReadOnlySpan<long> rows, CancellationToken token)
    {
        this.columns = columns;
        rowCount = rows.Length;
        rowsStarted = 0;
        if (program.HasSteps)
        {
            RunSteps(token);
            return;
        }

        while (rowsStarted < rowCount)
        {
            int used = Math.Min(lanes, rowCount - rowsStarted);
            Start(0);
            Finish(0, used);
        }
    }

    public void Follow(double[] inputs, Func<Func<Slot, double>, bool> see)
    {
        columns = [.. inputs.Select(input => new[] { input })];
        rowCount = 1;
        rowsStarted = 0;
        Func<Slot, double> read = slot => double.CreateTruncating(memory[Place(slot.Index)]);
        Start(0);
        code.Locate((nint)memory, scratch, constants);
        while (see(read) && !HasEnded(0, 0))
        {
            Step(groups: 1, steps: 1);
            code.Locate((nint)memory, scratch, constants);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunSteps(CancellationToken token)
    {
        entered = lanes;
        exited = 0;
        Array.Fill(rows, Idle);
        Array.Fill(waitsUntil, NotWaiting);
        int active = Groups;
        while (true)
        {
            for (int group = active - 1; group >= 0; group--)
            {
                if (Refill(group))
                {
                    continue;
                }

                // The last active group takes the place of one that has run out of rows.
                active--;
                if (group < active)
                {
                    MoveGroup(active, group);
                }
            }

            if (active == 0)
            {
                break;
            }

            token.ThrowIfCancellationRequested();
            Step(active, StepsUntilNextLook(active));
        }

        Finish(Exit, exited);
    }

    private void Step(int groups, int steps)
    {
        *(VectorLoop.Orders*)scratch = new VectorLoop.Orders((nint)memory, (nint)Group(groups - 1), groups, steps);
        code.Step((nint)memory, scratch, constants);
        stepsTaken += steps - ((VectorLoop.Orders*)scratch)->Steps;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int StepsUntilNextLook(int groups)
    {
        long steps = stepsPerSlice;
        for (int group = 0; group < groups; group++)
        {
            steps = Math.Min(steps, waitsUntil[group] - stepsTaken);
        }

        return (int)Math.Max(steps, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T* Group(int group) => memory + group * groupLength;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Place(int slot) => code.Layout[slot] / sizeof(T);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasEnded(int group, int lane) => !T.IsZero(Group(group)[endedOffset + lane]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int CountEnded(int group)
    {
        int ended = 0;
        foreach (T reason in new Span<T>(Group(group) + endedOffset, lanes))
        {
            ended += T.IsZero(reason) ? 0 : 1;
        }

        return ended;
    }

    /// <summary>Leaves a running row, or a copy of one, in every lane. False if the group has no rows left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Refill(int group)
    {
        Span<int> own = rows.AsSpan(group * lanes, lanes);
        int ended = CountEnded(group);
        if (ended == 0 && stepsTaken < waitsUntil[group] && own.ContainsAnyExcept(Idle))
        {
            return true;
        }

        // Where a whole group ends together, as it does with a fixed step, nothing need be moved.
        if (ended == lanes && !own.Contains(Idle))
        {
            Finish(group, lanes);
        }

        RetireEnded(group);
        if (!WaitsForNeighbours(group))
        {
            TakeInRows(group);
        }

        int running = own.IndexOfAnyExcept(Idle);
        for (int lane = 0; running >= 0 && lane < lanes; lane++)
        {
            if (own[lane] == Idle && HasEnded(group, lane))
            {
                CopyLane(group, running, group, lane);
            }
        }

        return running >= 0;
    }

    /// <summary>Moves a group's ended rows to the exit group. Says whether there were any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool RetireEnded(int group)
    {
        bool anyEnded = false;
        for (int lane = 0; lane < lanes; lane++)
        {
            if (rows[group * lanes + lane] != Idle && HasEnded(group, lane))
            {
                anyEnded = true;
                MoveLane(group, lane, Exit, exited++);
                if (exited == lanes)
                {
                    Finish(Exit, lanes);
                    exited = 0;
                }
            }
        }

        return anyEnded;
    }

    /// <summary>
    /// Neighbouring rows that start together turn together, so one pass of the observers serves them all.
    /// </summary>
    private bool WaitsForNeighbours(int group)
    {
        if (!program.PrefersRowsInStep || !rows.AsSpan(group * lanes, lanes).ContainsAnyExcept(Idle))
        {
            return false;
        }

        if (waitsUntil[group] == NotWaiting)
        {
            waitsUntil[group] = stepsTaken + (long)(Patience * (stepsTaken - filledAt[group]));
        }

        return stepsTaken < waitsUntil[group];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeInRows(int group)
    {
        Span<int> own = rows.AsSpan(group * lanes, lanes);
        filledAt[group] = stepsTaken;
        waitsUntil[group] = NotWaiting;

        // A row may end at its very start, and must then give its lane up again.
        do
        {
            if (rowsStarted < rowCount && !own.ContainsAnyExcept(Idle))
            {
                Start(group);
            }

            for (int lane = 0; lane < lanes; lane++)
            {
                if (own[lane] == Idle)
                {
                    Enter(group, lane);
                }
            }
        }
        while (RetireEnded(group));
    }

    /// <summary>Gives a lane the next row of the entry group, if any row is left.</summary>
    private void Enter(int group, int lane)
    {
        if (entered == lanes && rowsStarted < rowCount)
        {
            Start(Entry);
            entered = 0;
        }

        if (entered < lanes && rows[Entry * lanes + entered] != Idle)
        {
            MoveLane(Entry, entered++, group, lane);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Start(int group)
    {
        int first = rowsStarted;
        int used = Math.Min(lanes, rowCount - first);
        rowsStarted += used;
        for (int lane = 0; lane < lanes; lane++)
        {
            rows[group * lanes + lane] = lane < used ? first + lane : Idle;
        }

        transfer.Load(columns, first, used, Group(group));
        code.Start((nint)Group(group), scratch, constants);
    }

    /// <summary>Finishes a group's first lanes, hands over their outputs, and leaves them idle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Finish(int group, int used)
    {
        T* slots = Group(group);
        Span<int> own = rows.AsSpan(group * lanes, used);
        code.Locate((nint)slots, scratch, constants);
        code.Finish((nint)slots, scratch, constants);
        transfer.Store(slots, own, columns);
        own.Fill(Idle);
    }

    private void MoveGroup(int from, int to)
    {
        new Span<T>(Group(from), groupLength).CopyTo(new Span<T>(Group(to), groupLength));
        Array.Copy(rows, from * lanes, rows, to * lanes, lanes);
        filledAt[to] = filledAt[from];
        waitsUntil[to] = waitsUntil[from];
    }

    private void MoveLane(int from, int fromLane, int to, int toLane)
    {
        CopyLane(from, fromLane, to, toLane);
        rows[to * lanes + toLane] = rows[from * lanes + fromLane];
        rows[from * lanes + fromLane] = Idle;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyLane(int from, int fromLane, int to, int toLane)
    {
        T* source = Group(from) + fromLane;
        T* target = Group(to) + toLane;
        int end = code.Layout.UsedBytes / sizeof(T);
        int stride = lanes;
        for (int i = 0; i < end; i += stride)
        {
            target[i] = source[i];
        }
    }
}
