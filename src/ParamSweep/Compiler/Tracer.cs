using System.Runtime.InteropServices;
using ParamSweep.Sweeps;

namespace ParamSweep.Compiler;

/// <summary>
/// Records what ordinary C# does with traced values, as the nodes of a kernel program. An operation that is traced
/// twice on the same operands gives the same node.
/// </summary>
internal sealed class Tracer : IDisposable
{
    [ThreadStatic]
    private static Tracer? current;

    /// <summary>The constants and invariants, which every procedure can use.</summary>
    private readonly Dictionary<Signature, Node> shared = [];
    private readonly List<Slot> inputs = [];
    private readonly List<Node> nodes = [];
    private readonly List<double> table = [];
    private Scope scope = null!;

    /// <param name="precision">The width of reals.</param>
    /// <param name="lockstep">Whether rows run side by side in lanes, so that a branch must mask its stores.</param>
    /// <param name="inputCount">How many values each row is given.</param>
    public Tracer(Precision precision, bool lockstep, int inputCount)
    {
        current = this;
        Precision = precision;
        Lockstep = lockstep;
        Inputs = Reals.Of(inputCount, _ => NewInput());
        inputs.AddRange(Inputs.Select(input => input.Node.Slot!));
    }

    public static Tracer Current => current ?? throw new InvalidOperationException("No kernel is being traced.");

    public Precision Precision { get; }

    public bool Lockstep { get; }

    public Reals Inputs { get; }

    /// <summary>All that has been traced so far, in order.</summary>
    public List<Node> Nodes => nodes;

    /// <summary>Null unless rows can be resumed.</summary>
    public Resumption? Resumption { get; set; }

    /// <summary>By each measured series' position, what gives its derivative of some order at a time.</summary>
    public Dictionary<int, Func<Real, int, Real>> Series { get; } = [];

    public List<Slot> Outputs { get; } = [];

    /// <inheritdoc cref="KernelProgram.Deferred"/>
    public List<Block> Deferred { get; } = [];

    /// <summary>For code that asks for the plain value of something traced.</summary>
    public static T NotKnown<T>() => throw new InvalidOperationException("A traced value is not known on the host.");

    public void Dispose() => current = null;

    /// <summary>Traces a row's phases. <paramref name="start"/> returns the variable that ends the row.</summary>
    public KernelProgram Trace(Func<Variable> start, Action attempt, Action review, Action locate, Action finish)
    {
        Variable ended = null!;
        var invariants = new Block(null);
        Block first = Procedure(() =>
        {
            Call(invariants);
            ended = start();
        });
        return new KernelProgram
        {
            Precision = Precision,
            Start = first,
            Attempt = Procedure(attempt),
            Review = Procedure(review),
            Locate = Procedure(locate),
            Finish = Procedure(finish),
            Deferred = Deferred,
            Slots = Scheduler.Arrange(nodes, [.. inputs, .. Outputs], invariants, Lockstep),
            Table = table,
            Size = nodes.Count,
            InputCount = inputs.Count,
            OutputCount = Outputs.Count,
            Ended = ended.Slot,
        };
    }

    /// <summary>Traces a program that takes no steps: its start makes its outputs of its inputs.</summary>
    public KernelProgram TraceWithoutSteps(Action body)
    {
        Variable Start()
        {
            body();
            return new Variable(1);
        }

        return Trace(Start, attempt: () => { }, review: () => { }, locate: () => { }, finish: () => { });
    }

    /// <summary>
    /// Traces a block that shares nothing with its callers but variables, and that runs in every lane.
    /// </summary>
    public Block Procedure(Action body) => Enter(new Scope(new Block(null), outer: null, mask: null), body);

    public void Call(Block procedure, Slot? repeatsWhile = null)
    {
        Place(new Node(Primitive.Call, ValueKind.None) { Body = procedure, RepeatsWhile = repeatsWhile });

        // The procedure may assign any variable.
        for (Scope? outer = scope; outer is not null; outer = outer.Outer)
        {
            outer.Known.Clear();
        }
    }

