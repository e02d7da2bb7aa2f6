using ParamSweep.Expressions;

namespace ParamSweep.Models;

/// <summary>
/// Finds the states that only add something up, such as a catch or the recovered. One that grows without end in a row
/// is a running total there.
/// </summary>
internal static class Accumulators
{
    /// <summary>For each state, whether nothing reads it but the rates of later accumulators in a chain.</summary>
    public static bool[] Find(IReadOnlyList<Expr> rates, IReadOnlyList<ModelEvent> events)
    {
        HashSet<int>[] reads = [.. rates.Select(rate => StatesIn([rate]))];
        HashSet<int> readByEvents =
            StatesIn(events.SelectMany(rule => rule.Parameters.Values.Append(rule.Condition ?? 0)));
        foreach ((int target, Expr value) in events.SelectMany(rule => rule.States))
        {
            // An event may add to a total, so a state's own new value does not count as reading it.
            reads[target].UnionWith(StatesIn([value]).Where(state => state != target));
        }

        bool[] accumulates = new bool[rates.Count];
        int[] readers = new int[rates.Count];
        foreach (int state in reads.SelectMany(states => states).Concat(readByEvents))
        {
            readers[state]++;
        }

        var unread = new Queue<int>(Enumerable.Range(0, rates.Count).Where(state => readers[state] == 0));
        while (unread.TryDequeue(out int state))
        {
            accumulates[state] = true;
            foreach (int source in reads[state])
            {
                if (--readers[source] == 0)
                {
                    unread.Enqueue(source);
                }
            }
        }

        return accumulates;
    }

    /// <summary>The states that verdicts leave out: the accumulators, unless they are the whole model.</summary>
    public static bool[] LeftOut(OdeSystem system)
    {
        bool hasOthers = system.States.Any(state => !state.IsAccumulator);
        return [.. system.States.Select(state => hasOthers && state.IsAccumulator)];
    }

    private static HashSet<int> StatesIn(IEnumerable<Expr> expressions) =>
        [.. Expr.InOrder(expressions).Where(node => node.Operation == Operation.State).Select(node => node.Index)];
}
