using System.CommandLine;
using System.Globalization;
using ParamSweep.Expressions;
using ParamSweep.Input;
using ParamSweep.Kernels;
using ParamSweep.Plots.Drawing;
using ParamSweep.Results;
using ParamSweep.Studies;
using ParamSweep.Sweeps;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep simulate</c>: writes or draws one trajectory.</summary>
internal static class SimulateCommand
{
    private const int MostTimes = 10_000_000;
    private const int DrawnPoints = 60_000;

    public static Command Create(Terminal terminal, CancellationToken cancellation)
    {
        var given = new SweepOptions();
        given.Source.Description = "A sweep file, a built-in model's name, or a result.";
        var row = new Option<long?>("--row") { HelpName = "N", Description = "Which row. Default: the middle point." };
        Option<string> output = SweepOptions.Output("A .csv, .parquet, .png or .svg file. Default: print CSV.");
        var times = new Option<string>("--times")
        {
            HelpName = "TIMES",
            Description = "A list (1,2,5) or from:to:count. Default: 1001 from the start to the end.",
        };
        var methods = new Option<string>("--method", "--methods")
        {
            HelpName = "NAMES",
            Description = "Methods to set side by side, as in euler,rk4.",
        };
        var command = new Command("simulate", "Follow one point through time, as a table or a figure.")
        {
            given.Source, row, given.Overrides, output, times, methods,
        };
        command.SetAction(parsed =>
        {
            var point = new ChosenPoint(parsed.GetRequiredValue(given.Source), parsed.GetValue(row),
                parsed.GetValue(given.Overrides) ?? [], terminal);
            string? path = parsed.GetValue(output);
            OutputPath.Spare(point.Sweep, path);
            Sweep[] sweeps = parsed.GetValue(methods)?.Split(',', StringSplitOptions.TrimEntries).Distinct()
                .Select(method => point.With($"solver.method={method}")).ToArray() ?? [point.Sweep];
            bool drawn = path is not null && Sheet.IsPicture(path);
            double[] wanted = Times(parsed.GetValue(times), point.Sweep.Time.End);
            (string Method, Orbit Orbit)[] orbits = [.. sweeps.Select(sweep => (Labels.Of(sweep.Solver.Method), drawn
                ? Orbit.Drawn(new Replay(sweep), point.Inputs, DrawnPoints, long.MaxValue, cancellation)
                : Orbit.At(new Replay(sweep), point.Inputs, wanted, cancellation)))];
            foreach ((string method, Orbit orbit) in orbits.Where(each => each.Orbit.Outcome != Outcome.Finished))
            {
                terminal.Error.WriteLine($"warning: with {method}, this row ends early: {Labels.Of(orbit.Outcome)}.");
            }

            if (drawn)
            {
                Sheet.Check(path!);
                terminal.Save(OrbitPicture.Draw(point.Heading, point.Sweep, point.Inputs, orbits), path!);
                terminal.Beside(path).Output.WriteLine(Path.GetFullPath(path!));
            }
            else
            {
                var metadata =
                    new ResultMetadata(point.Sweep.Name, point.Sweep.Text, "cpu", 0) { Digest = "trajectory" };
                terminal.Export(path, metadata, [Table(point, orbits)], cancellation);
            }
        });
        return command;
    }

    private static double[] Times(string? text, double end)
    {
        var place = new SourceLine($"--times {text}");
        object value = Setting.Value(
            text is { Length: > 0 } ? text : $"0:{end.ToString(CultureInfo.InvariantCulture)}:1001", place);
        var axis = AxisReader.Read(
            new Entry("--times", value is double one ? new List<double> { one } : value, place), scattered: false);
        return axis.Range.Low >= 0 && axis.Range.High <= end && axis.Count <= MostTimes
            ? [.. Enumerable.Range(0, (int)axis.Count).Select(i => axis[i]).Order()]
            : throw new InputException(
                $"Times must lie from 0 to the end, {end}, and number at most {MostTimes:N0}.",
                "For later ones, add --set time.end=T.", place);
    }

    private static ResultBatch Table(ChosenPoint point, (string Method, Orbit Orbit)[] orbits)
    {
        // Outputs are worked out here, where the parameters that events set are not known.
        Models.OdeSystem system = point.Sweep.System;
        (string Name, Expr Value)[] outputs =
            [.. system.Outputs.Where(output => !output.Value.Dependence.HasFlag(Dependence.Events))];
        string[] states = [.. system.States.Select(state => state.Name), .. outputs.Select(output => output.Name)];
        string Free(string name) => states.Contains(name, StringComparer.OrdinalIgnoreCase) ? Free($"{name}_") : name;
        Column[] columns =
        [
            new(Free("t")), .. states.Select(state => new Column(state)),
            .. orbits.Skip(1).Take(1).Select(
                _ => new Column(Free("method"), ColumnType.Label) { Labels = [.. orbits.Select(o => o.Method)] }),
        ];
        var table = new ResultBatch(columns, orbits.Sum(each => each.Orbit.Times.Count)) { IsNumbered = false };
        for (int m = 0; m < orbits.Length; m++)
        {
            Orbit orbit = orbits[m].Orbit;
            List<double>[] series = [orbit.Times, .. orbit.States, .. outputs.Select(
                output => orbit.Along(output.Value, point.Inputs)), orbit.Times.ConvertAll(_ => (double)m)];
            for (int i = 0; i < columns.Length; i++)
            {
                series[i].ConvertAll(value => double.IsFinite(value) ? value : double.NaN)
                    .CopyTo(table.Values[i], table.Count);
            }

            table.Count += orbit.Times.Count;
        }

        return table;
    }
}
