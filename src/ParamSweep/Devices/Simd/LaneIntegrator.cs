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
    private const int Slice = 4 << 20;

    private readonly KernelProgram program;
    private readonly VectorCompiler code;
    private readonly int lanes;
    private readonly int slice;
    private readonly int groupLength;
    private readonly int endedOffset;
    private readonly int[] rows;
    private readonly T* memory;
    private readonly nint scratch;
    private readonly nint constants;
    private double[][] columns = [];
    private int count;
    private int started;
    private int entered;
    private int exited;

    public LaneIntegrator(KernelProgram program, VectorCompiler code, VectorApi api)
    {
        (this.program, this.code, lanes) = (program, code, api.Lanes);
        slice = 1 + Slice / (program.Attempt.Size + program.Review.Nodes.Count);
        (groupLength, endedOffset) = (code.Layout.GroupBytes / sizeof(T), Place(program.Ended.Index));
        rows = new int[(Exit + 1) * lanes];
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
        (this.columns, count, started, entered, exited) = (columns, rows.Length, 0, lanes, 0);
        Array.Fill(this.rows, Idle);
        int active = Groups;
        while (true)
        {
            for (int group = active - 1; group >= 0; group--)
            {
                if (!Refill(group) && group < --active)
                {
                    MoveGroup(active, group);
                }
            }

            if (active == 0)
            {
                break;
            }

            token.ThrowIfCancellationRequested();
            Step(active, slice);
        }

        Finish(Exit, exited);
    }

    public void Follow(double[] inputs, Func<Func<Slot, double>, bool> see)
    {
        (columns, count, started) = ([.. inputs.Select(input => new[] { input })], 1, 0);
        Func<Slot, double> read = slot => double.CreateTruncating(memory[Place(slot.Index)]);
        Start(0);
        code.Locate((nint)memory, scratch, constants);
        while (see(read) && !HasEnded(0, 0))
        {
            Step(groups: 1, steps: 1);
            code.Locate((nint)memory, scratch, constants);
        }
    }

    private void Step(int groups, int steps)
    {
        *(VectorLoop.Orders*)scratch = new VectorLoop.Orders((nint)memory, (nint)Group(groups - 1), groups, steps);
        code.Step((nint)memory, scratch, constants);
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

        // With a fixed step, whole groups end together and nothing need be moved.
        if (ended == lanes && !own.Contains(Idle))
        {
            Finish(group, lanes);
        }

        if (started < count && !own.ContainsAnyExcept(Idle))
        {
            Start(group);
            ended = CountEnded(group);
        }

        if (ended == 0 && !own.Contains(Idle))
        {
            return true;
        }

        for (int lane = 0; lane < lanes; lane++)
        {
            while (own[lane] == Idle ? Enter(group, lane) : HasEnded(group, lane))
            {
                if (HasEnded(group, lane))
                {
                    MoveLane(group, lane, Exit, exited++);
                    exited = exited == lanes ? Finish(Exit, lanes) : exited;
                }
            }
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

    private bool Enter(int group, int lane)
    {
        if (entered == lanes && started < count)
        {
            Start(Entry);
            entered = 0;
        }

        if (entered == lanes || rows[Entry * lanes + entered] == Idle)
        {
            return false;
        }

        MoveLane(Entry, entered++, group, lane);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Start(int group)
    {
        for (int lane = 0; lane < lanes; lane++)
        {
            rows[group * lanes + lane] = started < count ? started++ : Idle;
            for (int input = 0; input < program.InputCount; input++)
            {
                Group(group)[Place(input) + lane] = T.CreateTruncating(columns[input][started - 1]);
            }
        }

        code.Start((nint)Group(group), scratch, constants);
    }

    /// <summary>
    /// Finishes a group's first lanes and hands over their outputs. Returns the rows left in it: none.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Finish(int group, int used)
    {
        T* slots = Group(group);
        Span<int> own = rows.AsSpan(group * lanes, used);
        code.Locate((nint)slots, scratch, constants);
        code.Finish((nint)slots, scratch, constants);
        for (int slot = program.InputCount; slot < columns.Length; slot++)
        {
            double[] column = columns[slot];
            T* values = slots + Place(slot);
            for (int lane = 0; lane < own.Length; lane++)
            {
                column[own[lane]] = double.CreateTruncating(values[lane]);
            }
        }

        own.Fill(Idle);
        return 0;
    }

    private void MoveGroup(int from, int to)
    {
        new Span<T>(Group(from), groupLength).CopyTo(new Span<T>(Group(to), groupLength));
        Array.Copy(rows, from * lanes, rows, to * lanes, lanes);
    }

    private void MoveLane(int from, int fromLane, int to, int toLane)
    {
        CopyLane(from, fromLane, to, toLane);
        (rows[to * lanes + toLane], rows[from * lanes + fromLane]) = (rows[from * lanes + fromLane], Idle);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyLane(int from, int fromLane, int to, int toLane)
    {
        T* source = Group(from) + fromLane;
        T* target = Group(to) + toLane;
        for (int i = 0, end = code.Layout.UsedBytes / sizeof(T), stride = lanes; i < end; i += stride)
        {
            target[i] = source[i];
        }
    }
}
