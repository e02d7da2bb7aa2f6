using ParamSweep.Analysis.Measured;
using ParamSweep.Kernels;
using ParamSweep.Kernels.Checks;

namespace ParamSweep.Analysis.Rules;

/// <summary>The rule for <c>failed</c>: the row's numerics broke, so none of its summaries can be trusted.</summary>
internal static class FailedRule
{
    /// <summary>Why the row failed, or <see cref="Failure.None"/>.</summary>
    public static Failure Cause(MeasuredRow row)
    {
        if (row.Outcome == Outcome.Failed)
        {
            return row.Failure;
        }

        // The kernel lets a very inaccurate step pass if it may be the start of a blow-up. If no blow-up followed,
        // the step was simply too large.
        if (row.Outcome != Outcome.Diverged && row.StepError > FailureDetector.BrokenError)
        {
            return Failure.StepTooLarge;
        }

        return row.PendingFailure;
    }
}
