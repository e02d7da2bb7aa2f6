using ParamSweep.Analysis.Measured;
using ParamSweep.Compiler;
using ParamSweep.Kernels;
using ParamSweep.Kernels.Checks;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Analysis.Rules;

/// <summary>The rule for <c>failed</c>: the row's numerics broke, so none of its summaries can be trusted.</summary>
internal static class FailedRule
{
    /// <summary>The number of the <see cref="Failure"/> that says why the row failed, if it did.</summary>
    public static Real Cause(KernelOutputs row)
    {
        // The kernel lets a very inaccurate step pass if it may be the start of a blow-up. If no blow-up followed,
        // the step was simply too large.
        Flag wasTooLarge = !row.Ended(Outcome.Diverged) & (row.StepError > FailureDetector.BrokenError);
        Real afterwards = If(wasTooLarge, (int)Failure.StepTooLarge, row.PendingFailure);
        return If(row.Ended(Outcome.Failed), row.Failure, afterwards);
    }
}
