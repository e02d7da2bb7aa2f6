using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Steppers;

/// <summary>
/// The outcome of a step's stages. The rate at its end is added later: it is the next step's first stage.
/// </summary>
/// <param name="Change">What the step adds to the state.</param>
/// <param name="Error">
/// With <paramref name="EndWeight"/> times the end rate added, the estimated error of the step, divided by its length
/// and by <paramref name="ErrorFactor"/>.
/// </param>
/// <param name="Slope">The slope at the end, for interpolation, if the rate will not do.</param>
internal sealed record Trial(
    Reals Change, Reals Error, double EndWeight = 0, double ErrorFactor = 1, Reals? Slope = null);

/// <summary>A method that makes a step from the rates at a few stages within it, as Runge-Kutta methods do.</summary>
internal abstract class StageStepper : Stepper
{
    /// <summary>One step of length h from x at time t, where the rate is k1.</summary>
    public abstract Trial Step(Equations f, Real t, Reals x, Reals k1, Real h);

    public override TrialSource NewSource(Equations equations, int count, TrialNeeds needs) =>
        new Source(this, equations, count, needs);

    /// <summary>Stores all of a trial. The compiler drops whatever is never read back.</summary>
    private sealed class Source(StageStepper stepper, Equations equations, int count, TrialNeeds needs) : TrialSource
    {
        private readonly Variables reached = Variables.Zeros(count);
        private readonly Variables change = Variables.Zeros(count);
        private readonly Variables error = Variables.Zeros(count);
        private readonly Variables slope = Variables.Zeros(count);
        private readonly Variables forcedEndRate = Variables.Zeros(count);

        /// <summary>The trial as it was traced, for its constants.</summary>
        private Trial traced = null!;

        public override void Attempt(Real t, Reals x, Reals rate, Real h, Real usualLength)
        {
            traced = stepper.Step(equations, t, x, rate, h);
            reached.Value = x + traced.Change;
            change.Value = traced.Change;
            error.Value = traced.Error;
            if (traced.Slope is not null)
            {
                slope.Value = traced.Slope;
            }

            // The rate at the end is usually left to the second half, which shortens this chain of arithmetic.
            // With forcing it is worked out here, where it shares the last stage's functions of time.
            if (equations.IsForced)
            {
                forcedEndRate.Value = equations.Rate(t + h, x + traced.Change);
            }
        }

        public override CompletedTrial Complete(Real t, Reals x, Reals rate, Real h, Reals? carry)
        {
            // An error that is seldom read costs less to work out again than to store at each step.
            Reals partError = needs.ErrorOfEachStep ? error.Value : stepper.Step(equations, t, x, rate, h).Error;

            // Error control reads the change anyway, so it adds that on, and the state reached need not be stored.
            Reals whole = carry is null ? change.Value : change.Value + carry;
            Reals next = needs.MayBeRefused ? x + whole : reached.Value;
            Reals endRate = equations.IsForced ? forcedEndRate.Value : equations.Rate(t + h, next);
            Reals endSlope = traced.Slope is null ? endRate : slope.Value;
            Reals estimate = partError + traced.EndWeight * endRate;
            return new CompletedTrial(whole, next, endRate, endSlope, estimate, traced.ErrorFactor);
        }
    }
}
