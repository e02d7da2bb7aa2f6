using Spectre.Console;

namespace ParamSweep.Cli.Display;

/// <summary>Progress as a bar on a terminal, drawn on its own thread and cleared when disposed.</summary>
internal sealed class ProgressBar(TextWriter screen) : IProgress<RunProgress>, IDisposable
{
    /// <summary>A run that ends sooner needs no bar, and is spared loading the library that draws it.</summary>
    private const double DelaySeconds = 0.25;

    private const int RedrawMilliseconds = 100;

    private readonly ManualResetEventSlim finished = new();
    private readonly Lock gate = new();
    private RunProgress latest;
    private Task? drawing;

    public void Report(RunProgress value)
    {
        lock (gate)
        {
            latest = value;
            if (value.Elapsed.TotalSeconds >= DelaySeconds && value.Done < value.Total)
            {
                drawing ??= Task.Factory.StartNew(Draw, TaskCreationOptions.LongRunning);
            }
        }
    }

    public void Dispose()
    {
        finished.Set();

        // WaitAny does not rethrow: a terminal that went away must not turn a finished run into a fault.
        Task.WaitAny(drawing ?? Task.CompletedTask);
        finished.Dispose();
    }

    private void Draw()
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(screen),
            Interactive = InteractionSupport.Yes,
        });
        console.Progress()
            .AutoClear(true)
            .AutoRefresh(false)
            .Columns(new ProgressBarColumn { Width = 30 }, new PercentageColumn(), new TaskDescriptionColumn())
            .Start(context =>
            {
                var task = context.AddTask("Solving", maxValue: 1);
                do
                {
                    lock (gate)
                    {
                        task.Value = (double)latest.Done / latest.Total;
                        task.Description = Figures.Pace(latest);
                    }

                    context.Refresh();
                }
                while (!finished.Wait(RedrawMilliseconds));
            });
    }
}
