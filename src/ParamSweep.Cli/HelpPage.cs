using System.CommandLine;
using System.CommandLine.Invocation;

namespace ParamSweep.Cli;

/// <summary>Prints a command's help in 80 columns, with examples.</summary>
internal sealed class HelpPage : SynchronousCommandLineAction
{
    private const int Width = 80;

    private static readonly Dictionary<string, string[]> Examples = new()
    {
        ["paramsweep"] = ["run lotka-volterra --set alpha=0.5:2:100", "plot lotka-volterra.parquet", "run --help"],
        ["run"] = ["run mine.toml --plot", "run lotka-volterra --set alpha=0.5:2:100 --out alpha.csv"],
        ["show"] =
        [
            "show mine.parquet", "show mine.parquet --highest prey_mean", "show risk.parquet --by-point --out risk.csv",
        ],
        ["plot"] = ["plot mine.parquet", "plot mine.parquet --color period --log --out period.svg"],
        ["simulate"] = ["simulate lotka-volterra --times 0:10:11", "simulate mine.parquet --row 12 --out row.png"],
        ["explore"] = ["explore mine.parquet"],
        ["fit"] = ["fit mine.toml --out best.csv --plot"],
        ["sensitivity"] =
        [
            "sensitivity mine.toml --column prey_mean --plot", "sensitivity mine.toml --column extinct --out sobol.csv",
        ],
        ["merge"] = ["merge parts --out whole.parquet"],
        ["submit"] = ["submit mine.toml --tasks 100 --out parts --time 2:00:00"],
        ["equilibria"] = ["equilibria rosenzweig-macarthur --set K=2"],
        ["models"] = ["models", "models lotka-volterra > mine.toml"],
        ["devices"] = ["devices --check"],
        ["completion"] = ["completion bash >> ~/.bashrc"],
    };

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        Command command = parseResult.CommandResult.Command;
        TextWriter output = parseResult.InvocationConfiguration.Output;
        WriteWrapped(output, "", command.Description);
        output.WriteLine();
        output.WriteLine("Usage:");
        WriteWrapped(output, "  paramsweep ", string.Join(' ', Usage(command)));
        WriteSection(output, "Arguments", [.. command.Arguments.Select(each => (Label(each), each.Description))]);
        WriteSection(output, "Options", [.. command.Options.Select(each => (Label(each), each.Description))]);
        WriteSection(output, "Commands", [.. command.Subcommands.Select(each => (each.Name, each.Description))]);
        output.WriteLine();
        output.WriteLine("Examples:");
        foreach (string example in Examples.GetValueOrDefault(command.Name, []))
        {
            output.WriteLine($"  paramsweep {example}");
        }

        return 0;
    }

    private static IEnumerable<string> Usage(Command command)
    {
        yield return command.Subcommands.Count > 0 ? "[command]" : command.Name;
        foreach (Argument argument in command.Arguments)
        {
            yield return argument.Arity.MinimumNumberOfValues > 0 ? Label(argument) : $"[{Label(argument)}]";
        }

        foreach (Option option in command.Options.Where(option => option.Required))
        {
            yield return $"{option.Name} <{option.HelpName}>";
        }

        if (command.Options.Count > 0)
        {
            yield return "[options]";
        }
    }

    private static string Label(Argument argument) => $"<{argument.Name}>";

    private static string Label(Option option)
    {
        // The parser also takes -? and /h for --help, which need no listing.
        IEnumerable<string> aliases = option.Aliases.Where(alias => alias is ['-', not '?', ..]);
        string names = string.Join(", ", aliases.Prepend(option.Name));
        if (option.HelpName is null)
        {
            return names;
        }

        return option.Arity.MinimumNumberOfValues > 0 ? $"{names} <{option.HelpName}>" : $"{names} [{option.HelpName}]";
    }

    private static void WriteSection(TextWriter output, string title, (string Label, string? Description)[] items)
    {
        if (items.Length == 0)
        {
            return;
        }

        output.WriteLine();
        output.WriteLine($"{title}:");
        int longest = items.Max(item => item.Label.Length);
        foreach ((string label, string? description) in items)
        {
            WriteWrapped(output, $"  {label.PadRight(longest)}  ", description);
        }
    }

    /// <summary>Writes text after a margin, and indents its further lines as far.</summary>
    private static void WriteWrapped(TextWriter output, string margin, string? text)
    {
        string line = margin;
        foreach (string word in (text ?? "").Split(' '))
        {
            if (line.Length > margin.Length && line.Length + word.Length > Width)
            {
                output.WriteLine(line.TrimEnd());
                line = new string(' ', margin.Length);
            }

            line += $"{word} ";
        }

        output.WriteLine(line.TrimEnd());
    }
}
