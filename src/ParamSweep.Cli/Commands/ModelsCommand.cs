using System.CommandLine;
using ParamSweep.Cli.Display;
using ParamSweep.Models;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep models</c>: lists the built-in models or prints one.</summary>
internal static class ModelsCommand
{
    public static Command Create(Terminal terminal)
    {
        var model = new Argument<string?>("NAME")
        {
            Description = "The model to print. Save it as a .toml file to start a model of your own.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        model.CompletionSources.Add([.. BuiltInModels.Names]);
        var command = new Command("models", "List the built-in models, or print one as a sweep file.") { model };
        command.SetAction(parsed =>
        {
            var names = BuiltInModels.Names;
            if (parsed.GetValue(model) is not { } wanted)
            {
                Table.Write(
                    terminal.Output, [.. names.Select(name => new[] { name, BuiltInModels.Description(name) })]);
            }
            else if (names.Contains(wanted))
            {
                terminal.Output.WriteLine(BuiltInModels.Text(wanted).TrimEnd());
            }
            else
            {
                throw new InputException(
                    $"There is no built-in model named '{wanted}'.",
                    Suggestion.Nearest(wanted, names) is { } nearest
                        ? $"Did you mean '{nearest}'?"
                        : $"Choose from: {string.Join(", ", names)}.");
            }
        });
        return command;
    }
}
