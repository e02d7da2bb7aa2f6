using System.CommandLine;

namespace ParamSweep.Cli.Commands;

/// <summary>
/// <c>paramsweep completion</c>: prints a script with which a shell completes commands, options and models.
/// </summary>
internal static class CompletionCommand
{
    /// <summary>The first argument by which those scripts, and dotnet-suggest, ask what may come next.</summary>
    public const string Question = "[suggest";

    private static readonly Dictionary<string, string> Scripts = new()
    {
        ["bash"] = """
            _paramsweep() {
              local line=${COMP_LINE:0:COMP_POINT} word=${COMP_WORDS[COMP_CWORD]}
              mapfile -t COMPREPLY < <(paramsweep '[suggest]' "${line#* }"; ((COMP_CWORD > 1)) && compgen -f -- "$word")
            }
            complete -o filenames -F _paramsweep paramsweep
            """,
        ["zsh"] = """
            _paramsweep() {
              compadd -- ${(f)"$(paramsweep '[suggest]' "${(j: :)words[2,CURRENT]}")"}
              ((CURRENT > 2)) && _files
            }
            compdef _paramsweep paramsweep
            """,
        ["fish"] = """
            complete -c paramsweep -a '(paramsweep "[suggest]" (commandline -cp | string replace -r "^\S+\s" ""))'
            """,
        ["powershell"] = """
            Register-ArgumentCompleter -Native -CommandName paramsweep -ScriptBlock {
              param($word, $command)
              $line = ($command.CommandElements | Select-Object -Skip 1) -join ' '
              paramsweep '[suggest]' ($word ? $line : "$line ")
            }
            """,
    };

    public static Command Create(Terminal terminal)
    {
        Argument<string> shell = new Argument<string>("SHELL").AcceptOnlyFromAmong([.. Scripts.Keys]);
        shell.Description = $"One of {string.Join(", ", Scripts.Keys)}.";
        var command =
            new Command("completion", "Print a script that makes a shell complete this tool's words.") { shell };
        command.SetAction(parsed => terminal.Output.WriteLine(Scripts[parsed.GetRequiredValue(shell)]));
        return command;
    }

    /// <param name="line">What has been typed after the tool's name, up to the cursor.</param>
    public static void Answer(Command root, string line, TextWriter output)
    {
        string word = line[(line.LastIndexOf(' ') + 1)..];
        foreach (string label in root.Parse(line).GetCompletions().Select(item => item.Label).Distinct()
            .Where(label => label.StartsWith(word, StringComparison.Ordinal)
                && (label[0] is not ('-' or '/') || label.StartsWith("--", StringComparison.Ordinal))))
        {
            output.WriteLine(label);
        }
    }
}
