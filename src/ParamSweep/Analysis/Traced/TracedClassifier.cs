using ParamSweep.Analysis.Equilibria;
using ParamSweep.Analysis.Measured;
using ParamSweep.Analysis.Rules;
using ParamSweep.Compiler;
using ParamSweep.Expressions;
using ParamSweep.Kernels;
using ParamSweep.Models;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Analysis.Traced;

/// <summary>
/// Traces the verdict of a small model that nothing disturbs, by the rules that <see cref="RowClassifier"/> applies on
/// the host. A row that needs more than the ordinary case is referred to that.
/// </summary>
internal sealed class TracedClassifier
{
    /// <summary>Up to this many states, linear systems and eigenvalues have formulas without branches.</summary>
    private const int MostStates = 3;

    /// <summary>The program holds several copies of the formulas, and longer ones would be slow to compile.</summary>
    private const int MostTerms = 200;

    private readonly Sweep sweep;
    private readonly KernelOutputs row;
    private readonly FlagVariable isReferred = new(false);

    public TracedClassifier(Sweep sweep, KernelOutputs row)
    {
        this.sweep = sweep;
        this.row = row;
        Extinctions? extinctions = sweep.Extinction is null ? null : new Extinctions(sweep.Extinction, row);
        Findings = new Findings(row, extinctions, sweep.System.Outputs.Count);
        DescribeEnding(extinctions);

        Findings.Failure = FailedRule.Cause(row);
        Flag hasFailed = !Findings.Failure.Is((int)Failure.None);
        Flag hasFinished = !hasFailed & row.Ended(Outcome.Finished);
        Flag isExtinct = !hasFailed & row.Ended(Outcome.Extinct);

        // A noisy path neither rests nor repeats, so no further rule applies to it.
        Real ifFinished = sweep.System.HasNoise ? (int)Regime.Unsettled : JudgeCourse(hasFinished, isExtinct);
        Real ifSound = If(isExtinct, (int)Regime.Extinct, If(hasFinished, ifFinished, (int)Regime.Diverged));
        Findings.Regime = If(hasFailed, (int)Regime.Failed, ifSound);
    }

    /// <summary>They mean nothing for a row that is referred.</summary>
    public Findings Findings { get; }

    public Flag IsReferred => isReferred.Value;

    /// <summary>Whether a sweep's rows can be judged in this way.</summary>
    public static bool Covers(Sweep sweep, Trajectory trajectory)
    {
        OdeSystem system = sweep.System;
        IEnumerable<Expr> formulas =
            system.States.Select(state => state.Rate).Concat(system.Outputs.Select(output => output.Value));
        bool isSmall = system.States.Count <= MostStates && Expr.InOrder(formulas).Count <= MostTerms;
        bool isSmooth = !system.HasSwitches && trajectory.Switching is null;
        bool isUndisturbed = !system.IsForced && system.Events.Count == 0 && system.Series.Count == 0;
        bool hasAccumulators = Accumulators.LeftOut(system).Contains(true);
        return isSmall && isSmooth && isUndisturbed && !hasAccumulators && sweep.Time.Until == Until.End;
    }

    private void Refer(Flag condition) => isReferred.Value |= condition;

    /// <summary>Fills the findings that need no rule.</summary>
    private void DescribeEnding(Extinctions? extinctions)
    {
        Findings.EndTime = row.EndTime;
        if (extinctions is not null)
        {
            extinctions.Read();
            Refer(extinctions.EndedRowAtStart);
            Findings.EndTime = If(row.Ended(Outcome.Extinct), extinctions.FirstTime, row.EndTime);
        }

        Reals final = Reals.Of(row.StateCount, row.Final);
        Expr[] outputs = [.. sweep.System.Outputs.Select(output => output.Value)];
        Copy(final, Findings.Final);
        Copy(Equations.Evaluate(outputs, Findings.EndTime, final), Findings.Outputs);
        Copy(Reals.Of(row.SummaryCount, row.Summary), Findings.Summaries);
        Findings.Lyapunov = row.Lyapunov;
        Findings.Period = double.NaN;
        Findings.Eigenvalues = Eigenvalues.None;
    }

    /// <summary>Fills in the row's cycle and fixed point, and gives the regime that it has if it finished.</summary>
    private Real JudgeCourse(Flag hasFinished, Flag isExtinct)
    {
        var equilibrium = new TracedEquilibrium(sweep, row, Findings.Extinctions, Refer);
        Flag isSteady = equilibrium.FindRest(hasFinished);
        Flag moves = hasFinished & !isSteady;
        if (sweep.Summaries.Stability || sweep.Summaries.Cycle)
        {
            equilibrium.FindCircled(moves | isExtinct);
        }

        Real ifMoving = row.Recurrences is null ? (int)Regime.Unsettled : JudgeMotion(moves, equilibrium.AmongPresent);
        if (sweep.Summaries.Stability)
        {
            Flag hasNoVerdict = ifMoving.Is((int)Regime.Unsettled);
            Findings.Eigenvalues = equilibrium.Report(moves & hasNoVerdict, moves & !hasNoVerdict);
            Copy(equilibrium.State, Findings.Equilibrium);
        }

        return If(isSteady, (int)Regime.Steady, ifMoving);
    }

    private Real JudgeMotion(Flag moves, Eigenvalues circled)
    {
        var rules = new MovingRules(sweep, new OrbitEvidence(row, influences: null));
        Motion motion = rules.Judge(circled);
        Findings.Period = If(moves, motion.Period, double.NaN);
        Findings.PeaksPerPeriod = rules.PeaksPerPeriod(motion);
        Copy(Reals.Of(row.StateCount, i => rules.Lag(motion, i)), Findings.Lag);
        return motion.Regime;
    }

    private static void Copy(Reals values, Real[] findings) => values.ToArray().CopyTo(findings, 0);
}
