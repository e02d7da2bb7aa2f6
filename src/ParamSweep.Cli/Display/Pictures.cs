using ParamSweep.Plots;
using ParamSweep.Plots.Drawing;
using ParamSweep.Results;
using ParamSweep.Runs;
using ParamSweep.Sweeps;

namespace ParamSweep.Cli.Display;

/// <summary>Draws the commands' pictures and saves them.</summary>
internal static class Pictures
{
    public static bool IsPicture(string path) => PictureFile.IsPicture(path);

    /// <summary>Refuses a path that a picture cannot be saved to.</summary>
    public static void CheckPath(string path) => PictureFile.Check(path);

    /// <summary>Beside a table, or under the sweep's name if the table has no file.</summary>
    public static string DefaultPath(string? table, ParameterSweep sweep) => OutputPath.Picture(table, sweep.Name);

    /// <summary>Refuses a [plot] table that names what the result will not have, before the rows are solved.</summary>
    public static void CheckColumns(Sweep sweep)
    {
        PlotRequest plot = sweep.Plot;
        string?[] sides = plot.IsOrbitDiagram ? [plot.X] : [plot.X, plot.Y, plot.Color];
        string[] named = [.. sides.Append(plot.Facet).OfType<string>(), .. plot.Contours.Select(each => each.Column)];
        if (named.Length > 0)
        {
            ResultColumns columns = MethodPlan.ColumnsOf(sweep);
            Array.ForEach(named, text => ColumnFormula.Parse(text, columns.Columns, plot.Place));
        }
    }

    /// <param name="choose">Gives the request, from the one that the result stores.</param>
    /// <param name="path">Null for a picture beside the result.</param>
    public static void SaveResult(
        string results, Func<PlotRequest, PlotRequest> choose, string? path, Terminal terminal, CancellationToken token)
    {
        var reader = ResultReader.Open(results);
        path ??= OutputPath.Picture(results, reader.Metadata.SweepName);
        CheckPath(path);

        // A fit or a summary by point has other columns than those that the sweep's own picture names.
        Sweep sweep = reader.Sweep();
        bool hasOwnColumns = reader.Metadata.Digest is null;
        PlotRequest request = choose(hasOwnColumns ? sweep.Plot : sweep.Plot.Style);
        foreach (string warning in hasOwnColumns ? IdleLabels.Warnings(request, sweep, reader.Columns) : [])
        {
            terminal.Error.WriteLine($"warning: {warning}");
        }

        Save(ResultPicture.Draw(reader, request, token), path, terminal);
        if (!OutputPath.IsStream(path))
        {
            terminal.Output.WriteLine($"Picture  {Path.GetFullPath(path)}");
        }
    }

    /// <param name="curves">One point's trajectory, by each of one or more methods.</param>
    public static void SaveTrajectories(string heading, TimeSeries[] curves, string path, Terminal terminal)
    {
        OutputPath.Spare(curves[0].Sweep, path);
        Sheet sheet = OrbitPicture.Draw(
            heading, curves[0].Sweep, curves[0].Inputs, [.. curves.Select(curve => (curve.Method, curve.Orbit))]);
        Save(sheet, path, terminal);
    }

    /// <param name="curves">Several rows' trajectories, each with its name in the legend.</param>
    public static void SaveRows(IEnumerable<string> names, TimeSeries[] curves, string path, Terminal terminal)
    {
        Sweep sweep = curves[0].Sweep;
        OutputPath.Spare(sweep, path);
        Save(RowsPicture.Draw(sweep, [.. names.Zip(curves.Select(curve => curve.Orbit))]), path, terminal);
    }

    public static void SaveFan(
        string heading, SweepPoint point, string path, Terminal terminal, CancellationToken token)
    {
        Sweep sweep = point.Sweep.Resolved;
        OutputPath.Spare(sweep, path);
        var fan = point.SimulateFan(token);
        if (fan.Failed > 0)
        {
            terminal.Error.WriteLine($"warning: {Figures.Rows(fan.Failed)} failed, and the picture leaves them out.");
        }

        Save(FanPicture.Draw(heading, sweep, fan), path, terminal);
    }

    public static void SaveFit(
        string heading, ParameterSweep sweep, TimeSeries curve, string path, Terminal terminal) =>
        Save(OrbitPicture.DrawFit(heading, sweep.Resolved, curve.Inputs, curve.Orbit), path, terminal);

    public static void SaveSensitivity(
        ParameterSweep sweep, SensitivityResult result, string path, Terminal terminal) =>
        Save(SensitivityPicture.Draw(sweep.Resolved, result), path, terminal);

    private static void Save(Sheet picture, string path, Terminal terminal)
    {
        if (terminal.IsOutputScreen && OutputPath.IsStandardOutput(path))
        {
            throw new InputException("A picture cannot be printed on the screen.", PictureFile.Endings);
        }

        PictureFile.Save(picture, path, terminal.Data);
    }
}
