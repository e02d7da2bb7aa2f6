namespace ParamSweep.Plots.Reduction;

/// <summary>Finds where values on a mesh cross a level, by marching squares. A square with a NaN has no line.</summary>
internal sealed class Contours
{
    private readonly double[] values;
    private readonly int across;
    private readonly double level;

    /// <summary>For each edge that the level crosses, the one or two edges that the line goes on to.</summary>
    private readonly Dictionary<Edge, List<Edge>> links = [];

    private Contours(double[] values, int across, double level)
    {
        this.values = values;
        this.across = across;
        this.level = level;
    }

    /// <param name="values">Row by row, from the lower left.</param>
    /// <returns>Lines whose points are positions in the mesh, with its first node at (0, 0).</returns>
    public static List<List<(double X, double Y)>> Trace(double[] values, int across, double level)
    {
        var contours = new Contours(values, across, level);
        for (int node = 0; node + across < values.Length; node++)
        {
            if (node % across < across - 1)
            {
                contours.CrossSquare(node);
            }
        }

        return contours.JoinLines();
    }

    /// <summary>The positions at which a single row of values crosses a level.</summary>
    public static IEnumerable<double> Crossings(double[] values, double level)
    {
        var row = new Contours(values, values.Length, level);
        return Enumerable.Range(0, values.Length - 1)
            .Where(i => double.IsFinite(values[i] + values[i + 1]))
            .Select(i => new Edge(i, i + 1))
            .Where(row.IsCrossed)
            .Select(edge => row.Crossing(edge).X);
    }

    private void CrossSquare(int lowerLeft)
    {
        int upperLeft = lowerLeft + across;
        double centre = (values[lowerLeft] + values[lowerLeft + 1] + values[upperLeft] + values[upperLeft + 1]) / 4;
        if (!double.IsFinite(centre))
        {
            return;
        }

        var bottom = new Edge(lowerLeft, lowerLeft + 1);
        var right = new Edge(lowerLeft + 1, upperLeft + 1);
        var top = new Edge(upperLeft, upperLeft + 1);
        var left = new Edge(lowerLeft, upperLeft);

        // At a saddle all four edges are crossed, and the lines cut off the two corners that differ from the centre.
        bool joinsLowerLeft = centre > level == values[lowerLeft] > level;
        Edge[] edges = joinsLowerLeft ? [bottom, right, top, left] : [bottom, left, top, right];
        Edge[] crossed = Array.FindAll(edges, IsCrossed);
        for (int i = 0; i < crossed.Length; i += 2)
        {
            Link(crossed[i], crossed[i + 1]);
            Link(crossed[i + 1], crossed[i]);
        }
    }

    private bool IsCrossed(Edge edge) => values[edge.From] > level != values[edge.To] > level;

    private void Link(Edge from, Edge to)
    {
        links.TryAdd(from, []);
        links[from].Add(to);
    }

    /// <summary>Open lines are followed from their ends first. What then remains is closed loops.</summary>
    private List<List<(double X, double Y)>> JoinLines()
    {
        List<List<(double X, double Y)>> lines = [];
        foreach (Edge start in links.Keys.OrderBy(edge => links[edge].Count).ToList())
        {
            List<(double X, double Y)> line = [Crossing(start)];
            Edge at = start;
            while (links[at] is [var next, ..])
            {
                links[at].Remove(next);
                links[next].Remove(at);
                line.Add(Crossing(next));
                at = next;
            }

            if (line.Count > 1)
            {
                lines.Add(line);
            }
        }

        return lines;
    }

    private (double X, double Y) Crossing(Edge edge)
    {
        double share = (level - values[edge.From]) / (values[edge.To] - values[edge.From]);
        (int row, int column) = Math.DivRem(edge.From, across);
        return edge.To == edge.From + 1 ? (column + share, row) : (column, row + share);
    }

    private readonly record struct Edge(int From, int To);
}
