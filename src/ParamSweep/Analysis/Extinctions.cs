using ParamSweep.Analysis.Measured;
using ParamSweep.Expressions;
using ParamSweep.Kernels;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis;

/// <summary>Which states of a row went extinct, and when.</summary>
internal sealed class Extinctions(Sweep sweep, MeasuredRow row, RowVerdict verdict)
{
    private readonly Evaluator starts = new([.. sweep.System.States.Select(state => state.Start)]);

    /// <summary>
    /// Fills the verdict's extinctions, and returns the row's outcome. A late arrival that never came was extinct at
    /// the start, so a row that stops at an extinction ended there.
    /// </summary>
    public Outcome Read()
    {
        Outcome outcome = row.Outcome;
        double[] times = verdict.ExtinctionTime;
        verdict.FirstExtinct = -1;
        verdict.Survivors = 0;
        for (int i = 0; i < times.Length; i++)
        {
            // A row that stopped at another's fall leaves it open whether a late arrival would have come.
            bool neverCame = row.IsAwaited[i] && outcome != Outcome.Extinct;
            double time = neverCame ? 0 : row.FallTime[i];
            times[i] = time < 0 ? double.NaN : time;
            verdict.IsRemoved[i] = sweep.Extinction!.Action == ExtinctionAction.Remove && row.FallTime[i] >= 0;
            if (time < 0)
            {
                verdict.Survivors++;
            }
            else if (verdict.FirstExtinct < 0 || time < times[verdict.FirstExtinct])
            {
                verdict.FirstExtinct = i;
            }
        }

        bool stops = sweep.Extinction!.Action == ExtinctionAction.Stop;
        if (stops && (outcome is Outcome.Finished or Outcome.Diverged) && verdict.FirstExtinct >= 0
            && row.IsAwaited[verdict.FirstExtinct])
        {
            starts.Evaluate(0, [], row.Inputs, verdict.Final);
            outcome = Outcome.Extinct;
        }

        if (outcome == Outcome.Extinct)
        {
            verdict.EndTime = times[verdict.FirstExtinct];
        }

        return outcome;
    }
}
