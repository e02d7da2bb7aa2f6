using ParamSweep.Analysis.Measured;
using ParamSweep.Compiler;
using ParamSweep.Kernels;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Analysis;

/// <summary>Which states of a row went extinct, and when.</summary>
internal sealed class Extinctions(ExtinctionSettings settings, KernelOutputs row)
{
    private readonly Real[] times = new Real[row.StateCount];

    /// <summary>The state that fell first, and when; NaN if none did.</summary>
    public Real First { get; private set; }

    public Real FirstTime { get; private set; }

    public Flag Any => !First.IsNaN;

    public Real Survivors { get; private set; }

    /// <summary>
    /// A late arrival that never came was extinct at the start. So a row that stops at an extinction ended there,
    /// although its kernel went on.
    /// </summary>
    public Flag EndedRowAtStart { get; private set; }

    /// <summary>When a state fell; NaN if it did not.</summary>
    public Real Time(int state) => times[state];

    /// <summary>Whether a state is held at 0. A late arrival that never came is extinct, but is not held.</summary>
    public Flag IsRemoved(int state) => (settings.Action == ExtinctionAction.Remove) & (row.FallTime(state) >= 0);

    /// <summary>Reads the current row.</summary>
    public void Read()
    {
        Real first = double.NaN;
        Real firstTime = double.NaN;
        Real survivors = 0;
        Flag isFirstAwaited = false;
        for (int i = 0; i < times.Length; i++)
        {
            // A row that stopped at another's fall leaves it open whether a late arrival would have come.
            Flag neverCame = row.IsAwaited(i) & !row.Ended(Outcome.Extinct);
            Real time = If(neverCame, 0, row.FallTime(i));
            Flag survives = time < 0;
            times[i] = If(survives, double.NaN, time);
            survivors += If(survives, 1, 0);

            Flag isFirst = !survives & !(time >= firstTime);
            first = If(isFirst, i, first);
            firstTime = If(isFirst, time, firstTime);
            isFirstAwaited = Flag.If(isFirst, row.IsAwaited(i), isFirstAwaited);
        }

        First = first;
        FirstTime = firstTime;
        Survivors = survivors;
        Flag wentOn = row.Ended(Outcome.Finished) | row.Ended(Outcome.Diverged);
        EndedRowAtStart = (settings.Action == ExtinctionAction.Stop) & wentOn & isFirstAwaited;
    }
}
