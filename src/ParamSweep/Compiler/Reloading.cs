namespace ParamSweep.Compiler;

/// <summary>Finds the loads that are better read afresh at each use than held in a register.</summary>
internal static class Reloading
{
    /// <summary>A value that a phase's common path uses more often than this is worth its register.</summary>
    private const int MostCommonUses = 2;

    /// <param name="nodes">A trace in order, each node in its block.</param>
    public static void Mark(List<Node> nodes)
    {
        Dictionary<(Block Phase, Slot Slot), int> lastWrites = LastWrites(nodes);
        Dictionary<Node, int> commonUses = nodes.Where(node => node.Home is { Depth: 0 })
            .SelectMany(node => node.Operands).CountBy(operand => operand).ToDictionary();
        foreach (Node load in nodes.Where(node => node is { Primitive: Primitive.Load, IsInvariant: false }))
        {
            bool keepsValue = lastWrites.GetValueOrDefault((load.Home!.Root, load.Slot!)) < load.Order;
            load.IsReloaded = keepsValue && commonUses.GetValueOrDefault(load) <= MostCommonUses;
        }
    }

    /// <summary>Where in each phase each slot is last assigned, by a store or by a procedure that it calls.</summary>
    private static Dictionary<(Block Phase, Slot Slot), int> LastWrites(List<Node> nodes)
    {
        Dictionary<Block, HashSet<Slot>> assigned = [];
        Dictionary<(Block, Slot), int> last = [];
        foreach (Node node in nodes.Where(node => node.Primitive is Primitive.Store or Primitive.Call))
        {
            // A procedure is traced before any call of it, so all that it assigns is known by then.
            Block phase = node.Home!.Root;
            assigned.TryAdd(phase, []);
            foreach (Slot slot in node.Body is null ? [node.Slot!] : assigned.GetValueOrDefault(node.Body, []))
            {
                assigned[phase].Add(slot);
                last[(phase, slot)] = node.Order;
            }
        }

        return last;
    }
}
