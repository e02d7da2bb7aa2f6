using ParamSweep.Plots.Reduction;
using ParamSweep.Results;

namespace ParamSweep.Cli.Explorer;

/// <summary>The rows that share a cell of a map with a chosen one, by regime.</summary>
internal sealed class CellRows
{
    /// <summary>Each regime has its own allowance, so that a rare one is never crowded out.</summary>
    private const int MostListed = 200;

    /// <summary>A row is named by at most this many inputs.</summary>
    private const int MostNamed = 3;

    private readonly SortedDictionary<string, Group> groups = [];
    private readonly string[] inputs;

    public CellRows(Selection selection, Map map, ResultBatch chosen)
    {
        Column? regime = CellCensus.RegimeColumn(selection.Reader);
        string x = map.X.Column;
        string y = (map.Y ?? map.X).Column;
        inputs = [.. selection.Sweep.Axes.Select(axis => axis.Column)];
        int cell = CellCensus.CellOf(map, chosen.Numbers(x)[0], chosen.Numbers(y)[0]);
        selection.Scan([x, y, regime?.Name ?? x, .. inputs], (row, values) =>
        {
            if (cell >= 0 && CellCensus.CellOf(map, values[0], values[1]) == cell)
            {
                string name = regime is null || double.IsNaN(values[2]) ? "rows" : regime.Labels[(int)values[2]];
                Add(name, row, values[3..], isChosen: row == chosen.Rows[0]);
            }
        });
    }

    public object ToAnswer()
    {
        int[] telling = [.. Enumerable.Range(0, inputs.Length).Where(Differs).Take(MostNamed)];
        return new
        {
            count = groups.Values.Sum(group => group.Count),
            groups = groups.Select(pair => new
            {
                regime = pair.Key,
                pair.Value.Count,
                rows = Named(pair.Value, telling),
            }),
        };
    }

    private void Add(string regime, long row, double[] values, bool isChosen)
    {
        if (!groups.TryGetValue(regime, out Group? group))
        {
            groups[regime] = group = new Group();
        }

        group.Count++;
        if (group.Listed.Count < MostListed || isChosen)
        {
            group.Listed.Add((row, values));
        }
    }

    private bool Differs(int input) =>
        groups.Values.SelectMany(group => group.Listed).DistinctBy(each => each.Inputs[input]).Skip(1).Any();

    private IEnumerable<object> Named(Group group, int[] telling)
    {
        foreach ((long row, double[] values) in group.Listed)
        {
            string[] parts = [$"row {row}", .. telling.Select(input => $"{inputs[input]} = {values[input]:g5}")];
            yield return new { row = $"{row}", label = string.Join(", ", parts) };
        }
    }

    private sealed class Group
    {
        public long Count { get; set; }

        public List<(long Row, double[] Inputs)> Listed { get; } = [];
    }
}
