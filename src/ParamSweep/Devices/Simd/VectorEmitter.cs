using System.Reflection.Emit;
using ParamSweep.Compiler;

namespace ParamSweep.Devices.Simd;

/// <summary>
/// Emits one method of vector IL. Its arguments are a group's slots, scratch memory and the constants.
/// </summary>
internal sealed class VectorEmitter(ILGenerator il, VectorCompiler compiler, VectorApi api) : Emitter(il)
{
    private readonly Dictionary<(ValueKind Kind, int Offset), LocalBuilder> held = [];
    private SpillPlan plan = null!;

    protected override Type TypeOf(ValueKind kind) => api.Vector(kind);

    protected override bool IsInlined(Node node) => base.IsInlined(node) && !compiler.IsShared(node);

    protected override void Push(Node node)
    {
        if ((compiler.IsShared(node) && !Holds(node)) || plan.IsEvicted(node, Current))
        {
            Address(OpCodes.Ldarg_1, compiler.ScratchOffset(node));
            Il.Emit(OpCodes.Ldobj, TypeOf(node.Kind));
        }
        else
        {
            base.Push(node);
        }
    }

    protected override void Defined(Node node)
    {
        if (compiler.OutlivesMethod(node) || plan.Spills(node))
        {
            Export(node);
        }
    }

    protected override void PushConstant(Node constant)
    {
        int offset = compiler.ConstantOffset(constant);
        if (held.TryGetValue((constant.Kind, offset), out LocalBuilder? local))
        {
            Il.Emit(OpCodes.Ldloc, local);
        }
        else
        {
            // Broadcast from a table at each use, a constant takes no register.
            Broadcast(constant.Kind, offset);
        }
    }

    protected override void PushSlot(Slot slot)
    {
        Address(OpCodes.Ldarg_0, compiler.Layout[slot.Index]);
        Il.Emit(OpCodes.Ldobj, TypeOf(slot.Kind));
    }

    protected override void PushWhetherNegative(Slot slot)
    {
        PushSlot(slot);
        Call("ExtractMostSignificantBits", slot.Kind);
    }

    protected override void Operate(Node node)
    {
        ValueKind kind = node.Operands[^1].Kind;
        if (node.Primitive == Primitive.Select && !api.HasMaskRegisters)
        {
            SelectWithoutMasks(node.Operands[0], node.Operands[1], node.Operands[2], kind);
            return;
        }

        if (node.Primitive is Primitive.ShiftLeft or Primitive.ShiftRight)
        {
            Push(node.Operands[0]);
            Il.Emit(OpCodes.Ldc_I4, (int)node.Operands[1].Integer);
        }
        else
        {
            foreach (Node operand in node.Operands)
            {
                PushAs(operand, kind);
            }
        }

        if (node.Primitive == Primitive.Lookup)
        {
            Il.Emit(OpCodes.Ldarg_2);
            Il.Emit(OpCodes.Call, api.Lookup);
            return;
        }

        if (node.Primitive == Primitive.Convert)
        {
            Call($"ConvertTo{api.Element(ValueKind.Real).Name}", kind);
            return;
        }

        if (node.Primitive != Primitive.Reinterpret)
        {
            Call(NameOf(node.Primitive, kind), kind);
        }

        Cast(kind, node.Kind);
    }

    protected override void Statement(Node node)
    {
        switch (node.Primitive)
        {
            case Primitive.Store:
                Address(OpCodes.Ldarg_0, compiler.Layout[node.Slot!.Index]);
                Push(node.Operands[0]);
                Il.Emit(OpCodes.Stobj, TypeOf(node.Slot.Kind));
                break;
            case Primitive.When:
                Node test = SignBitsOf(node.Operands[0]);
                Push(test);
                Call("ExtractMostSignificantBits", test.Kind);
                Branch(() => Body(node.Body!));
                break;
            case Primitive.Call:
                Repeat(node, () => Body(node.Body!));
                break;
            default:
                VectorLoop.Halt(Il);
                break;
        }
    }

    /// <summary>Emits the nodes of a method.</summary>
    public void Method(IReadOnlyList<Node> nodes)
    {
        PlanSpills(nodes);
        Emit(nodes);
    }

    /// <summary>Emits one of a program's phases.</summary>
    public void Phase(Block block)
    {
        PlanSpills(compiler.PartsOf(block) is null ? block.Nodes : []);
        Body(block);
    }

    /// <summary>Whether a block has more values alive at once than there are registers.</summary>
    public bool IsShortOfRegisters(Block block) =>
        new SpillPlan(block.Nodes, api.FreeRegisters, compiler, IsInlined).Spilled.Count > 0;

    private void PlanSpills(IEnumerable<Node> nodes) =>
        plan = new SpillPlan(nodes, api.FreeRegisters, compiler, IsInlined);

    /// <summary>Emits a block in place, or calls the methods that it was split into.</summary>
    private void Body(Block block)
    {
        if (compiler.PartsOf(block) is not { } parts)
        {
            Emit(block.Nodes);
            return;
        }

        foreach (Node import in parts.SelectMany(part => part.Imports).Distinct().Where(IsOnlyInRegister))
        {
            Export(import);
        }

        foreach (VectorCompiler.Part part in parts)
        {
            Il.Emit(OpCodes.Ldarg_0);
            Il.Emit(OpCodes.Ldarg_1);
            Il.Emit(OpCodes.Ldarg_2);
            Il.Emit(OpCodes.Call, part.Method);
        }

        // Calls keep no vector register. Loading the constants again stops the JIT from saving them in every turn.
        LoadHeld();
    }

