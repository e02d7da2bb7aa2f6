namespace ParamSweep.Compiler;

/// <summary>
/// Shuffles the strands at the end of a trace into each other, evenly. A processor looks only some tens of operations
/// ahead, so two long chains of arithmetic overlap only if they are written alternately.
/// </summary>
internal static class Interleaving
{
    /// <param name="bounds">Where in the trace each strand begins, and last where the trace ends.</param>
    public static void Merge(List<Node> trace, IReadOnlyList<int> bounds)
    {
        Dictionary<Node, double> places = Places(trace, bounds);
        Node[] merged = [.. trace.Skip(bounds[0]).OrderBy(node => places[node])];
        (Block Body, Node First)[] branches = [.. merged.Where(node => node.Primitive == Primitive.When)
            .Select(branch => (branch.Body!, trace[branch.Body!.Order]))];
        foreach ((int i, Node node) in merged.Index())
        {
            node.Order = bounds[0] + i;
            trace[node.Order] = node;
        }

        foreach ((Block body, Node first) in branches)
        {
            body.Order = first.Order;
        }
    }

    /// <summary>How far along its strand each node is, or further if it must follow a node of another strand.</summary>
    private static Dictionary<Node, double> Places(List<Node> trace, IReadOnlyList<int> bounds)
    {
        Dictionary<Node, double> places = [];
        Dictionary<Slot, Node> lastAccess = [];
        foreach ((int start, int end) in bounds.Zip(bounds.Skip(1)))
        {
            double place = 0;
            foreach (Node node in trace[start..end])
            {
                List<Node> earlier = [.. node.Operands];
                if (node.Slot is { } slot)
                {
                    earlier.Add(lastAccess.GetValueOrDefault(slot, node));
                    lastAccess[slot] = node;
                }

                double own = (double)(node.Order - start) / (end - start);
                place = earlier.Select(other => places.GetValueOrDefault(other)).Append(own).Append(place).Max();

                // A branch stays in one piece.
                int first = node.Primitive == Primitive.When ? node.Body!.Order : node.Order;
                for (int order = first; order <= node.Order; order++)
                {
                    places[trace[order]] = place;
                }
            }
        }

        return places;
    }
}
