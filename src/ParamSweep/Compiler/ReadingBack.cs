namespace ParamSweep.Compiler;

/// <summary>
/// Has a rare branch read back from their slots the values that the common path has stored there. They then need no
/// register, and no second store, on the way to a branch that is seldom taken.
/// </summary>
internal static class ReadingBack
{
    /// <param name="nodes">A trace in order, each node in its block. The new loads are put at its front.</param>
    public static void Apply(List<Node> nodes)
    {
        Dictionary<Block, Dictionary<Node, Slot>> stored = StoredAtEachBranch(nodes);
        Dictionary<(Block Branch, Node Value), Node> loads = [];
        foreach (Node node in nodes.Where(node => node.Home is { Depth: > 0 }))
        {
            Block branch = Outermost(node.Home!);
            foreach ((int i, Node value) in node.Operands.Index().ToArray())
            {
                if (!stored[branch].TryGetValue(value, out Slot? slot))
                {
                    continue;
                }

                if (!loads.TryGetValue((branch, value), out Node? load))
                {
                    load = new Node(Primitive.Load, slot.Kind) { Slot = slot, Home = branch, Order = branch.Order };
                    loads[(branch, value)] = load;
                }

                node.Operands[i] = load;
                load.Uses++;
                value.Uses--;
            }
        }

        nodes.InsertRange(0, loads.Values);
    }

    private static Block Outermost(Block block) => block.Depth == 1 ? block : Outermost(block.Parent!);

    /// <summary>
    /// For each branch off a phase's common path, the values that are sure to be in a slot as it begins.
    /// </summary>
    private static Dictionary<Block, Dictionary<Node, Slot>> StoredAtEachBranch(List<Node> nodes)
    {
        Dictionary<Block, Dictionary<Node, Slot>> atBranches = [];
        foreach (IGrouping<Block, Node> phase in nodes.Where(IsStatement).GroupBy(node => node.Home!.Root))
        {
            // A branch stands after its own statements, so what is known must be noted before the first of them.
            Dictionary<Slot, Node> contents = [];
            foreach (Node statement in phase)
            {
                Block? inside = statement.Home!.Depth > 0 ? statement.Home : statement.Body;
                if (inside is { Depth: > 0 } && !atBranches.ContainsKey(Outermost(inside)))
                {
                    atBranches[Outermost(inside)] =
                        contents.DistinctBy(pair => pair.Value).ToDictionary(pair => pair.Value, pair => pair.Key);
                }

                Follow(statement, contents);
            }
        }

        return atBranches;
    }

    private static bool IsStatement(Node node) => node.Kind == ValueKind.None;

    private static void Follow(Node statement, Dictionary<Slot, Node> contents)
    {
        if (statement.Primitive == Primitive.Call)
        {
            contents.Clear();
        }
        else if (statement.Primitive == Primitive.Store)
        {
            contents.Remove(statement.Slot!);
            if (statement is { Home.Depth: 0, Operands: [{ IsConstant: false, IsInvariant: false } value] })
            {
                contents[statement.Slot!] = value;
            }
        }
    }
}
