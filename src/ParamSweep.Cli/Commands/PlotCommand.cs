using System.CommandLine;
using ParamSweep.Cli.Display;
using ParamSweep.Plots;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep plot</c>: draws a result.</summary>
internal static class PlotCommand
{
    public static Command Create(Terminal terminal, CancellationToken cancellation)
    {
        Argument<string> results = SweepOptions.Results();
        Option<string> output = SweepOptions.Output("A .png or .svg file. Default: a .png beside the result.");
        var x = new Option<string>("--x") { HelpName = "COLUMN", Description = "What runs from left to right." };
        var y = new Option<string>("--y") { HelpName = "COLUMN", Description = "What runs upwards." };
        var color = new Option<string>("--color", "--colour")
        {
            HelpName = "COLUMN",
            Description = "What is coloured: a column, or a formula such as \"prey_min < 1\".",
        };
        var where = new Option<string[]>("--where")
        {
            HelpName = "CONDITION",
            Description = "Draw only these rows; may be repeated. beta=0.5, beta=0.2:0.4, regime=steady, "
                + "or a formula such as \"prey_min < 1\".",
        };
        var log = new Option<bool>("--log") { Description = "Make the colour, or a curve's height, logarithmic." };
        var orbits = new Option<bool>("--orbits") { Description = "Draw the peaks of a state (--y) along one axis." };
        var eachParameter = new Option<bool>("--each-parameter")
        {
            Description = "Draw a column (--y) against every swept parameter and start, side by side.",
        };
        var command = new Command("plot", "Draw a result as a map, as curves or as an orbit diagram.")
        {
            results, output, x, y, color, where, log, orbits, eachParameter,
        };
        command.SetAction(parsed => Pictures.SaveResult(
            parsed.GetRequiredValue(results),
            new PlotRequest
            {
                X = parsed.GetValue(x),
                Y = parsed.GetValue(y),
                Color = parsed.GetValue(color),
                Where = parsed.GetValue(where) ?? [],
                Log = parsed.GetValue(log),
                Orbits = parsed.GetValue(orbits),
                EachParameter = parsed.GetValue(eachParameter),
            },
            parsed.GetValue(output),
            terminal,
            cancellation));
        return command;
    }
}
