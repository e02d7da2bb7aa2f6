using System.Reflection.Emit;
using ParamSweep.Compiler;

namespace ParamSweep.Devices;

/// <summary>What both back ends do to turn a block into the IL of one method: order, locals and branches.</summary>
internal abstract class Emitter(ILGenerator il)
{
    /// <summary>
    /// Past this many, locals are reused, since the JIT keeps only about a thousand in registers. Fresh ones spare it
    /// some copying.
    /// </summary>
    private const int FreshLocals = 300;

    private readonly Dictionary<Node, LocalBuilder> locals = [];
    private readonly Dictionary<Node, int> usesLeft = [];
    private readonly Dictionary<Type, Stack<LocalBuilder>> spare = [];

    protected ILGenerator Il => il;

    /// <summary>The statement or value that is being emitted.</summary>
    protected Node Current { get; private set; } = null!;

    public void Emit(IEnumerable<Node> nodes)
    {
        foreach (Node node in nodes)
        {
            Current = node;
            if (node.Kind == ValueKind.None)
            {
                Statement(node);
            }
            else if (!IsInlined(node))
            {
                Compute(node);
                LocalBuilder local = TakeLocal(TypeOf(node.Kind));
                il.Emit(OpCodes.Stloc, local);
                locals[node] = local;
                usesLeft[node] = node.Uses;
                Defined(node);
            }
        }
    }

    protected abstract Type TypeOf(ValueKind kind);

    protected abstract void PushConstant(Node constant);

    protected abstract void PushSlot(Slot slot);

    /// <summary>Pushes 0 unless a slot is negative, in some lane.</summary>
    protected abstract void PushWhetherNegative(Slot slot);

    /// <summary>Pushes the result of an operation, pushing its operands first.</summary>
    protected abstract void Operate(Node node);

    protected abstract void Statement(Node node);

    /// <summary>
    /// Whether a value is computed where it is used. The JIT folds such flags and signs into their user.
    /// </summary>
    protected virtual bool IsInlined(Node node) => node.Uses == 1
        && (node.CanWait || node.Kind == ValueKind.Flag || node.Primitive is Primitive.Negate or Primitive.Reinterpret
            || node is { Kind: ValueKind.Integer, Primitive: Primitive.Or or Primitive.Xor });

    /// <summary>Called once a value has been computed into its local.</summary>
    protected virtual void Defined(Node node)
    {
    }

    protected bool Holds(Node node) => locals.ContainsKey(node);

    /// <summary>Pushes a value from its local, without counting that as one of its uses.</summary>
    protected void Peek(Node node) => il.Emit(OpCodes.Ldloc, locals[node]);

    protected virtual void Push(Node node)
    {
        if (node.IsConstant)
        {
            PushConstant(node);
        }
        else if (node.IsReadInPlace)
        {
            PushSlot(node.Slot!);
        }
        else if (locals.TryGetValue(node, out LocalBuilder? local))
        {
            il.Emit(OpCodes.Ldloc, local);
            if (--usesLeft[node] == 0)
            {
                spare.TryAdd(local.LocalType, []);
                spare[local.LocalType].Push(local);
            }
        }
        else
        {
            Compute(node);
        }
    }

    /// <summary>Emits a body that is skipped if the value on the stack is false.</summary>
    protected void Branch(Action body)
    {
        Label after = il.DefineLabel();
        il.Emit(OpCodes.Brfalse, after);
        body();
        il.MarkLabel(after);
    }

    /// <summary>Emits a call's body once or, if it is a loop, until its slot is no longer negative.</summary>
    protected void Repeat(Node call, Action body)
    {
        if (call.RepeatsWhile is not { } again)
        {
            body();
            return;
        }

        Label top = il.DefineLabel();
        il.MarkLabel(top);
        body();
        PushWhetherNegative(again);
        il.Emit(OpCodes.Brtrue, top);
    }

    private LocalBuilder TakeLocal(Type type)
    {
        if (locals.Count >= FreshLocals && spare.GetValueOrDefault(type) is { Count: > 0 } free)
        {
            return free.Pop();
        }

        return il.DeclareLocal(type);
    }

    private void Compute(Node node)
    {
        if (node.Primitive == Primitive.Load)
        {
            PushSlot(node.Slot!);
        }
        else
        {
            Operate(node);
        }
    }
}
