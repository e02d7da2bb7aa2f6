namespace ParamSweep.Cli;

/// <summary>Where a command writes.</summary>
/// <param name="Output">Takes results.</param>
/// <param name="Error">Takes progress and messages.</param>
/// <param name="IsInteractive">Whether <paramref name="Error"/> is a screen that can be redrawn.</param>
internal sealed record Terminal(TextWriter Output, TextWriter Error, bool IsInteractive = false);
