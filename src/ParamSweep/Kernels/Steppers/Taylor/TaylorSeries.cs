using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using ParamSweep.Expressions;
using ParamSweep.Models;

namespace ParamSweep.Kernels.Steppers.Taylor;

/// <summary>
/// The Taylor series method. An attempt only expands the solution. The series then shows how long a step it can bear,
/// so that hardly any is refused, and it gives the state anywhere within that step to full accuracy.
/// </summary>
/// <param name="tolerance">The tolerance that the sweep gives, if any. The order goes by it.</param>
internal sealed class TaylorSeries(double? tolerance) : Stepper
{
    /// <summary>The tolerance is for the last two terms. What is left out is some twenty times smaller.</summary>
    private const double UsualTolerance = 3e-9;

    /// <summary>
    /// The mismatch of the slope at the step's end counts as an error at this share. The polynomial's slope is less
    /// exact than its value by about the order, and an ordinary step must not be refused for that.
    /// </summary>
    private const double DefectShare = 0.01;

    private const int FewestRationalSteps = 16;

    /// <summary>
    /// Single precision keeps to the lowest order: the terms of a longer step cancel, and lose its digits.
    /// </summary>
    private const int LowestOrder = 7;
    private const int HighestOrder = 20;

    /// <summary>
    /// The order that takes least work: a step's cost grows with its square, and its length ever less.
    /// </summary>
    public override int ErrorOrder
    {
        get
        {
            double digitsWanted = -Math.Log(Math.Max(tolerance ?? UsualTolerance, FinestTolerance));
            int order = Math.Clamp((int)Math.Round(4 + digitsWanted / 2), LowestOrder, HighestOrder);
            return NumberFormat.Current.IsSingle ? LowestOrder : order;
        }
    }

    public override double DefaultTolerance => UsualTolerance;

    /// <summary>The last terms hold no rounding of the others, so they can be kept well under one.</summary>
    public override double FinestTolerance => NumberFormat.Current.Epsilon / 16;

    public override int FewestSteps(OdeSystem system) =>
        IsRational(system.States.Select(state => state.Rate)) ? FewestRationalSteps : base.FewestSteps(system);

    public override TrialSource NewSource(Equations equations, int count, TrialNeeds needs) =>
        new Source(equations, new StoredPolynomial(ErrorOrder, count));

    /// <summary>
    /// The series of sums, products and quotients feel every feature that lies ahead. Others, such as that of a
    /// bell's far tail, can be blind to one, so their steps are limited, and the rate at each one's end is checked.
    /// </summary>
    private static bool IsRational(IEnumerable<Expr> rates) => Expr.InOrder(rates).TrueForAll(node => !node.IsContinuous
        || node.Operation is Operation.State or Operation.Time or Operation.Add or Operation.Subtract
            or Operation.Negate or Operation.Multiply or Operation.Divide or Operation.If or Operation.Measured);

    private sealed class Source(Equations equations, StoredPolynomial stored) : TrialSource
    {
        private readonly bool checksEnd = !IsRational(equations.Rates);

        public override StoredPolynomial Polynomial => stored;

        public override void Attempt(Real t, Reals x, Reals rate, Real h, Real usualLength) =>
            TaylorExpansion.Expand(equations, t, x, usualLength, stored);

        public override CompletedTrial Complete(Real t, Reals x, Reals rate, Real h, Reals? carry)
        {
            TaylorPolynomial polynomial = stored.Load();
            Real u = h * polynomial.UnitsPerTime;
            Reals change = Reals.Of(x.Count, i => polynomial.Change(i, u));
            change = carry is null ? change : change + carry;
            Reals next = x + change;
            Reals endRate = equations.Rate(t + h, next);

            // Errors are given for a unit of time.
            Reals error = Floats.RoughReciprocal(h) * polynomial.LastTerms(u);
            if (checksEnd)
            {
                Reals slope = Reals.Of(x.Count, i => polynomial.Derivatives(i, u).Slope * polynomial.UnitsPerTime);
                error += DefectShare * new Reals((slope - endRate).Select(Real.Abs));
            }

            return new CompletedTrial(change, next, endRate, endRate, error, ErrorFactor: 1)
            {
                Polynomial = polynomial,
            };
        }
    }
}
