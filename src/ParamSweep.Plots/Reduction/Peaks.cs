using ParamSweep.Analysis;
using ParamSweep.Kernels.Observers;
using ParamSweep.Results;
using ParamSweep.Runs;
using ParamSweep.Studies;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Plots.Reduction;

/// <summary>A state's peaks or troughs along one axis, found by running a row of each cell again.</summary>
internal static class Peaks
{
    /// <returns>By cell. A row without peaks has its last value, and one that broke down has nothing.</returns>
    public static double[][] Gather(
        Selection selection, Bins x, int state, CancellationToken token, bool troughs = false)
    {
        if (selection.Sweep.System.HasNoise)
        {
            throw new InputException("A noisy path has no peaks to draw.", "Plot a state's _min, _max or _mean.");
        }

        var inputs = new double[]?[x.Count];
        Column[] columns = [.. selection.Sweep.Axes.Select(axis => selection.Reader.Column(axis.Column))];
        var stored = new ResultBatch(columns, 1) { Count = 1 };
        selection.Scan([.. columns.Select(column => column.Name), x.Column], (row, values) =>
        {
            if (x.CellOf(values[^1]) is >= 0 and var cell && inputs[cell] is null)
            {
                stored.Rows[0] = row;
                for (int i = 0; i < columns.Length; i++)
                {
                    stored.Values[i][0] = values[i];
                }

                inputs[cell] = Replay.InputsOf(selection.Sweep, stored);
            }
        });

        // Without a transient, the way to the attractor would smear the picture. A row that runs until it has settled
        // finds its own, and needs its summaries for that.
        TimeSettings time = selection.Sweep.Time;
        bool settles = time.Until == Until.Settled;
        SummarySettings summaries = settles ? selection.Sweep.Summaries : SummarySettings.None;
        Sweep again = selection.Sweep with
        {
            Sampling = new ListedPoints([.. inputs.OfType<double[]>()]),
            Lattice = null,
            Time = time.Transient > 0 || settles ? time : time with { Transient = time.End / 2 },
            Summaries = summaries with { PeaksOf = state, KeepsTroughs = troughs },
        };
        Queue<double[]> found = [];
        using var pool = WorkerPool.Open(again, "cpu", Environment.ProcessorCount, _ => { }, token);
        new Pipeline<List<double[]>>(
            pool, batch => Read(batch, again.System.States[state].Name), all => all.ForEach(found.Enqueue))
            .Run(new RowRange(0, again.Sampling.RowCount), token);
        return [.. inputs.Select(own => own is null ? [] : found.Dequeue())];
    }

    private static List<double[]> Read(ResultBatch batch, string state)
    {
        double[][] ages = [.. Enumerable.Range(0, PeakObserver.Kept)
            .Select(age => batch.Numbers(PeakObserver.Column(age)).ToArray())];
        List<double[]> rows = [];
        for (int row = 0; row < batch.Count; row++)
        {
            bool isBroken = (Regime)batch.Numbers("regime")[row] is Regime.Failed or Regime.Diverged;
            IEnumerable<double> heights = ages.Select(age => age[row]).Where(double.IsFinite);
            rows.Add(isBroken ? [] : [.. heights.DefaultIfEmpty(batch.Numbers($"{state}_final")[row])]);
        }

        return rows;
    }
}
