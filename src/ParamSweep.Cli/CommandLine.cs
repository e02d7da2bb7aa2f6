using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using ParamSweep.Cli.Commands;

namespace ParamSweep.Cli;

/// <summary>Finds the command that the arguments name, runs it, and turns each fault into an exit code.</summary>
internal static class CommandLine
{
    public const int RunTimeFault = 1;
    private const int BadInput = 2;
    private const int Interrupted = 130;

    public static int Run(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        var root = new Command("paramsweep", """
            Solves a system of differential equations at every point of a parameter grid, and sums up each in a row.
            To begin: paramsweep run lotka-volterra --set alpha=0.5:2:100
            """)
        {
            new HelpOption(),
            new VersionOption(),
            RunCommand.Create(terminal, cancellation),
            ShowCommand.Create(terminal, cancellation),
            PlotCommand.Create(terminal, cancellation),
            SimulateCommand.Create(terminal, cancellation),
            ExploreCommand.Create(terminal, cancellation),
            FitCommand.Create(terminal, cancellation),
            MergeCommand.Create(terminal, cancellation),
            SubmitCommand.Create(terminal, cancellation),
            EquilibriaCommand.Create(terminal),
            ModelsCommand.Create(terminal),
            DevicesCommand.Create(terminal, cancellation),
            CompletionCommand.Create(terminal),
        };
        if (arguments is [var first, .., var line]
            && first.StartsWith(CompletionCommand.Question, StringComparison.Ordinal))
        {
            CompletionCommand.Answer(root, line, terminal.Output);
            return 0;
        }

        try
        {
            // Without response files, a path may begin with @.
            var parsed = root.Parse(
                arguments.Length == 0 ? ["--help"] : arguments,
                new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (parsed.Action is ParseErrorAction)
            {
                throw UsageError(parsed);
            }

            return parsed.Invoke(new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                Output = terminal.Output,
                Error = terminal.Error,
            });
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            return Interrupt(arguments, terminal);
        }
        catch (Exception exception)
        {
            terminal.Error.WriteLine($"error: {Describe(exception)}");
            if (exception is IOException or DeviceException && Resumes(arguments))
            {
                terminal.Error.Write(exception is IOException ? "  Make room on the disk, or mend the path. " : "  ");
                terminal.Error.WriteLine(HowToGoOn(arguments));
            }

            return exception is InputException ? BadInput : RunTimeFault;
        }
    }

    /// <summary>Says that a command was stopped and how to go on, and gives the exit code.</summary>
    public static int Interrupt(string[] arguments, Terminal terminal)
    {
        terminal.Error.WriteLine($"Interrupted.{(Resumes(arguments) ? $" {HowToGoOn(arguments)}" : "")}");
        return Interrupted;
    }

    private static bool Resumes(string[] arguments) => arguments is ["run", ..] && !arguments.Contains("--dry-run");

    private static string HowToGoOn(string[] arguments) =>
        "Finished rows are kept: to go on, run the same command again"
        + (arguments.Contains("--force") ? " without --force." : ".");

    private static string Describe(Exception exception) => exception switch
    {
        InputException or DeviceException or IOException or UnauthorizedAccessException => exception.Message,
        OutOfMemoryException => $"Out of memory.{Environment.NewLine}  Use fewer --threads.",
        _ => $"{exception.GetBaseException().GetType().Name}: {exception.GetBaseException().Message}"
            + $"{Environment.NewLine}  This is a fault in ParamSweep. Please report it, with the command and sweep.",
    };

    private static InputException UsageError(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        bool isRoot = parsed.CommandResult == parsed.RootCommandResult;
        string help = $"See paramsweep {(isRoot ? "" : $"{command.Name} ")}--help.";

        // A misspelt option before the argument is taken for the argument, so it is looked for there first.
        string? stray = command.Arguments
            .SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? [])
            .Select(token => token.Value)
            .Where(word => word.StartsWith('-'))
            .Concat(parsed.UnmatchedTokens)
            .FirstOrDefault();
        if (stray is null)
        {
            return new InputException(parsed.Errors[0].Message, help);
        }

        var known = command.Options.Select(option => option.Name).Concat(command.Subcommands.Select(sub => sub.Name));
        string kind = stray.StartsWith('-') ? "Unknown option" : isRoot ? "Unknown command" : "Unexpected argument";
        string? nearest = Suggestion.Nearest(stray, known);
        return new InputException($"{kind} '{stray}'.", nearest is null ? help : $"Did you mean '{nearest}'? {help}");
    }
}
