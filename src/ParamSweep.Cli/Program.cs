using System.Runtime.InteropServices;
using ParamSweep.Cli;

const int GraceMilliseconds = 1500;
Terminal terminal = StandardStreams.Open();
using var interruption = new CancellationTokenSource();
using var overdue = new Timer(_ => Environment.Exit(CommandLine.Interrupt(args, terminal)));
using var onControlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTermination = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
if (terminal.IsEmbedded)
{
    new Thread(StopWhenInputEnds) { IsBackground = true }.Start();
}

return CommandLine.Run(args, terminal, interruption.Token);

// The first signal lets the command keep its finished rows. Work that cannot be cancelled, such as reading a long table
// or compiling, is ended after a moment, which storage survives like any kill. A second signal ends it at once.
void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = !interruption.IsCancellationRequested;
    Stop();
}

// A program that embeds this one stops it by closing its input. That works on Windows too, and if that program dies.
void StopWhenInputEnds()
{
    Console.OpenStandardInput().CopyTo(Stream.Null);
    try
    {
        Stop();
    }
    catch (ObjectDisposedException)
    {
        // The command had just finished.
    }
}

void Stop()
{
    overdue.Change(GraceMilliseconds, Timeout.Infinite);
    interruption.Cancel();
}