    /// <summary>Traces a loop. In lanes it goes round until no lane needs it, and its stores are masked.</summary>
    public void Repeat(Func<Flag> body)
    {
        // A procedure runs in every lane, so lanes outside the present branch must be told to sit the loop out.
        var again = new Slot(ValueKind.Real);
        Flag takesPart = Lockstep && scope.Mask is not null ? new Flag(scope.Mask) : true;
        Place(new Node(Primitive.Store, ValueKind.None, Real.If(takesPart, -1, 0).Node) { Slot = again });

        void Turn() => Store(again, Real.If(body(), -1, 0).Node);
        Call(Procedure(() => Flag.When(new Real(Load(again)) < 0, Turn)), repeatsWhile: again);
    }

    /// <summary>Traces a branch. In lanes it runs if any lane needs it, and its stores are masked.</summary>
    public void When(Node condition, Action body)
    {
        if (condition.IsConstant)
        {
            if (condition.Integer != 0)
            {
                body();
            }

            return;
        }

        Node mask = Lockstep && scope.Mask is not null
            ? Apply(Primitive.And, ValueKind.Flag, scope.Mask, condition)
            : Readable(condition);
        Block block = Enter(new Scope(new Block(scope.Block), scope, mask), body);
        Node test = Lockstep && scope.Mask is null ? Unshared(mask) : mask;
        Place(new Node(Primitive.When, ValueKind.None, test) { Body = block });
    }

    /// <summary>Puts numbers where every row can look them up. A position past the last gives the last.</summary>
    public Func<Integer, Real> Table(double[] values)
    {
        int first = CollectionsMarshal.AsSpan(table).IndexOf(values);
        if (first < 0)
        {
            first = table.Count;
            table.AddRange(values);
        }

        return position =>
            new Real(Apply(Primitive.Lookup, ValueKind.Real, (Integer.Min(position, values.Length - 1) + first).Node));
    }

    /// <summary>
    /// Like <see cref="When"/>, but in lanes with no branch: for a short body that nearly always runs.
    /// </summary>
    public void Predicated(Node condition, Action body)
    {
        if (!Lockstep)
        {
            When(condition, body);
            return;
        }

        Node mask = scope.Mask is null ? condition : Apply(Primitive.And, ValueKind.Flag, scope.Mask, condition);
        int order = scope.Block.Order;
        Enter(new Scope(scope.Block, scope, mask), body).Order = order;
    }

    /// <summary>A value that each row is given.</summary>
    public Real NewInput() =>
        new(Record(new Node(Primitive.Load, ValueKind.Real) { Slot = new Slot(ValueKind.Real), IsInvariant = true }));

    /// <summary>Traces two independent pieces of work, so that the processor does them side by side.</summary>
    public void Interleave(Action first, Action second)
    {
        int start = nodes.Count;
        first();
        int middle = nodes.Count;
        second();
        Interleaving.Merge(nodes, [start, middle, nodes.Count]);
    }

    public void Halt() => Place(new Node(Primitive.Halt, ValueKind.None));

    public Node Load(Slot slot)
    {
        if (!scope.Known.TryGetValue(slot, out Node? value))
        {
            // Lanes read it again, since a rare branch is a method of its own, and would have to be passed the value.
            value = (Lockstep ? null : scope.KnownOutside(slot)) ?? PlaceLoad(slot);
            scope.Known[slot] = value;
        }

        return value;
    }

    public void Store(Slot slot, Node value)
    {
        if (scope.Known.GetValueOrDefault(slot) == value)
        {
            return;
        }

        Node stored = value;
        if (Lockstep && scope.Mask is not null)
        {
            // Lanes that are not in the branch keep what they had.
            stored = Apply(Primitive.Select, slot.Kind, scope.Mask, value, PlaceLoad(slot));
        }

        Place(new Node(Primitive.Store, ValueKind.None, stored) { Slot = slot });
        for (Scope? outer = scope; outer is not null; outer = outer.Outer)
        {
            outer.Known.Remove(slot);
        }

        scope.Known[slot] = value;
    }

    public Node Constant(double value)
    {
        var signature = new Signature(Primitive.Constant, ValueKind.Real, BitConverter.DoubleToInt64Bits(value));
        return Share(signature, () => new Node(Primitive.Constant, ValueKind.Real) { Number = value });
    }

