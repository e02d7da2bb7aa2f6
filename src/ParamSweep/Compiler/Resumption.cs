using ParamSweep.Compiler.Functions;

namespace ParamSweep.Compiler;

/// <summary>
/// Lets a row that has ended be started again where it left off. All that the row remembers becomes an output, and
/// comes back as an input. A back end sees only a program with more inputs and outputs.
/// </summary>
internal sealed class Resumption
{
    /// <summary>A counter travels in pieces of this many bits, which a single-precision real holds exactly.</summary>
    private const int PieceBits = 16;

    private readonly Tracer tracer;
    private readonly HashSet<Slot> notCarried = [];

    /// <summary>Each real that is handed out, and the input by which it comes back.</summary>
    private readonly List<(Slot Output, Slot Input)> carried = [];
    private readonly List<(Slot Counter, Real[] Pieces)> counters = [];
    private readonly List<Node> restores = [];

    /// <param name="controlCount">How many further inputs the host gives to steer each run of a row.</param>
    public Resumption(Tracer tracer, int controlCount)
    {
        this.tracer = tracer;
        Controls = Reals.Of(controlCount, _ => tracer.NewInput());
    }

    /// <summary>The inputs that steer a run. They follow the sweep's own.</summary>
    public Reals Controls { get; }

    /// <summary>For each number that a row carries, the column that gives it and the one that takes it back.</summary>
    public IReadOnlyList<(int Output, int Input)> Columns { get; private set; } = [];

    /// <summary>Makes something whose variables take their first values again whenever the row is resumed.</summary>
    public static T Afresh<T>(Func<T> make)
    {
        if (Tracer.Current.Resumption is not { } resumption)
        {
            return make();
        }

        List<Slot> older = resumption.AssignedSince(0);
        T made = make();
        resumption.notCarried.UnionWith(resumption.AssignedSince(0).Except(older));
        return made;
    }

    /// <summary>Traces work whose results last only for one step, and so need not be carried.</summary>
    public static void Scratch(Action work)
    {
        int first = Tracer.Current.Nodes.Count;
        work();
        if (Tracer.Current.Resumption is { } resumption)
        {
            resumption.notCarried.UnionWith(resumption.AssignedSince(first));
        }
    }

    /// <summary>Gives every variable that exists so far the value that it had when the row last ended.</summary>
    public void Restore()
    {
        int first = tracer.Nodes.Count;
        foreach (Slot slot in AssignedSince(0).Except(notCarried))
        {
            tracer.Store(slot, slot.Kind == ValueKind.Real ? RestoreReal(slot) : RestoreCounter(slot));
        }

        restores.AddRange(tracer.Nodes.Skip(first).Where(node => node.Primitive == Primitive.Store));
    }

    /// <summary>Hands the counters out. It must be the last thing that is traced.</summary>
    public void Finish()
    {
        foreach ((Slot counter, Real[] pieces) in counters)
        {
            var value = new Integer(tracer.Load(counter));
            for (int k = 0; k < pieces.Length; k++)
            {
                Integer shifted = k == 0 ? value : value >>> (k * PieceBits);
                Variable piece = Variable.Output((shifted & ((1 << PieceBits) - 1)).ToReal);
                carried.Add((piece.Slot, pieces[k].Node.Slot!));
            }
        }

        HashSet<Node> needless = [.. restores.Where(store => notCarried.Contains(store.Slot!))];
        tracer.Nodes.RemoveAll(needless.Contains);
    }

    /// <summary>Numbers a program's slots anew, so that those which are carried count as inputs and outputs.</summary>
    public KernelProgram Expose(KernelProgram program)
    {
        // The scheduler has dropped every variable that nothing reads, and with it the input that would restore it.
        (Slot Output, Slot Input)[] live = [.. carried.Where(pair => pair.Input.Index >= 0)];
        Slot[] inputs =
        [
            .. program.Slots.Take(program.InputCount),
            .. Controls.Select(control => control.Node.Slot!),
            .. live.Select(pair => pair.Input),
        ];
        IEnumerable<Slot> ownOutputs = program.Slots.Skip(program.InputCount).Take(program.OutputCount);
        Slot[] outputs = [.. ownOutputs.Union(live.Select(pair => pair.Output))];
        Slot[] slots = [.. inputs.Union(outputs).Union(program.Slots)];
        for (int i = 0; i < slots.Length; i++)
        {
            slots[i].Index = i;
        }

        Columns = [.. live.Select(pair => (pair.Output.Index, pair.Input.Index))];
        return program with { Slots = slots, InputCount = inputs.Length, OutputCount = outputs.Length };
    }

    private List<Slot> AssignedSince(int firstNode) =>
    [
        .. tracer.Nodes.Skip(firstNode)
            .Where(node => node.Primitive == Primitive.Store)
            .Select(store => store.Slot!)
            .Distinct(),
    ];

    private Node RestoreReal(Slot slot)
    {
        Real input = tracer.NewInput();
        carried.Add((slot, input.Node.Slot!));
        return input.Node;
    }

    private Node RestoreCounter(Slot slot)
    {
        Real[] pieces = [.. Reals.Of(NumberFormat.Current.Bits / PieceBits, _ => tracer.NewInput())];
        counters.Add((slot, pieces));
        Integer value = Floats.ToInteger(pieces[0]);
        for (int k = 1; k < pieces.Length; k++)
        {
            value |= Floats.ToInteger(pieces[k]) << (k * PieceBits);
        }

        return value.Node;
    }
}
