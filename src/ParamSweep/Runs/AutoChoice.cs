using ParamSweep.Devices;
using ParamSweep.Devices.Drivers;
using ParamSweep.Sweeps;

namespace ParamSweep.Runs;

/// <summary>
/// What <c>--device auto</c> does: it takes the device that will finish the sweep first. A consumer card in double
/// precision can be slower than the processor, so each is timed on a sample of the sweep's own rows.
/// </summary>
internal sealed class AutoChoice(Sweep sweep, int threads, Action<string> note, CancellationToken token)
{
    /// <summary>A card runs each row far more slowly than a core does, and wins only by running thousands.</summary>
    private const int FewestRowsForGpu = 2000;

    /// <summary>Opening a card, compiling for it and timing it take a good part of this.</summary>
    private const double FewestSecondsForGpu = 5;

    /// <summary>Consumer cards have ratios of 32 or 64, and those made for computing have 2.</summary>
    private const int SlowDoubleRatio = 16;

    /// <summary>The seconds that a pool would take over the sweep; infinite if surely more than those given.</summary>
    public Func<WorkerPool, double, double> Forecast { get; init; } =
        (pool, secondsToBeat) => SpeedTrial.Seconds(sweep, pool, secondsToBeat, token);

    private Precision Precision => sweep.Solver.Precision;

    public WorkerPool Open()
    {
        // A driver can take tenths of a second to start, which pass while the processor's kernel is compiled.
        Task<List<string>> search = Task.Run(FamiliesWithGpus, CancellationToken.None);
        var processor = new WorkerPool(sweep, [DeviceChoice.Open(DeviceChoice.Processor, Precision)], threads, note);
        try
        {
            List<string> families = search.GetAwaiter().GetResult();
            return families.Count == 0 ? processor : Choose(processor, families);
        }
        catch
        {
            processor.Dispose();
            throw;
        }
    }

    private static string InWords(double seconds) => seconds switch
    {
        double.PositiveInfinity => "longer",
        < 120 => $"about {Math.Max(1, seconds):N0} s",
        < 7200 => $"about {seconds / 60:N0} min",
        _ => $"about {seconds / 3600:N0} h",
    };

    private List<string> FamiliesWithGpus()
    {
        List<string> families = [];
        if (CudaDriver.HasCard(out string? problem))
        {
            families.Add("cuda");
        }
        else if (problem is not null)
        {
            note(problem);
        }

        if (OpenClDriver.HasGpu())
        {
            families.Add("opencl");
        }

        return families;
    }

    private WorkerPool Choose(WorkerPool processor, List<string> families)
    {
        bool hasManyRows = SpeedTrial.RowsOf(sweep) >= FewestRowsForGpu;
        double seconds = hasManyRows ? Forecast(processor, double.PositiveInfinity) : 0;
        if (seconds < FewestSecondsForGpu)
        {
            note($"Using {DeviceChoice.Processor}: this sweep is too small to repay opening a GPU.");
            return processor;
        }

        DeviceSurvey survey = DeviceSurvey.Join([.. families.Select(DeviceChoice.Survey)]);
        survey.Problems.ToList().ForEach(note);
        List<Candidate> candidates = [new(DeviceChoice.Survey(DeviceChoice.Processor).Devices[0], processor, seconds)];
        WorkerPool? chosen = null;
        try
        {
            foreach (DeviceListing gpu in survey.Devices.Where(device => device.IsGpu))
            {
                TryGpu(gpu, candidates);
            }

            List<Candidate> ranked = [.. candidates.OrderBy(candidate => candidate.Seconds)];
            Explain(ranked);
            chosen = ranked[0].Pool;
            return chosen;
        }
        finally
        {
            candidates.FindAll(candidate => candidate.Pool != chosen).ForEach(loser => loser.Pool.Dispose());
        }
    }

    private void TryGpu(DeviceListing gpu, List<Candidate> candidates)
    {
        // A second card of one make is no faster, and nor is the same card under OpenCL.
        if (candidates.Exists(candidate => candidate.Device.Description == gpu.Description))
        {
            return;
        }

        WorkerPool? pool = null;
        try
        {
            pool = new WorkerPool(sweep, [DeviceChoice.Open(gpu, Precision)], threads, note);
            candidates.Add(new Candidate(gpu, pool, Forecast(pool, candidates.Min(candidate => candidate.Seconds))));
            pool = null;
        }
        catch (Exception fault) when (fault is DeviceException or InputException)
        {
            note($"Not using {gpu.Name}. {fault.Message}");
        }
        finally
        {
            pool?.Dispose();
        }
    }

    private void Explain(List<Candidate> ranked)
    {
        IEnumerable<string> others =
            ranked.Skip(1).Select(other => $"; {other.Device.Name} would take {InWords(other.Seconds)}");
        note($"Using {ranked[0].Device.Name}, which should take {InWords(ranked[0].Seconds)}{string.Concat(others)}.");

        DeviceListing? slowInDouble = ranked.Select(candidate => candidate.Device)
            .FirstOrDefault(device => device.SingleToDoubleRatio >= SlowDoubleRatio);
        if (Precision == Precision.Double && slowInDouble is not null)
        {
            note($"The arithmetic of {slowInDouble.Name} is {slowInDouble.SingleToDoubleRatio} times as fast in single "
                + "precision. If about five digits will do, try --set solver.precision=single.");
        }
    }

    private sealed record Candidate(DeviceListing Device, WorkerPool Pool, double Seconds);
}