    /// <summary>Keeps in locals the constants that some nodes use most, since a turn is bound by its loads.</summary>
    public void Hold(IEnumerable<Node> nodes, int most)
    {
        // A shift's count is part of its instruction.
        IEnumerable<(ValueKind Kind, int Offset)> mostUsed = nodes
            .Where(node => node.Primitive is not (Primitive.ShiftLeft or Primitive.ShiftRight))
            .SelectMany(node => node.Operands)
            .Where(operand => operand.IsConstant)
            .CountBy(constant => (constant.Kind, compiler.ConstantOffset(constant)))
            .OrderByDescending(uses => uses.Value)
            .Take(most)
            .Select(uses => uses.Key);
        foreach ((ValueKind kind, int offset) in mostUsed)
        {
            held[(kind, offset)] = Il.DeclareLocal(TypeOf(kind));
        }

        LoadHeld();
    }

    private static string NameOf(Primitive primitive, ValueKind kind) => primitive switch
    {
        Primitive.MultiplyAdd => "MultiplyAddEstimate",
        Primitive.Min when kind == ValueKind.Real => "MinNative",
        Primitive.Max when kind == ValueKind.Real => "MaxNative",
        Primitive.Less => "LessThan",
        Primitive.LessOrEqual => "LessThanOrEqual",
        Primitive.Equal => "Equals",
        Primitive.And => "BitwiseAnd",
        Primitive.Or => "BitwiseOr",
        Primitive.Not => "OnesComplement",
        Primitive.Select => "ConditionalSelect",
        Primitive.ShiftRight => "ShiftRightLogical",
        _ => primitive.ToString(),
    };

    private static bool IsAllZeros(Node node) =>
        node is { IsConstant: true, Integer: 0 } && BitConverter.DoubleToInt64Bits(node.Number) == 0;

    /// <summary>The value whose sign bits say where a flag is set. For <c>n &lt; 0</c> that is n itself.</summary>
    private Node SignBitsOf(Node flag)
    {
        bool testsSign = flag.Primitive == Primitive.Less
            && flag.Operands is [{ Kind: ValueKind.Integer }, { IsConstant: true, Integer: 0 }];
        return testsSign && IsInlined(flag) ? flag.Operands[0] : flag;
    }

    /// <summary>
    /// The JIT cannot tell that a flag fills its lane, and would take three instructions for each choice.
    /// </summary>
    private void SelectWithoutMasks(Node flag, Node then, Node otherwise, ValueKind kind)
    {
        if (IsAllZeros(otherwise) && then is { Kind: ValueKind.Integer, IsConstant: true, Integer: -1 })
        {
            PushAs(flag, kind);
        }
        else if (IsAllZeros(otherwise) || IsAllZeros(then))
        {
            PushAs(IsAllZeros(otherwise) ? then : otherwise, kind);
            PushAs(flag, kind);
            Call(IsAllZeros(otherwise) ? "BitwiseAnd" : "AndNot", kind);
        }
        else if (api.Blend is { } blend)
        {
            PushAs(otherwise, ValueKind.Real);
            PushAs(then, ValueKind.Real);
            PushAs(flag, ValueKind.Real);
            Il.Emit(OpCodes.Call, blend);
            Cast(ValueKind.Real, kind);
        }
        else
        {
            PushAs(flag, kind);
            PushAs(then, kind);
            PushAs(otherwise, kind);
            Call("ConditionalSelect", kind);
        }
    }

    private void PushAs(Node node, ValueKind kind)
    {
        Push(node);
        Cast(node.Kind, kind);
    }

    private void Broadcast(ValueKind kind, int offset)
    {
        Address(OpCodes.Ldarg_2, offset);
        Il.Emit(OpCodes.Ldobj, api.Element(kind));
        Call("Create", kind);
    }

    private void LoadHeld()
    {
        foreach (((ValueKind kind, int offset), LocalBuilder local) in held)
        {
            Broadcast(kind, offset);
            Il.Emit(OpCodes.Stloc, local);
        }
    }

    private bool IsOnlyInRegister(Node value) => Holds(value) && !plan.Spills(value);

    private void Export(Node node)
    {
        Address(OpCodes.Ldarg_1, compiler.ScratchOffset(node));
        Peek(node);
        Il.Emit(OpCodes.Stobj, TypeOf(node.Kind));
    }

    private void Address(OpCode argument, int offset)
    {
        Il.Emit(argument);
        Il.Emit(OpCodes.Ldc_I4, offset);
        Il.Emit(OpCodes.Add);
    }

    private void Call(string name, ValueKind kind) => Il.Emit(OpCodes.Call, api.Method(name, kind));

    private void Cast(ValueKind from, ValueKind to)
    {
        if (api.Cast(from, to) is { } cast)
        {
            Il.Emit(OpCodes.Call, cast);
        }
    }
}
