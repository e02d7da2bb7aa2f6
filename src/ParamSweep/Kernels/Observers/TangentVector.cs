using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using ParamSweep.Expressions;
using ParamSweep.Kernels.Control;
using ParamSweep.Models;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Observers;

/// <summary>
/// A small displacement v, with v' = J v, integrated as further states. Its growth rate over the window is the largest
/// Lyapunov exponent. It is measured in units of each state's greatest size, so the user's units do not matter.
/// </summary>
/// <param name="leftOut">The accumulators. A push to one is never undone, so it would hide any decay.</param>
/// <param name="stateTolerance">The tolerance that error control holds the states to.</param>
internal sealed class TangentVector(
    IntegratorState integrator,
    StepController controller,
    Reals start,
    Variables largest,
    bool[] leftOut,
    Window window,
    double stateTolerance) : Callback
{
    /// <summary>The exponent is an average, and needs no better than this from each step.</summary>
    private const double Tolerance = 1e-6;

    /// <summary>
    /// States that hardly move are held to ever less error, down to rounding. The displacement moves as much as ever,
    /// and would then need tiny steps, so it follows them only down to this share of its own tolerance.
    /// </summary>
    private const double LeastShareOfTolerance = 0.01;

    /// <summary>The displacement is rescaled when its length leaves this factor of 1.</summary>
    private const double Leeway = 65536;

    /// <summary>One rescaling halves or doubles it at most this often, which single precision can hold.</summary>
    private const double MostDoublings = 100;

    /// <summary>The share of the window, at its end, over which the growth is measured again.</summary>
    private const double LateShare = 0.25;

    /// <summary>A state that starts at 0 is displaced by this share of the others.</summary>
    private const double ShareOfOthers = 1e-3;

    private readonly Variables atOpening = new(0 * start);

    /// <summary>The doublings that rescaling has taken out since the window opened.</summary>
    private readonly Variable doublings = new(0);

    // The last turn before the window's late part, from which that part is measured.
    private readonly Variable markTime = Resumption.Afresh(() => new Variable(window.Start));
    private readonly Variable markDoublings = Resumption.Afresh(() => new Variable(0));
    private readonly Variable markLength = Resumption.Afresh(() => new Variable(1));

    /// <summary>The logarithm of the displacement's growth over the window.</summary>
    public Variable Growth { get; private set; } = null!;

    /// <summary>The exponent over the last part of the window, which shows whether the growth has lasted.</summary>
    public Variable LateExponent { get; private set; } = null!;

    private Real PresentLength => Length(integrator.State.Value);

    private Flag NeedsRescaling => (PresentLength > Leeway) | ((PresentLength < 1 / Leeway) & (PresentLength > 0));

    /// <summary>The model's rates, then the displacement's.</summary>
    public static Expr[] Extend(Expr[] rates)
    {
        Expr[] displacement = [.. Enumerable.Range(rates.Length, rates.Length).Select(Expr.State)];
        return [.. rates, .. Derivative.InDirection(rates, displacement)];
    }

    /// <summary>A displacement along no symmetry of the model, which leaves absent populations absent.</summary>
    public static Reals Initial(OdeSystem system, Reals start) => Reals.Of(start.Count, i =>
    {
        Real beside = system.States[i].Kind == StateKind.Multiplicative ? 0 : ShareOfOthers * start.MaxNorm();
        Real fromZero = If(start.MaxNorm().Is(0), 1, beside);
        return If(start[i].Is(0), fromZero, start[i]) * Math.Cos(1 + i * i);
    });

    /// <summary>The displacement's error, as a state's error would count against the states' tolerance.</summary>
    /// <param name="shareAllowed">The share of that tolerance which the states are now held to.</param>
    public Real Error(Reals error, Reals x, Real shareAllowed)
    {
        Real relative = Math.Min(1, stateTolerance / Tolerance) * Length(error) * Floats.RoughReciprocal(Length(x));
        return relative * Min(1, shareAllowed / LeastShareOfTolerance);
    }

    public override void OpenWindow(Point point)
    {
        atOpening.Value = new Reals(integrator.State.Value.Skip(start.Count));
        doublings.Value = 0;
    }

    public override SignFlag Alarm(StepResult step) => NeedsRescaling;

    public override void SeeTurns(StepResult step)
    {
        Real time = controller.Time;
        Real lateStart = window.End - LateShare * window.Length;
        Flag.When((time > window.Start) & (time <= lateStart), () =>
        {
            markTime.Value = time;
            markDoublings.Value = doublings;
            markLength.Value = PresentLength;
        });
    }

    public override void Maintain(StepResult step) => Flag.When(NeedsRescaling, Rescale);

    public override void Finish(Point point, Real time)
    {
        Growth = Variable.Output(GrowthSince(0, Length(atOpening.Value)));
        LateExponent = Variable.Output(GrowthSince(markDoublings, markLength) / (window.End - markTime.Value));
    }

    /// <summary>Scales by a power of two, which rounds nothing.</summary>
    private void Rescale()
    {
        Real exponent = Clamp(Floats.Exponent(PresentLength), -MostDoublings, MostDoublings);
        doublings.Value += exponent;
        foreach (Variables vector in integrator.ScaledTogether)
        {
            for (int i = start.Count; i < vector.Count; i++)
            {
                vector[i].Value = leftOut[i - start.Count] ? 0 : vector[i].Value * Floats.PowerOfTwo(-exponent);
            }
        }
    }

    private Real GrowthSince(Real doublingsThen, Real lengthThen)
    {
        Real growth = (doublings.Value - doublingsThen) * Math.Log(2) + Exponential.Log(PresentLength / lengthThen);

        // A switch or an event that holds every state fixed leaves no displacement at all.
        return If(PresentLength.Is(0), double.NegativeInfinity, growth);
    }

    /// <summary>The length of the displacement at the end of a vector.</summary>
    private Real Length(Reals x) => Reals.Of(start.Count, i =>
    {
        Real unit = If(largest[i].Value > 0, largest[i], If(start.MaxNorm() > 0, start.MaxNorm(), 1));
        return leftOut[i] ? 0 : x[x.Count - start.Count + i] * Floats.RoughReciprocal(unit);
    }).MaxNorm();
}
