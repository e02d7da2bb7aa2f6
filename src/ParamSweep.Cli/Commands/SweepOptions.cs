using System.CommandLine;
using System.CommandLine.Completions;
using ParamSweep.Cli.Cluster;
using ParamSweep.Devices;

namespace ParamSweep.Cli.Commands;

/// <summary>How commands are told which sweep to work on, and where.</summary>
internal sealed class SweepOptions
{
    /// <summary>More than any machine has cores, and few enough that a slip of the finger exhausts nothing.</summary>
    private const int MostThreads = 4096;

    /// <param name="allocation">Gives the default threads and devices. It is this process's own unless given.</param>
    public SweepOptions(Allocation? allocation = null)
    {
        allocation ??= Allocation.Current;
        Threads.DefaultValueFactory = _ => allocation.Threads(Environment.ProcessorCount);
        Device.DefaultValueFactory = _ => allocation.Devices("auto", DeviceChoice.List);
        Device.CustomParser = argument => allocation.Devices(argument.Tokens[0].Value, DeviceChoice.List);
        Source.CompletionSources.Add(_ => Models.BuiltInModels.Names.Select(name => new CompletionItem(name)));
        Device.CompletionSources.Add("auto", "cuda", "opencl", "cpu", "ilgpu-cpu");
    }

    public Argument<string> Source { get; } =
        new("SWEEP") { Description = "A .toml sweep file, an XPPAUT .ode file or a built-in model's name." };

    public Option<string[]> Overrides { get; } = new("--set")
    {
        HelpName = "KEY=VALUE",
        Description = "Overrides the sweep; may be repeated. A value (alpha=0.5), a list (alpha=1,2,3), "
            + "a range (alpha=0.1:2:100 is from:to:count) or a setting (time.end=50).",
    };

    public Option<string> Device { get; } = new("--device")
    {
        HelpName = "NAME",
        Description = "cuda[:N], opencl[:N], cpu or ilgpu-cpu, or several with commas. "
            + "Default: auto, the first of these that works.",
    };

    public Option<int?> Threads { get; } =
        Count("--threads", "How many threads solve and write. Default: one for each core.", MostThreads);

    /// <summary>An option that takes a whole number from 1 up.</summary>
    public static Option<int?> Count(string name, string description, int most) => new(name)
    {
        HelpName = "N",
        Description = description,
        CustomParser = argument =>
        {
            string text = argument.Tokens[0].Value;
            if (!int.TryParse(text, out int count) || count < 1 || count > most)
            {
                argument.AddError($"{name} takes a whole number from 1 to {most}, not '{text}'.");
            }

            return count;
        },
    };

    public static Option<string> Output(string description, bool required = false) => new("--out", "-o")
    {
        HelpName = "PATH",
        Description = description,
        Required = required,
        CustomParser = argument =>
        {
            // Without this, "--out --force" would make a folder of that name.
            string text = argument.Tokens[0].Value;
            if (string.IsNullOrWhiteSpace(text) || text is ['-', _, ..])
            {
                argument.AddError($"--out takes a path, not '{text}'.");
            }

            return text;
        },
    };

    /// <summary>The <c>--force</c> of a command that writes a table of its own, not a run's rows.</summary>
    public static Option<bool> ForceExport() =>
        new("--force") { Description = "Let --out replace a run's result, or another tool's Parquet file." };

    public static Argument<string> Results() =>
        new("RESULTS") { Description = "A .parquet file or a folder that run wrote." };

    public ParameterSweep Load(
        ParseResult parsed, Terminal terminal, Func<string, string[], ParameterSweep>? load = null)
    {
        load ??= ParameterSweep.Load;
        ParameterSweep sweep = load(parsed.GetRequiredValue(Source), parsed.GetValue(Overrides) ?? []);
        foreach (string warning in sweep.Warnings)
        {
            terminal.Error.WriteLine($"warning: {warning}");
        }

        return sweep;
    }
}
