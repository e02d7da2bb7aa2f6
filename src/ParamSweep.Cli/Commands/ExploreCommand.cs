using System.CommandLine;
using ParamSweep.Cli.Explorer;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep explore</c>: serves a page on which to click through a result.</summary>
internal static class ExploreCommand
{
    public static Command Create(Terminal terminal, CancellationToken cancellation)
    {
        Argument<string> results = SweepOptions.Results();
        Option<int?> port =
            SweepOptions.Count("--port", "The port on 127.0.0.1. Default: a free one.", ushort.MaxValue);
        var command = new Command("explore", "Serve a local page: click the map, and see the orbit.") { results, port };
        command.SetAction(parsed =>
        {
            var answers = new Answers(parsed.GetRequiredValue(results), cancellation);
            using var server = new Server(answers, parsed.GetValue(port));
            terminal.Output.WriteLine($"Open {server.Address} in a browser. Ctrl+C stops the server.");
            terminal.Output.Flush();
            server.Run(cancellation);
        });
        return command;
    }
}
