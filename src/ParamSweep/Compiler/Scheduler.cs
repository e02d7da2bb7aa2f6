namespace ParamSweep.Compiler;

/// <summary>
/// Turns a trace into blocks: drops what no output needs, fuses multiplications with additions, and moves each value
/// into the innermost branch that holds all its uses.
/// </summary>
internal sealed class Scheduler
{
    private readonly HashSet<Node> live = [];
    private readonly Dictionary<Node, Node> negatedInvariants = [];
    private readonly List<Slot> slots = [];
    private readonly List<Node> nodes;

    private Scheduler(List<Node> nodes) => this.nodes = nodes;

    /// <summary>
    /// Fills the trace's blocks, and returns the slots in use, beginning with <paramref name="kept"/>.
    /// </summary>
    public static IReadOnlyList<Slot> Arrange(List<Node> trace, IReadOnlyList<Slot> kept, Block invariants)
    {
        var scheduler = new Scheduler(trace);
        scheduler.MarkLive(kept);
        scheduler.Fuse();
        scheduler.Sink();
        Reloading.Mark(scheduler.nodes);
        scheduler.Hoist(invariants);
        scheduler.Fill();
        return scheduler.slots;
    }

    private static Block Common(Block? a, Block b)
    {
        while (a is not null && a != b)
        {
            (a, b) = a.Depth > b.Depth ? (a.Parent!, b) : (a, b.Parent!);
        }

        return b;
    }

    private static bool IsSoleProduct(Node node) =>
        node is { Primitive: Primitive.Multiply, Uses: 1, IsInvariant: false };

    private void Keep(Slot slot)
    {
        slot.Index = slots.Count;
        slots.Add(slot);
    }

    private void MarkLive(IReadOnlyList<Slot> kept)
    {
        ILookup<Slot, Node> stores =
            nodes.Where(node => node.Primitive == Primitive.Store).ToLookup(node => node.Slot!);
        Dictionary<Block, Node> branches = nodes.Where(node => node.Primitive == Primitive.When)
            .ToDictionary(node => node.Body!);
        var pending = new Stack<Node>(nodes.Where(node => node.Primitive is Primitive.Halt or Primitive.Call));
        foreach (Slot slot in kept)
        {
            Need(slot);
        }

        while (pending.TryPop(out Node? node))
        {
            if (node.IsConstant || !live.Add(node))
            {
                continue;
            }

            foreach (Node operand in node.Operands)
            {
                operand.Uses++;
                pending.Push(operand);
                if (operand.IsInvariant && !node.IsInvariant && operand.Slot is null)
                {
                    Keep(operand.Slot = new Slot(operand.Kind));
                }
            }

            if (node is { Primitive: Primitive.Load, Slot.Index: < 0 })
            {
                Need(node.Slot);
            }

            if (node.Home is not null && branches.TryGetValue(node.Home, out Node? branch))
            {
                pending.Push(branch);
            }
        }

        nodes.RemoveAll(node => !live.Contains(node));

        void Need(Slot slot)
        {
            Keep(slot);
            foreach (Node store in stores[slot])
            {
                pending.Push(store);
            }
        }
    }

    private void Fuse()
    {
        foreach (Node node in nodes.ToArray())
        {
            if (node is not { Primitive: Primitive.Add or Primitive.Subtract, Kind: ValueKind.Real })
            {
                continue;
            }

            bool subtracts = node.Primitive == Primitive.Subtract;
            (Node left, Node right) = (node.Operands[0], node.Operands[1]);
            if (IsSoleProduct(right))
            {
                node.Operands =
                    [subtracts ? Negated(right.Operands[0], node) : right.Operands[0], right.Operands[1], left];
                live.Remove(right);
            }
            else if (IsSoleProduct(left))
            {
                node.Operands = [.. left.Operands, subtracts ? Negated(right, node) : right];
                live.Remove(left);
            }
            else
            {
                continue;
            }

            node.Primitive = Primitive.MultiplyAdd;
        }

        nodes.RemoveAll(node => !live.Contains(node));

        // A negation shares its user's place in the order, and goes first.
        nodes.Sort((a, b) => a.Order != b.Order ? a.Order - b.Order : a.Operands.Length - b.Operands.Length);
    }

    private Node Negated(Node operand, Node user)
    {
        if (operand.IsConstant)
        {
            return new Node(Primitive.Constant, ValueKind.Real) { Number = -operand.Number };
        }

        if (negatedInvariants.TryGetValue(operand, out Node? known))
        {
            return known;
        }

        var negation = new Node(Primitive.Negate, ValueKind.Real, operand)
        {
            Order = user.Order,
            Uses = 1,
            IsInvariant = operand.IsInvariant,
        };
        if (operand.IsInvariant)
        {
            Keep(negation.Slot = new Slot(ValueKind.Real));
            negatedInvariants[operand] = negation;
        }

        nodes.Add(negation);
        live.Add(negation);
        return negation;
    }

    private void Sink()
    {
        ILookup<Slot?, Node> writers = nodes.Where(node => node.Primitive is Primitive.Store or Primitive.Call)
            .ToLookup(node => node.Slot);
        Dictionary<Node, Block> wanted = [];
        for (int i = nodes.Count - 1; i >= 0; i--)
        {
            Node node = nodes[i];
            if (node.IsInvariant)
            {
                continue;
            }

            if (wanted.TryGetValue(node, out Block? block))
            {
                // A load may not pass anything that assigns its slot.
                while (node.Primitive == Primitive.Load && block != node.Home && IsAssigned(node, block.Order))
                {
                    block = block.Parent!;
                }

                node.Home = block;
            }

            foreach (Node operand in node.Operands.Where(operand => !operand.IsConstant && !operand.IsInvariant))
            {
                wanted[operand] = Common(wanted.GetValueOrDefault(operand), node.Home!);
                operand.CanWait = operand is { Primitive: Primitive.Load, Uses: 1 }
                    && node.Primitive is Primitive.Add or Primitive.Subtract or Primitive.Multiply
                        or Primitive.MultiplyAdd or Primitive.Max
                    && !IsAssigned(operand, node.Order);
            }
        }

        bool IsAssigned(Node load, int before) => writers[load.Slot].Concat(writers[null])
            .Any(writer => writer.Order > load.Order && writer.Order < before);
    }

    /// <summary>Fills a block with the code that works out each invariant and keeps it in its slot.</summary>
    private void Hoist(Block block)
    {
        var copies = new Dictionary<Node, Node>();
        foreach (Node node in nodes.Where(node => node.IsInvariant && node.Primitive != Primitive.Load))
        {
            Node[] operands = Array.ConvertAll(node.Operands, operand => copies.GetValueOrDefault(operand, operand));
            copies[node] = Append(new Node(node.Primitive, node.Kind, operands));
            if (node.Slot is not null)
            {
                Append(new Node(Primitive.Store, ValueKind.None, copies[node]) { Slot = node.Slot });
            }
        }

        Node Append(Node node)
        {
            Array.ForEach(node.Operands, operand => operand.Uses++);
            block.Nodes.Add(node);
            return node;
        }
    }

    private void Fill()
    {
        foreach (Node node in nodes)
        {
            if (!node.IsReadInPlace && node is not { Primitive: Primitive.Call, Body.Nodes.Count: 0 })
            {
                node.Home!.Nodes.Add(node);
            }
        }
    }
}
