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
    private readonly Dictionary<Node, int> unread = [];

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
                Type type = TypeOf(node.Kind);
                LocalBuilder local = locals.Count >= FreshLocals
                    && spare.GetValueOrDefault(type)?.TryPop(out LocalBuilder? free) == true
                    ? free!
                    : il.DeclareLocal(type);
                il.Emit(OpCodes.Stloc, local);
                (locals[node], unread[node]) = (local, node.Uses);
                Defined(node);
            }
        }
    }

    protected abstract Type TypeOf(ValueKind kind);

    protected abstract void PushConstant(Node constant);

    protected abstract void PushSlot(Slot slot);

    /// <summary>Pushes the result of an operation, pushing its operands first.</summary>
    protected abstract void Operate(Node node);

    protected abstract void Statement(Node node);

    /// <summary>
    /// Whether a value is computed where it is used. The JIT folds such flags and signs into their user.
    /// </summary>
    protected virtual bool IsInlined(Node node) => node.Uses == 1
        && (node.CanWait || node.Kind == ValueKind.Flag || node.Primitive is Primitive.Negate or Primitive.Reinterpret
            || node is { Kind: ValueKind.Integer, Primitive: Primitive.Or or Primitive.Xor });

    protected virtual void Defined(Node node)
    {
    }

    protected bool Holds(Node node) => locals.ContainsKey(node);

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
            if (--unread[node] == 0)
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
