using System.CommandLine;
using System.Numerics;
using ParamSweep.Analysis;
using ParamSweep.Cli.Display;
using ParamSweep.Models;
using ParamSweep.Sweeps;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep equilibria</c>: lists one parameter set's fixed points.</summary>
internal static class EquilibriaCommand
{
    public static Command Create(Terminal terminal)
    {
        var given = new SweepOptions();
        var row = new Option<long?>("--row") { HelpName = "N", Description = "Which row of a grid, from 0." };
        var command = new Command("equilibria", "List fixed points, each with its Jacobian, eigenvalues and type.")
        {
            given.Source, given.Overrides, row,
        };
        command.SetAction(parsed =>
        {
            Sweep sweep = given.Load(parsed, terminal).Resolved;
            long rows = sweep.Sampling.RowCount;
            long chosen = parsed.GetValue(row) ?? (rows == 1 ? 0 : -1);
            if (chosen < 0 || chosen >= rows)
            {
                throw new InputException(
                    $"This sweep has {Figures.Rows(rows)}, and fixed points belong to one.",
                    $"Fix each axis with --set NAME=VALUE, or give --row from 0 to {rows - 1}.");
            }

            double[] inputs = sweep.InputsOf(chosen);
            if (TimeDependence.Of(sweep.System).Acts(inputs))
            {
                throw new InputException(
                    "This model depends on t, so it has no fixed points.", "Switch its forcing off.");
            }

            List<FixedPoint> points = FixedPoints.Find(sweep, inputs);
            terminal.Output.WriteLine($"Fixed points found: {points.Count}");
            points.ForEach(point => Describe(sweep, point, terminal.Output));
            if (sweep.System.States.Count(s => s.Kind == StateKind.Multiplicative) > FixedPoints.MostPopulations)
            {
                terminal.Error.WriteLine("note: only sets with none, one, all but one or all species were searched.");
            }
        });
        return command;
    }

    private static void Describe(Sweep sweep, FixedPoint point, TextWriter output)
    {
        output.WriteLine();
        Table.Write(output,
        [
            ["Point", Place(sweep, point)],
            ["Type", point.Spectrum is { } s ? $"{Labels.Of(s.Type)} ({Labels.Of(s.Stability)})" : "undefined"],
            ["Eigenvalues", string.Join(", ", point.Eigenvalues.Select(Text))],
            .. point.Jacobian.Select((row, i) =>
                new[] { i == 0
                    ? "Jacobian"
                    : "", string.Concat(row.Select(entry => $"{Clean(entry, row.Max(Math.Abs)),-15:G8}")) }),
        ]);
    }

    private static string Place(Sweep sweep, FixedPoint point)
    {
        IEnumerable<string> values = sweep.System.States.Zip(point.State, (state, value) =>
            double.IsNaN(value) ? $"{state.Name} is a running total" : $"{state.Name} = {value:G10}");
        return string.Join(", ", values) + (point.IsIsolated ? "" : " (one of a line of fixed points)");
    }

    /// <summary>0 for what is only rounding beside a number of the given size.</summary>
    private static double Clean(double value, double size) => Math.Abs(value) <= 1e-13 * size ? 0 : value;

    private static string Text(Complex value) => value.Imaginary == 0
        ? $"{value.Real:G8}"
        : $"{Clean(value.Real, value.Magnitude):G8} {(value.Imaginary < 0 ? '-' : '+')} "
            + $"{Math.Abs(value.Imaginary):G8}i";
}
