using ParamSweep.Compiler;
using ParamSweep.Kernels.Events.Switches;
using ParamSweep.Kernels.Observers;
using ParamSweep.Kernels.Steppers;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Control;

/// <summary>Takes a trial step if it is accurate enough and passes no switch, and refuses it otherwise.</summary>
/// <param name="tangent">Null without the Lyapunov exponent.</param>
/// <param name="locator">Null for a model that has no switch to locate.</param>
internal sealed class StepAcceptor(
    IntegratorState integrator,
    StepController controller,
    ErrorScale scale,
    TangentVector? tangent,
    SwitchLocator? locator)
{
    public StepResult TakeOrRefuse(Flag inWindow)
    {
        if (integrator.Polynomial is { } series)
        {
            Reals x = integrator.State.Value;
            Reals weights = scale.Weights(controller.Time, x, x, controller.UsualLength);
            Reals lastTerms = series.Load().LastTerms(1);
            controller.FitToSeries(WithDisplacement(WeightedNorm(lastTerms, weights), 1, lastTerms, x, move: 0));
        }

        Real length = controller.Length;
        ProposedStep trial = integrator.Propose(controller.Time, length, inWindow);
        MarginCurve[] margins = locator?.Trace(trial.Path, controller.UsualLength) ?? [];

        TrialQuality quality = Measure(trial, margins);
        Flag isAccurate = controller.JudgeAndAdapt(quality);
        Location location = locator?.Locate(length, margins, isAccurate) ?? Location.NoSwitch;
        Flag isAccepted = isAccurate & location.Stands;

        integrator.MoveTo(trial, isAccepted);
        Real share = If(isAccepted, 1, 0);
        DenseStep path = trial.Path with { Length = share * length, To = integrator.Here };
        return new StepResult(path, isAccepted, share, length, quality.StateError, trial.From)
        {
            IsAtSwitch = location.Reaches,
            RetryLength = location.Retry,
        };
    }

    private TrialQuality Measure(ProposedStep step, MarginCurve[] margins)
    {
        DenseStep path = step.Path;
        CompletedTrial trial = step.Trial;
        Reals estimate = scale.WithoutRounding(trial.Error, path.Start + path.Length, trial.To);
        Reals weights = scale.Weights(path.Start, step.From, SizesAtEnd(path, margins), path.Length);
        Real factor = trial.ErrorFactor * path.Length;
        Real stateError = factor * WeightedNorm(estimate, weights);
        Real move = WeightedNorm(trial.Change, weights);
        Real error = WithDisplacement(stateError, factor, estimate, trial.To, move);

        Real? coarseness = null;
        if (margins.Length > 0)
        {
            coarseness = new Reals(margins.Select(margin => margin.Coarseness)).MaxNorm();
        }

        return new TrialQuality(stateError, error, move, coarseness);
    }

    /// <summary>The larger of the states' error and that of any Lyapunov displacement.</summary>
    private Real WithDisplacement(Real stateError, Real factor, Reals estimate, Reals x, Real move) => tangent is null
        ? stateError
        : new Reals([stateError, factor * tangent.Error(estimate, x, controller.ShareOfTolerance(move))]).MaxNorm();

    /// <summary>
    /// A stock that runs out at a switch ends the step at 0, where no error is relatively small. So a step that meets
    /// a switch is measured against the larger of its two ends.
    /// </summary>
    private Reals SizesAtEnd(DenseStep path, MarginCurve[] margins)
    {
        Flag meetsSwitch = controller.IsShortened | Flag.Any(margins.Select(margin => margin.RunsOut));
        Reals from = path.From.State;
        Reals to = path.To.State;
        return Reals.Of(path.Count, i => If(meetsSwitch & (Abs(from[i]) > to[i]), from[i], to[i]));
    }

    private static Real WeightedNorm(Reals values, Reals weights) =>
        Reals.Of(weights.Count, i => values[i] * weights[i]).MaxNorm();
}
