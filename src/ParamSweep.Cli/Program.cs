using System.Runtime.InteropServices;
using ParamSweep.Cli;

using var interruption = new CancellationTokenSource();
using var onControlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTermination = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
bool isInteractive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
return CommandLine.Run(args, new Terminal(Console.Out, Console.Error, isInteractive), interruption.Token);

// The first signal lets the command keep its finished rows. A second one ends the process at once.
void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = !interruption.IsCancellationRequested;
    interruption.Cancel();
}
