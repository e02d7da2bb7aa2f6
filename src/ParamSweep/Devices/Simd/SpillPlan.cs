using ParamSweep.Compiler;

namespace ParamSweep.Devices.Simd;

/// <summary>
/// Chooses which values of a block give up their registers, by Belady's rule: the one whose next use is furthest off.
/// Left to itself, the JIT spills the values that have fewest uses, and so stores nearly every brief result.
/// A spilled value is stored once, when it is made. From its eviction on, each use reads it from memory.
/// </summary>
internal sealed class SpillPlan
{
    private readonly Dictionary<Node, int> positions = [];
    private readonly Dictionary<Node, Queue<int>> uses = [];
    private readonly Dictionary<Node, int> evictions = [];
    private readonly Func<Node, bool> isInlined;
    private readonly VectorCompiler compiler;

    /// <param name="isInlined">Whether a value is worked out where it is used, and so takes no register before.</param>
    public SpillPlan(IEnumerable<Node> nodes, int registers, VectorCompiler compiler, Func<Node, bool> isInlined)
    {
        this.isInlined = isInlined;
        this.compiler = compiler;
        List<Node> order = [];
        Flatten(nodes, order);
        Allocate(order, registers);
    }

    /// <summary>The values that leave their registers before their last use.</summary>
    public IReadOnlyCollection<Node> Spilled => evictions.Keys;

    public bool Spills(Node value) => evictions.ContainsKey(value);

    /// <summary>Whether a value has left its register by the time that a node is emitted.</summary>
    public bool IsEvicted(Node value, Node user) =>
        evictions.TryGetValue(value, out int position) && positions[user] > position;

    private void Flatten(IEnumerable<Node> nodes, List<Node> order)
    {
        foreach (Node node in nodes.Where(node => node.Kind == ValueKind.None || !isInlined(node)))
        {
            positions[node] = order.Count;
            order.Add(node);
            if (node.Kind != ValueKind.None)
            {
                uses[node] = [];
            }

            NoteUses(node.Operands, positions[node]);
            if (node.Body is null)
            {
                continue;
            }

            if (compiler.PartsOf(node.Body) is { } parts)
            {
                NoteUses(parts.SelectMany(part => part.Imports), positions[node]);
            }
            else
            {
                Flatten(node.Body.Nodes, order);
            }
        }
    }

    private void NoteUses(IEnumerable<Node> operands, int position)
    {
        foreach (Node operand in operands)
        {
            if (uses.TryGetValue(operand, out Queue<int>? later))
            {
                later.Enqueue(position);
            }
            else if (!operand.IsConstant && !operand.IsReadInPlace && isInlined(operand))
            {
                NoteUses(operand.Operands, position);
            }
        }
    }

    private void Allocate(List<Node> order, int registers)
    {
        List<Node> held = [];
        foreach ((int position, Node node) in order.Index())
        {
            if (node.Kind != ValueKind.None)
            {
                held.Add(node);
            }

            held.RemoveAll(value => !IsUsedAfter(value, position));
            if (held.Count > registers)
            {
                Node furthest = held.MaxBy(value => uses[value].Peek())!;
                held.Remove(furthest);
                evictions[furthest] = position;
            }
        }
    }

    private bool IsUsedAfter(Node value, int position)
    {
        Queue<int> later = uses[value];
        while (later.TryPeek(out int use) && use <= position)
        {
            later.Dequeue();
        }

        return later.Count > 0;
    }
}
