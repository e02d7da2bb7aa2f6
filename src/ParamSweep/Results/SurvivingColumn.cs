using ParamSweep.Analysis;
using ParamSweep.Compiler;
using ParamSweep.Sweeps;

namespace ParamSweep.Results;

/// <summary>The column that names the states which never fell, as in <c>prey+predator</c>.</summary>
internal sealed class SurvivingColumn
{
    private const string Name = "surviving";

    /// <summary>With up to this many watched states, every set of survivors is listed as a label.</summary>
    private const int MostListed = 8;

    private readonly string[] states;
    private readonly int[] watched;

    public SurvivingColumn(Sweep sweep, ExtinctionSettings extinction)
    {
        states = [.. sweep.System.States.Select(state => state.Name)];
        watched = [.. Enumerable.Range(0, states.Length).Where(i => extinction.Thresholds[i] is not null)];
        bool isListed = watched.Length <= MostListed;
        Column = new Column(Name, isListed ? ColumnType.Label : ColumnType.Text)
        {
            Labels = isListed ? [.. Enumerable.Range(0, 1 << watched.Length).Select(Label)] : [],
        };
    }

    public Column Column { get; }

    /// <summary>Whether a stored column is this one, which may have given way to a user's name.</summary>
    public static bool Is(Column column) => column.Name.TrimEnd('_') == Name;

    /// <summary>A row's place among the labels: one bit for each watched state, which is set if it fell.</summary>
    public Real Position(Extinctions extinctions)
    {
        if (Column.Type == ColumnType.Text)
        {
            return double.NaN;
        }

        Real fallen = 0;
        for (int bit = 0; bit < watched.Length; bit++)
        {
            fallen += Real.If(extinctions.Time(watched[bit]).IsNaN, 0, 1 << bit);
        }

        return fallen;
    }

    public string Text(Extinctions extinctions) => Join(i => extinctions.Time(i).IsNaN.Known);

    private string Label(int fallen) =>
        Join(i => !watched.Contains(i) || (fallen & (1 << Array.IndexOf(watched, i))) == 0);

    private string Join(Func<int, bool> survives)
    {
        string[] names = [.. states.Where((_, i) => survives(i))];
        return names.Length > 0 ? string.Join('+', names) : "none";
    }
}
