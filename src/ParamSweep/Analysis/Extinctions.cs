using ParamSweep.Compiler;
using ParamSweep.Expressions;
using ParamSweep.Kernels;
using ParamSweep.Kernels.Events;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis;

/// <summary>Which states of a row went extinct, and when.</summary>
internal sealed class Extinctions(Sweep sweep, ExtinctionTimes observer, KernelOutputs row, RowVerdict verdict)
{
    private readonly Evaluator starts = new([.. sweep.System.States.Select(state => state.Start)]);

    /// <summary>
    /// Fills the finding's extinctions, and returns the row's outcome. A late arrival that never came was extinct at
    /// the start, so a row that stops at an extinction ended there.
    /// </summary>
    public Outcome Read(Outcome outcome)
    {
        double[] times = verdict.ExtinctionTime;
        (verdict.FirstExtinct, verdict.Survivors) = (-1, 0);
        for (int i = 0; i < times.Length; i++)
        {
            // A row that stopped at another's fall leaves it open whether a late arrival would have come.
            bool neverCame = IsAwaited(i) && outcome != Outcome.Extinct;
            double time = neverCame ? 0 : row[observer.Times[i]];
            times[i] = time < 0 ? double.NaN : time;
            verdict.IsRemoved[i] = sweep.Extinction!.Action == ExtinctionAction.Remove && row[observer.Times[i]] >= 0;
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
            && IsAwaited(verdict.FirstExtinct))
        {
            starts.Evaluate(0, [], row.Inputs, verdict.Final);
            outcome = Outcome.Extinct;
        }

        verdict.EndTime = outcome == Outcome.Extinct ? times[verdict.FirstExtinct] : verdict.EndTime;
        return outcome;
    }

    private bool IsAwaited(int i) => observer.Awaited.TryGetValue(i, out Variable? awaited) && row[awaited] > 0;
}
