using System.CommandLine;

namespace ParamSweep.Cli.Commands;

/// <summary>How commands are told which sweep to work on.</summary>
internal static class SweepOptions
{
    public static Argument<string> Source() =>
        new("SWEEP") { Description = "A .toml sweep file or a built-in model's name." };

    public static Option<string[]> Overrides() => new("--set")
    {
        HelpName = "KEY=VALUE",
        Description = "Overrides the sweep; may be repeated. A value (alpha=0.5), a list (alpha=1,2,3), "
            + "a range (alpha=0.1:2:100 is from:to:count) or a setting (time.end=50).",
    };
}
