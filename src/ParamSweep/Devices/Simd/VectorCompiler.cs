using System.Reflection.Emit;
using ParamSweep.Compiler;

namespace ParamSweep.Devices.Simd;

/// <summary>Runs a phase for the group of lanes whose slots are at the given address.</summary>
internal delegate void Phase(nint group, nint scratch, nint constants);

/// <summary>
/// Compiles a program to vector methods. Rare branches get methods of their own, so that they take no registers from
/// the inner loop, and long blocks are split, since the JIT stops optimising long methods. Values that pass between
/// methods go through scratch memory.
/// </summary>
internal sealed class VectorCompiler
{
    /// <summary>Nodes in a method. The JIT gives up at about three times this.</summary>
    private const int LongestMethod = 700;

    /// <summary>A branch of the inner loop with more nodes than this is moved out of it.</summary>
    private const int LongestHotBranch = 12;

    private readonly Dictionary<Block, List<Part>> split = [];
    private readonly Dictionary<Node, Part> owners = [];
    private readonly Dictionary<Node, int> scratch = [];
    private readonly HashSet<Node> shared = [];
    private readonly HashSet<Node> outliving = [];
    private readonly Dictionary<long, int> constants = [];
    private readonly VectorApi api;
    private readonly long[] table;

    public VectorCompiler(KernelProgram program, VectorApi api)
    {
        this.api = api;
        table = [.. program.Table.Select(api.Format.BitsOf)];
        Layout = new SlotLayout(program, api.Bytes);

        // Every method is planned before any is emitted, since each must know which of its values others use.
        var loop = new Part(caller: null);

        // The loop has room for two phases, and the attempt may take what the review leaves.
        int spare = Math.Max(LongestMethod - program.Review.Nodes.Count, 0);
        Plan(program.Attempt, loop, LongestMethod + spare, hot: true);
        Plan(program.Review, loop, LongestMethod, hot: true);
        Part start = PlanPhase(program.Start);
        Part locate = PlanPhase(program.Locate);
        Part finish = PlanPhase(program.Finish);

        foreach (Part part in split.Values.SelectMany(parts => parts))
        {
            Emit(part.Method, emitter => emitter.Method(part.Nodes));
        }

        Start = CompilePhase(program.Start, start);
        Locate = CompilePhase(program.Locate, locate);
        Finish = CompilePhase(program.Finish, finish);
        Step = new VectorLoop(program, this, api).Compile();
    }

    public SlotLayout Layout { get; }

    public Phase Start { get; }

    public Phase Step { get; }

    public Phase Locate { get; }

    public Phase Finish { get; }

    public int ScratchBytes => VectorLoop.Orders.Bytes + scratch.Count * api.Bytes;

    /// <summary>The bits of the program's table, then of each constant, in the order of their offsets.</summary>
    public IEnumerable<long> Constants => table.Concat(constants.OrderBy(pair => pair.Value).Select(pair => pair.Key));

    public List<Part>? PartsOf(Block block) => split.GetValueOrDefault(block);

    /// <summary>Whether a value is used in a method other than its own.</summary>
    public bool IsShared(Node node) => shared.Contains(node);

    /// <summary>Whether a value is used after its method has returned.</summary>
    public bool OutlivesMethod(Node node) => outliving.Contains(node);

    /// <summary>Where a value that is shared or spilled is kept.</summary>
    public int ScratchOffset(Node node)
    {
        scratch.TryAdd(node, ScratchBytes);
        return scratch[node];
    }

    public int ConstantOffset(Node constant)
    {
        long bits = constant.Kind switch
        {
            ValueKind.Real => api.Format.BitsOf(constant.Number),
            ValueKind.Flag => -constant.Integer,
            _ => constant.Integer,
        };
        constants.TryAdd(bits, (table.Length + constants.Count) * api.Format.Bits / 8);
        return constants[bits];
    }

    public static DynamicMethod NewMethod(string name) =>
        new(name, null, [typeof(nint), typeof(nint), typeof(nint)], typeof(VectorCompiler).Module)
        { InitLocals = false };

    private Part PlanPhase(Block phase)
    {
        var root = new Part(caller: null);
        Plan(phase, root, LongestMethod, hot: false);
        return root;
    }

    private Phase CompilePhase(Block phase, Part root)
    {
        Emit(root.Method, emitter => emitter.Phase(phase));
        return root.Method.CreateDelegate<Phase>();
    }

    /// <summary>Leaves a block in its caller's method if it fits, and otherwise splits it into methods.</summary>
    /// <param name="room">The most nodes that the caller can take.</param>
    /// <param name="hot">Whether the block is a phase of the inner loop.</param>
    private void Plan(Block block, Part caller, int room, bool hot)
    {
        // The inner loop's branches do not count, since the long ones are moved out of it.
        int blockSize = hot ? block.Nodes.Count : block.Size;
        if (blockSize <= room)
        {
            block.Nodes.ForEach(node => Assign(node, caller, hot));
            return;
        }

        List<Part> parts = [];
        split[block] = parts;
        int size = 0;
        foreach (Node node in block.Nodes)
        {
            int own = node is { Primitive: Primitive.When, Body.Size: <= LongestMethod } ? 1 + node.Body.Size : 1;
            size += own;
            if (parts.Count == 0 || size > LongestMethod)
            {
                parts.Add(new Part(caller));
                size = own;
            }

            parts[^1].Nodes.Add(node);
            Assign(node, parts[^1], hot);
        }
    }

    private void Assign(Node node, Part part, bool hot)
    {
        owners[node] = part;
        foreach (Node operand in node.Operands)
        {
            if (owners.TryGetValue(operand, out Part? owner) && owner != part)
            {
                Share(operand, owner, part);
            }
        }

        if (node.Primitive == Primitive.When)
        {
            Plan(node.Body!, part, hot ? LongestHotBranch : LongestMethod, hot: false);
        }
        else if (node.Primitive == Primitive.Call && !split.ContainsKey(node.Body!))
        {
            Plan(node.Body!, part, 0, hot: false);
        }
    }

    /// <summary>A value is stored just before the call that needs it or, if it outlives its method, at once.</summary>
    private void Share(Node value, Part owner, Part user)
    {
        shared.Add(value);
        for (Part? callee = user; callee is not null; callee = callee.Caller)
        {
            if (callee.Caller == owner)
            {
                callee.Imports.Add(value);
                return;
            }
        }

        outliving.Add(value);
    }

    private void Emit(DynamicMethod method, Action<VectorEmitter> body)
    {
        ILGenerator il = method.GetILGenerator();
        body(new VectorEmitter(il, this, api));
        il.Emit(OpCodes.Ret);
    }

    /// <summary>The nodes of one method, and the values that its caller must store for it.</summary>
    internal sealed class Part(Part? caller)
    {
        public Part? Caller => caller;

        public List<Node> Nodes { get; } = [];

        public HashSet<Node> Imports { get; } = [];

        public DynamicMethod Method { get; } = NewMethod("KernelPart");
    }
}
