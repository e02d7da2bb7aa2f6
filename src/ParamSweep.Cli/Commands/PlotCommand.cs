using System.CommandLine;
using ParamSweep.Cli.Display;
using ParamSweep.Input;
using ParamSweep.Sweeps;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep plot</c>: draws a result.</summary>
internal static class PlotCommand
{
    public static Command Create(Terminal terminal, CancellationToken cancellation)
    {
        Argument<string> results = SweepOptions.Results();
        Option<string> output = SweepOptions.Output("A .png, .svg or .pdf file. Default: a .png beside the result.");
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
        var troughs = new Option<bool>("--troughs") { Description = "Draw its troughs, or with --orbits both." };
        var eachParameter = new Option<bool>("--each-parameter")
        {
            Description = "Draw a column (--y) against every swept parameter and start, side by side.",
        };
        var contour = new Option<string[]>("--contour")
        {
            HelpName = "COLUMN=VALUE",
            Description = "Draw a line where a column has a value, as in eigenvalue_real=0; may be repeated.",
        };
        var facet = new Option<string>("--facet") { HelpName = "AXIS", Description = "Draw a panel for each value." };
        var title = new Option<string>("--title") { HelpName = "TEXT", Description = "The title; \"\" for none." };
        var xLabel = new Option<string>("--xlabel") { HelpName = "TEXT", Description = "The label along the bottom." };
        var yLabel = new Option<string>("--ylabel") { HelpName = "TEXT", Description = "The label up the side." };
        var size = new Option<string>("--size") { HelpName = "SIZE", Description = "The printed size, as in 85x70mm." };
        var dpi = new Option<double?>("--dpi")
        {
            HelpName = "N",
            Description = "A PNG's dots to the inch. Default: 300 with --size, and else 150.",
        };
        var command = new Command("plot", "Draw a result as a map, as curves or as an orbit diagram.")
        {
            results, output, x, y, color, where, log, orbits, troughs, eachParameter, contour, facet, title, xLabel,
            yLabel, size, dpi,
        };
        command.SetAction(parsed =>
        {
            Entry? Given<T>(Option<T> option) => parsed.GetValue(option) is { } value ? AsEntry(option, value) : null;
            var request = new PlotRequest
            {
                X = parsed.GetValue(x),
                Y = parsed.GetValue(y),
                Color = parsed.GetValue(color),
                Where = parsed.GetValue(where) ?? [],
                Log = parsed.GetValue(log),
                Orbits = parsed.GetValue(orbits),
                Troughs = parsed.GetValue(troughs),
                EachParameter = parsed.GetValue(eachParameter),
                Contours = PlotReader.Contours((parsed.GetValue(contour) ?? []).Select(text => AsEntry(contour, text))),
                Facet = parsed.GetValue(facet),
                Title = PlotReader.Words(Given(title)),
                XLabel = PlotReader.Words(Given(xLabel)),
                YLabel = PlotReader.Words(Given(yLabel)),
                Size = PlotReader.Size(Given(size)),
                Dpi = PlotReader.Dpi(Given(dpi)),
            };
            Pictures.SaveResult(
                parsed.GetRequiredValue(results), request.Over, parsed.GetValue(output), terminal, cancellation);
        });
        return command;
    }

    /// <summary>An option is checked as the key of [plot] that has its name.</summary>
    private static Entry AsEntry(Option option, object value) =>
        new(option.Name, value, new SourceLine($"{option.Name} {value}"));
}
