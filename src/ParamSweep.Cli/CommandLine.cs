using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using ParamSweep.Cli.Commands;
using ParamSweep.Results;

namespace ParamSweep.Cli;

/// <summary>Finds the command that the arguments name, runs it, and turns each fault into an exit code.</summary>
internal static class CommandLine
{
    public const int RunTimeFault = 1;
    private const int BadInput = 2;
    private const int Interrupted = 130;

    public static int Run(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        Command root = Root(terminal, cancellation);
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
            if (exception is (IOException or DeviceException) and not StreamException && Resumes(arguments))
            {
                terminal.Error.Write(exception is IOException ? "  Make room on the disk, or mend the path. " : "  ");
                terminal.Error.WriteLine(HowToGoOn(arguments));
            }

            return exception is InputException ? BadInput : RunTimeFault;
        }
    }

    public static Command Root(Terminal terminal, CancellationToken cancellation) =>
        new("paramsweep",
            "Solves a system of differential equations at every point of a parameter grid, and sums up each in a row.")
        {
            new HelpOption { Action = new HelpPage(), Description = "Print this page, or a command's." },
            new VersionOption { Description = "Print the version." },
            RunCommand.Create(terminal, cancellation),
            ShowCommand.Create(terminal, cancellation),
            PlotCommand.Create(terminal, cancellation),
            SimulateCommand.Create(terminal, cancellation),
            ExploreCommand.Create(terminal, cancellation),
            FitCommand.Create(terminal, cancellation),
            SensitivityCommand.Create(terminal, cancellation),
            MergeCommand.Create(terminal, cancellation),
            SubmitCommand.Create(terminal, cancellation),
            EquilibriaCommand.Create(terminal, cancellation),
            ModelsCommand.Create(terminal),
            DevicesCommand.Create(terminal, cancellation),
            CompletionCommand.Create(terminal),
        };

    /// <summary>Says that a command was stopped and how to go on, and gives the exit code.</summary>
    public static int Interrupt(string[] arguments, Terminal terminal)
    {
        terminal.Error.WriteLine($"Interrupted.{(Resumes(arguments) ? $" {HowToGoOn(arguments)}" : "")}");
        return Interrupted;
    }

    /// <summary>Whether the command keeps its finished rows: a real run does, unless it writes to a stream.</summary>
    private static bool Resumes(string[] arguments)
    {
        if (arguments is not ["run", ..] || arguments.Contains("--dry-run"))
        {
            return false;
        }

        string[] words = [.. arguments.SelectMany(word => word.Split('=', 2))];
        string? output = words.SkipWhile(word => word is not ("--out" or "-o")).ElementAtOrDefault(1);
        return output is null || !OutputPath.IsStream(output);
    }

    private static string HowToGoOn(string[] arguments) =>
        "Finished rows are kept: to go on, run the same command again"
        + (arguments.Contains("--force") ? " without --force." : ".");

    private static string Describe(Exception exception) => exception switch
    {
        InputException or DeviceException or IOException or UnauthorizedAccessException => exception.Message,
        OutOfMemoryException => $"Out of memory.{Environment.NewLine}  Use fewer --threads.",
        _ => Faults.Reason(exception)
            + $"{Environment.NewLine}  This is a fault in ParamSweep. Please report it, with the command and sweep.",
    };

    /// <summary>The parser's own message names the type that it could not convert a value to.</summary>
    private static string Describe(ParseError error)
    {
        if ((error.SymbolResult as OptionResult ?? error.SymbolResult?.Parent) is not OptionResult result
            || !error.Message.Contains($"'{result.Option.ValueType}'", StringComparison.Ordinal))
        {
            return error.Message;
        }

        Type type = Nullable.GetUnderlyingType(result.Option.ValueType) ?? result.Option.ValueType;
        string wanted = Type.GetTypeCode(type) switch
        {
            TypeCode.Boolean => "no value",
            TypeCode.Int32 => $"a whole number up to {int.MaxValue}",
            TypeCode.Int64 => "a whole number below 2^63",
            TypeCode.Double => "a number",
            _ => "another value",
        };
        return $"{result.Option.Name} takes {wanted}, not '{string.Join(' ', result.Tokens)}'.";
    }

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
            return new InputException(Describe(parsed.Errors[0]), help);
        }

        var known = command.Options.Select(option => option.Name).Concat(command.Subcommands.Select(sub => sub.Name));
        string kind = stray switch
        {
            ['-', ..] => "Unknown option",
            _ when isRoot => "Unknown command",
            _ => "Unexpected argument",
        };
        string? nearest = Suggestion.Nearest(stray, known);
        return new InputException($"{kind} '{stray}'.", nearest is null ? help : $"Did you mean '{nearest}'? {help}");
    }
}
