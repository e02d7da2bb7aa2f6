using System.CommandLine;
using System.Numerics;
using ParamSweep.Cli.Display;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep equilibria</c>: lists one parameter set's fixed points.</summary>
internal static class EquilibriaCommand
{
    /// <summary>A number below this share of those beside it is only rounding, and is printed as 0.</summary>
    private const double Rounding = 1e-13;

    public static Command Create(Terminal terminal, CancellationToken cancellation)
    {
        var given = new SweepOptions();
        var row = new Option<long?>("--row") { HelpName = "N", Description = "Which row of a grid, from 0." };
        Option<string> output = SweepOptions.Output(
            "A .csv, .tsv or .parquet file, or - for standard output, with a row for each fixed point.");
        Option<bool> force = SweepOptions.ForceExport();
        var command = new Command("equilibria", "List fixed points, each with its Jacobian, eigenvalues and type.")
        {
            given.Source, given.Overrides, row, output, force,
        };
        command.SetAction(parsed =>
        {
            SweepPoint point = Choose(given.Load(parsed, terminal), parsed.GetValue(row));
            string? path = parsed.GetValue(output);
            Terminal.CheckExport(path, point.Sweep, parsed.GetValue(force));
            var equilibria = point.FindEquilibria(note => terminal.Error.WriteLine($"note: {note}"));
            if (path is null)
            {
                List(equilibria, terminal);
                return;
            }

            ResultTable table = EquilibriumTable.Of(point.Sweep.Resolved, equilibria);
            terminal.Export(table, path, parsed.GetValue(force), cancellation);
        });
        return command;
    }

    private static SweepPoint Choose(ParameterSweep sweep, long? row)
    {
        long rows = sweep.RowCount;
        if ((row is null && rows != 1) || row < 0 || row >= rows)
        {
            throw new InputException(
                $"This sweep has {Figures.Rows(rows)}, and fixed points belong to one.",
                $"Fix each axis with --set NAME=VALUE, or give --row from 0 to {rows - 1}.");
        }

        return sweep.Point(row ?? 0);
    }

    private static void List(IReadOnlyList<Equilibrium> equilibria, Terminal terminal)
    {
        terminal.Output.WriteLine($"Fixed points found: {equilibria.Count}");
        foreach (Equilibrium equilibrium in equilibria)
        {
            terminal.Output.WriteLine();
            Table.Write(terminal.Output,
            [
                ["Point", FormatState(equilibrium)],
                ["Type", equilibrium.Type is null ? "undefined" : $"{equilibrium.Type} ({equilibrium.Stability})"],
                ["Eigenvalues", string.Join(", ", equilibrium.Eigenvalues.Select(FormatEigenvalue))],
                .. equilibrium.Jacobian.Select((row, i) => new[] { i == 0 ? "Jacobian" : "", FormatRow(row) }),
            ]);
        }
    }

    private static string FormatState(Equilibrium equilibrium)
    {
        IEnumerable<string> values = equilibrium.State.Select(state =>
            state.Value is { } value ? $"{state.Key} = {value:G10}" : $"{state.Key} is a running total");
        return string.Join(", ", values) + (equilibrium.IsIsolated ? "" : " (one of a line of fixed points)");
    }

    private static string FormatRow(IReadOnlyList<double> row)
    {
        double largest = row.Max(Math.Abs);
        return string.Concat(row.Select(entry => $"{WithoutRounding(entry, largest),-15:G8}"));
    }

    private static string FormatEigenvalue(Complex value)
    {
        if (value.Imaginary == 0)
        {
            return $"{value.Real:G8}";
        }

        char sign = value.Imaginary < 0 ? '-' : '+';
        return $"{WithoutRounding(value.Real, value.Magnitude):G8} {sign} {Math.Abs(value.Imaginary):G8}i";
    }

    private static double WithoutRounding(double value, double size) => Math.Abs(value) <= Rounding * size ? 0 : value;
}
