using ParamSweep.Compiler;
using ParamSweep.Expressions;
using ParamSweep.Models;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Checks;

/// <summary>
/// Ends a row whose steps are held short by stability and not by accuracy, so that the stiff method can take it over.
/// It looks only once in a round of steps, so a row that needs few steps anyway is left alone.
/// </summary>
internal sealed class StiffnessDetector(Sweep sweep, Termination termination, Formulas evaluate, Variables largest)
    : Callback
{
    /// <summary>A step is near the edge of stability if it lasts for this many of the row's quickest decays.</summary>
    private const double DecaysInStep = 2;

    /// <summary>The solution is smooth beside the step if its slope changes by less than this share in it.</summary>
    private const double SmoothChange = 0.02;

    /// <summary>
    /// A step that moves the row by fewer roundings than this finds it at rest, with a slope of noise.
    /// </summary>
    private const double RoundingsAtRest = 1e3;

    /// <summary>With this many steps still to go, one look is enough. Otherwise two in a row must agree.</summary>
    private const double ManySteps = 4e5;

    private readonly Variable lookedStiff = new(0);

    public override void Maintain(StepResult step) =>
        Flag.When(step.Progress.IsRoundOver & step.IsAccepted, () => Look(step.Path));

    private void Look(DenseStep step)
    {
        Real time = step.TimeAt(1);
        Expr[] ownSlopes = [.. sweep.System.States.Select((state, i) => RateTerms.Slope(state.Rate, i))];
        Real trace = Reals.Sum(evaluate(ownSlopes, time, step.To.State));
        Flag isAtEdge = -trace * step.Length > DecaysInStep;

        Real speed = Relative(step.To.Slope);
        Flag isSmooth = Relative(step.To.Slope - step.From.Slope) < SmoothChange * speed;
        Flag isAtRest = speed * step.Length < RoundingsAtRest * NumberFormat.Current.Epsilon;
        Flag looksStiff = isAtEdge & (isSmooth | isAtRest);

        Flag hasFarToGo = new Window(sweep.Time).Horizon(time) - time > ManySteps * step.Length;
        termination.Fail(looksStiff & (hasFarToGo | (lookedStiff.Value > 0)), Failure.Stiff);
        lookedStiff.Value = If(looksStiff, 1, 0);
    }

    private Real Relative(Reals slopes) =>
        Reals.Of(slopes.Count, i => If(largest[i].Value > 0, slopes[i] / largest[i], 0)).MaxNorm();
}
