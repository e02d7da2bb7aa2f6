using ParamSweep.Compiler;
using ParamSweep.Kernels.Steppers;

namespace ParamSweep.Kernels.Noise;

/// <summary>
/// A step with noise: half a step of the drift by the chosen method, the whole step's noise, and the drift's other
/// half. As the noise goes to 0, what is left is that method.
/// </summary>
internal sealed class StrangSplitting(StageStepper drift, Diffusion diffusion) : Stepper
{
    public override int ErrorOrder => drift.ErrorOrder;

    public override bool HasOwnSlope => drift.HasOwnSlope;

    public override TrialSource NewSource(Equations equations, int count, TrialNeeds needs) =>
        new Source(drift, diffusion, equations, count);

    private sealed class Source(StageStepper drift, Diffusion diffusion, Equations equations, int count) : TrialSource
    {
        private readonly Variables reached = Variables.Zeros(count);
        private readonly Variables error = Variables.Zeros(count);
        private readonly Variables slope = Variables.Zeros(count);

        /// <summary>The second half as it was traced, for its constants. Its error stands for the step's.</summary>
        private Trial second = null!;

        public override void Attempt(Real t, Reals x, Reals rate, Real h, Real usualLength) =>
            Tracer.Current.Interleave(() => Step(t, x, rate, h), diffusion.Draws.DrawAhead);

        public override CompletedTrial Complete(Real t, Reals x, Reals rate, Real h, Reals? carry)
        {
            diffusion.Draws.Advance();
            Reals next = reached.Value;
            Reals endRate = equations.Rate(t + h, next);
            Reals endSlope = second.Slope is null ? endRate : slope.Value;
            Reals estimate = error.Value + second.EndWeight * endRate;
            return new CompletedTrial(next - x, next, endRate, endSlope, estimate, second.ErrorFactor / 2);
        }

        private void Step(Real t, Reals x, Reals rate, Real h)
        {
            Real middle = t + h / 2;
            Trial first = drift.Step(equations, t, x, rate, h / 2);
            Reals shaken = diffusion.Step(middle, x + first.Change, h);
            second = drift.Step(equations, middle, shaken, equations.Rate(middle, shaken), h / 2);

            reached.Value = shaken + second.Change;
            error.Value = second.Error;
            if (second.Slope is not null)
            {
                slope.Value = second.Slope;
            }
        }
    }
}