    public Node Constant(ValueKind kind, long value)
    {
        var signature = new Signature(Primitive.Constant, kind, value);
        return Share(signature, () => new Node(Primitive.Constant, kind) { Integer = value });
    }

    /// <summary>The node that holds an operation's value: a simpler one, an invariant, or one for each step.</summary>
    public Node Apply(Primitive primitive, ValueKind kind, params Node[] operands)
    {
        if (Folding.Simplify(this, primitive, kind, operands) is { } simpler)
        {
            return simpler;
        }

        if (Array.TrueForAll(operands, operand => operand.IsConstant || operand.IsInvariant))
        {
            return Share(
                Signature.Of(primitive, kind, operands),
                () => Record(new Node(primitive, kind, operands) { IsInvariant = true }));
        }

        return Compute(primitive, kind, Array.ConvertAll(operands, Readable));
    }

    private Node Compute(Primitive primitive, ValueKind kind, params Node[] operands)
    {
        var signature = Signature.Of(primitive, kind, operands);
        if (!scope.Root.Values.TryGetValue(signature, out Node? node))
        {
            node = Record(new Node(primitive, kind, operands));
            scope.Root.Values[signature] = node;
        }

        return node;
    }

    /// <summary>Slots hold numbers only, so an invariant flag is kept as 1 or 0, and compared when read.</summary>
    private Node Readable(Node node) => node is { IsInvariant: true, Kind: ValueKind.Flag }
        ? Compute(Primitive.Less, ValueKind.Flag, Constant(0), Real.If(new Flag(node), 1, 0).Node)
        : node;

    /// <summary>
    /// A copy of a flag that nothing else uses. The branch can then test it in mask registers, and the flags that the
    /// body needs are worked out only if it runs.
    /// </summary>
    private Node Unshared(Node node) => node is { Kind: ValueKind.Flag, IsConstant: false }
        ? Record(new Node(node.Primitive, node.Kind, Array.ConvertAll(node.Operands, Unshared)))
        : node;

    private Node Share(Signature signature, Func<Node> create)
    {
        if (!shared.TryGetValue(signature, out Node? node))
        {
            node = create();
            shared[signature] = node;
        }

        return node;
    }

    private Block Enter(Scope inner, Action body)
    {
        Scope outer = scope;
        scope = inner;
        inner.Block.Order = nodes.Count;
        body();
        scope = outer;
        return inner.Block;
    }

    private Node PlaceLoad(Slot slot) => Place(new Node(Primitive.Load, slot.Kind) { Slot = slot });

    /// <summary>Records a node that belongs in the current block. The scheduler finds a block for the others.</summary>
    private Node Place(Node node)
    {
        node.Home = scope.Block;
        return Record(node);
    }

    private Node Record(Node node)
    {
        if (nodes.Count >= Limits.KernelOperations)
        {
            throw new InputException(
                $"This model's kernel would have over {Limits.KernelOperations:N0} operations.",
                "Use the method rk4, switch lyapunov off, or make the model smaller.");
        }

        node.Order = nodes.Count;
        nodes.Add(node);
        return node;
    }

    /// <summary>What two nodes must have in common to be the same value.</summary>
    private sealed record Signature(
        Primitive Primitive, ValueKind Kind, long Constant, Node? A = null, Node? B = null, Node? C = null)
    {
        public static Signature Of(Primitive primitive, ValueKind kind, Node[] operands) =>
            new(primitive, kind, 0, operands[0], operands.Length > 1 ? operands[1] : null, operands[^1]);
    }

    /// <summary>The block being traced, and what is known in it.</summary>
    private sealed class Scope(Block block, Scope? outer, Node? mask)
    {
        public Block Block => block;

        public Scope? Outer => outer;

        public Scope Root => outer?.Root ?? this;

        /// <summary>The condition under which the block runs; null outside any branch.</summary>
        public Node? Mask => mask;

        /// <summary>The value that each variable is known to hold, which spares loading it again.</summary>
        public Dictionary<Slot, Node> Known { get; } = [];

        /// <summary>In a procedure's outermost scope, every operation that the procedure has traced.</summary>
        public Dictionary<Signature, Node> Values { get; } = [];

        public Node? KnownOutside(Slot slot) => outer?.Known.GetValueOrDefault(slot) ?? outer?.KnownOutside(slot);
    }
}
