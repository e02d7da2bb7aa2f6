namespace ParamSweep.Compiler;

/// <summary>Turns a trace into blocks of code, by the passes that <see cref="Arrange"/> lists.</summary>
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
    /// <param name="lockstep">Whether the program is for lanes, which have few registers.</param>
    public static IReadOnlyList<Slot> Arrange(
        List<Node> trace, IReadOnlyList<Slot> kept, Block invariants, bool lockstep)
    {
        var scheduler = new Scheduler(trace);
        scheduler.RemoveDeadCode(kept);
        scheduler.FuseMultiplyAdds();
        scheduler.SinkIntoBranches();
        if (lockstep)
        {
            ReadingBack.Apply(scheduler.nodes);
        }

        Reloading.Mark(scheduler.nodes);
        scheduler.HoistInvariants(invariants);
        scheduler.FillBlocks();
        return scheduler.slots;
    }

    /// <summary>The innermost block that holds both.</summary>
    private static Block CommonAncestor(Block a, Block b)
    {
        while (a != b)
        {
            if (a.Depth > b.Depth)
            {
                a = a.Parent!;
            }
            else
            {
                b = b.Parent!;
            }
        }

        return a;
    }

    /// <summary>Whether a node is a product that only its one user needs, and that can be fused into it.</summary>
    private static bool IsSoleProduct(Node node) =>
        node is { Primitive: Primitive.Multiply, Uses: 1, IsInvariant: false };

    /// <summary>Whether a node's instruction can read an operand straight from memory.</summary>
    private static bool TakesMemoryOperand(Node node) => node.Primitive
        is Primitive.Add or Primitive.Subtract or Primitive.Multiply or Primitive.MultiplyAdd or Primitive.Max;

    /// <summary>Whether a load's slot may be assigned after the load and before a later place in the trace.</summary>
    /// <param name="writers">The stores by their slots. Calls, which may assign any slot, are under null.</param>
    private static bool IsAssignedBefore(int order, Node load, ILookup<Slot?, Node> writers) =>
        writers[load.Slot].Concat(writers[null]).Any(writer => writer.Order > load.Order && writer.Order < order);

    private static Node Append(Block block, Node node)
    {
        foreach (Node operand in node.Operands)
        {
            operand.Uses++;
        }

        block.Nodes.Add(node);
        return node;
    }

    /// <summary>Gives a slot its place in a row's memory.</summary>
    private void Allocate(Slot slot)
    {
        slot.Index = slots.Count;
        slots.Add(slot);
    }

    /// <summary>
    /// Works back from the kept slots and the halts, and removes every node that they do not depend on. On the way it
    /// counts each node's uses, and allocates the slots that are read.
    /// </summary>
    private void RemoveDeadCode(IReadOnlyList<Slot> kept)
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

                // An invariant is worked out once, so it needs a slot if any step reads it.
                if (operand.IsInvariant && !node.IsInvariant && operand.Slot is null)
                {
                    operand.Slot = new Slot(operand.Kind);
                    Allocate(operand.Slot);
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
            Allocate(slot);
            foreach (Node store in stores[slot])
            {
                pending.Push(store);
            }
        }
    }

    /// <summary>Turns a b + c, c - a b and a b - c into one operation each.</summary>
    private void FuseMultiplyAdds()
    {
        foreach (Node node in nodes.ToArray())
        {
            if (node is not { Primitive: Primitive.Add or Primitive.Subtract, Kind: ValueKind.Real })
            {
                continue;
            }

            bool subtracts = node.Primitive == Primitive.Subtract;
            Node left = node.Operands[0];
            Node right = node.Operands[1];
            if (IsSoleProduct(right))
            {
                Node factor = subtracts ? Negated(right.Operands[0], node) : right.Operands[0];
                node.Operands = [factor, right.Operands[1], left];
                live.Remove(right);
            }
            else if (IsSoleProduct(left))
            {
                Node addend = subtracts ? Negated(right, node) : right;
                node.Operands = [.. left.Operands, addend];
                live.Remove(left);
            }
            else
            {
                continue;
            }

            node.Primitive = Primitive.MultiplyAdd;
        }

        nodes.RemoveAll(node => !live.Contains(node));

        // A negation has the same order as its user. It must go first, and does since it has fewer operands.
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
            negation.Slot = new Slot(ValueKind.Real);
            Allocate(negation.Slot);
            negatedInvariants[operand] = negation;
        }

        nodes.Add(negation);
        live.Add(negation);
        return negation;
    }

    /// <summary>
    /// Moves each value into the innermost branch that holds all its uses, so that it costs nothing when that branch is
    /// skipped. The trace is walked backwards, so a value's users have been placed before it is.
    /// </summary>
    private void SinkIntoBranches()
    {
        ILookup<Slot?, Node> writers = nodes.Where(node => node.Primitive is Primitive.Store or Primitive.Call)
            .ToLookup(node => node.Slot);
        Dictionary<Node, Block> blockOfUses = [];
        for (int i = nodes.Count - 1; i >= 0; i--)
        {
            Node node = nodes[i];
            if (node.IsInvariant)
            {
                continue;
            }

            if (blockOfUses.TryGetValue(node, out Block? block))
            {
                // A load may not pass anything that assigns its slot.
                bool isLoad = node.Primitive == Primitive.Load;
                while (isLoad && block != node.Home && IsAssignedBefore(block.Order, node, writers))
                {
                    block = block.Parent!;
                }

                node.Home = block;
            }

            foreach (Node operand in node.Operands.Where(operand => !operand.IsConstant && !operand.IsInvariant))
            {
                blockOfUses[operand] = CommonAncestor(blockOfUses.GetValueOrDefault(operand, node.Home!), node.Home!);
                operand.CanWait = operand is { Primitive: Primitive.Load, Uses: 1 }
                    && TakesMemoryOperand(node)
                    && !IsAssignedBefore(node.Order, operand, writers);
            }
        }
    }

    /// <summary>Fills a block with the code that works out each invariant and keeps it in its slot.</summary>
    private void HoistInvariants(Block block)
    {
        var copies = new Dictionary<Node, Node>();
        foreach (Node node in nodes.Where(node => node.IsInvariant && node.Primitive != Primitive.Load))
        {
            Node[] operands = Array.ConvertAll(node.Operands, operand => copies.GetValueOrDefault(operand, operand));
            copies[node] = Append(block, new Node(node.Primitive, node.Kind, operands));
            if (node.Slot is not null)
            {
                Append(block, new Node(Primitive.Store, ValueKind.None, copies[node]) { Slot = node.Slot });
            }
        }
    }

    private void FillBlocks()
    {
        foreach (Node node in nodes)
        {
            bool isEmptyCall = node is { Primitive: Primitive.Call, Body.Nodes.Count: 0 };
            if (!node.IsReadInPlace && !isEmptyCall)
            {
                node.Home!.Nodes.Add(node);
            }
        }
    }
}
