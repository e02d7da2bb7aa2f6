using System.Numerics;
using ParamSweep.Analysis;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep;

/// <summary>Fixed points as a table, with a row for each.</summary>
internal static class EquilibriumTable
{
    private static readonly string[] Stabilities = Labels.All<Stability>();
    private static readonly string[] Types = Labels.All<EquilibriumType>();

    public static ResultTable Of(Sweep sweep, IReadOnlyList<Equilibrium> equilibria)
    {
        string[] states = [.. sweep.System.States.Select(state => state.Name)];
        var table = new ResultBatch(Columns(states), equilibria.Count) { Count = equilibria.Count, IsNumbered = false };
        foreach ((int row, Equilibrium equilibrium) in equilibria.Index())
        {
            foreach ((int column, double value) in Cells(equilibrium).Index())
            {
                table.Values[column][row] = value;
            }
        }

        var metadata = new ResultMetadata(sweep.Name, sweep.Text, "cpu", table.Count) { Digest = "list of equilibria" };
        return new ResultTable(metadata, [table], sweep);
    }

    private static List<Column> Columns(string[] states)
    {
        List<Column> ours =
        [
            new("stability", ColumnType.Label) { Labels = Stabilities },
            new("equilibrium_type", ColumnType.Label) { Labels = Types },
            new("isolated", ColumnType.Flag),
        ];
        for (int i = 1; i <= states.Length; i++)
        {
            ours.Add(new Column($"eigenvalue_{i}_real"));
            ours.Add(new Column($"eigenvalue_{i}_imag"));
        }

        return [.. states.Select(state => new Column(state)), .. ours.Select(column => GivingWay(column, states))];
    }

    /// <summary>A state keeps its name, and our column takes a _ after its own.</summary>
    private static Column GivingWay(Column column, string[] states)
    {
        while (states.Contains(column.Name, StringComparer.OrdinalIgnoreCase))
        {
            column = column with { Name = $"{column.Name}_" };
        }

        return column;
    }

    private static List<double> Cells(Equilibrium equilibrium)
    {
        List<double> cells =
        [
            .. equilibrium.State.Values.Select(value => value ?? double.NaN),
            Position(Stabilities, equilibrium.Stability),
            Position(Types, equilibrium.Type),
            equilibrium.IsIsolated ? 1 : 0,
        ];
        for (int i = 0; i < equilibrium.State.Count; i++)
        {
            Complex eigenvalue = i < equilibrium.Eigenvalues.Count ? equilibrium.Eigenvalues[i] : Complex.NaN;
            cells.Add(eigenvalue.Real);
            cells.Add(eigenvalue.Imaginary);
        }

        return cells;
    }

    private static double Position(string[] labels, string? label) =>
        label is null ? double.NaN : Array.IndexOf(labels, label);
}
