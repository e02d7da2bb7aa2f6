using ParamSweep.Expressions;
using ParamSweep.Kernels.Functions;
using ParamSweep.Kernels.Program;
using ParamSweep.Models;
using ParamSweep.Sweeps;
using static ParamSweep.Kernels.Program.Real;

namespace ParamSweep.Kernels.Driver;

/// <summary>
/// A small displacement v, with v' = J v, integrated as further states. Its growth rate over the window is the largest
/// Lyapunov exponent. It is measured in units of each state's greatest size, so the user's units do not matter.
/// </summary>
/// <param name="leftOut">The accumulators. A push to one is never undone, so it would hide any decay.</param>
internal sealed class TangentVector(Reals start, Variables largest, TimeSettings window, bool[] leftOut)
{
    /// <summary>The exponent is an average, and needs no better than this from each step.</summary>
    private const double Tolerance = 1e-6;

    /// <summary>The displacement is rescaled when its length leaves this factor of 1.</summary>
    private const double Leeway = 65536;

    /// <summary>The share of the window, at its end, over which the growth is measured again.</summary>
    private const double LateShare = 0.25;

    private readonly Variables opening = new(0 * start);
    private readonly Variable doublings = new(0);
    private readonly Variable markTime = new(window.Transient);
    private readonly Variable markDoublings = new(0);
    private readonly Variable markLength = new(1);

    /// <summary>The logarithm of the displacement's growth over the window.</summary>
    public Variable Growth { get; private set; } = null!;

    /// <summary>The exponent over the last part of the window, which shows whether the growth has lasted.</summary>
    public Variable LateExponent { get; private set; } = null!;

    /// <summary>The model's rates, then the displacement's.</summary>
    public static Expr[] Extend(Expr[] rates) => [.. rates, .. Derivative.Of(
        rates, leaf => leaf.Operation == Operation.State ? Expr.State(rates.Length + leaf.Index) : 0)];

    /// <summary>A displacement along no symmetry of the model, which leaves absent populations absent.</summary>
    public static Reals Initial(OdeSystem system, Reals start) => Reals.Of(start.Count, i =>
    {
        Real unit = If(
            start.Norm().Is(0), 1, system.States[i].Kind == StateKind.Multiplicative ? 0 : 1e-3 * start.Norm());
        return If(start[i].Is(0), unit, start[i]) * Math.Cos(1 + i * i);
    });

    /// <summary>The displacement's error, as a state's error would count against the given tolerance.</summary>
    public Real Error(Reals error, Reals x, double tolerance) =>
        Math.Min(1, tolerance / Tolerance) * Length(error) * Floats.RoughReciprocal(Length(x));

    public Flag Notices(Reals x) => (Length(x) > Leeway) | ((Length(x) < 1 / Leeway) & (Length(x) > 0));

    public void Rescale(Variables state, params Variables[] derivatives) => Flag.When(Notices(state.Value), () =>
    {
        Real exponent = Clamp(Floats.Exponent(Length(state.Value)), -100, 100);
        doublings.Value += exponent;
        foreach (Variables vector in derivatives.Append(state))
        {
            for (int i = start.Count; i < vector.Count; i++)
            {
                vector[i].Value = leftOut[i - start.Count] ? 0 : vector[i].Value * Floats.PowerOfTwo(-exponent);
            }
        }
    });

    public void Open(Reals x)
    {
        opening.Value = new Reals(x.Skip(start.Count));
        doublings.Value = 0;
    }

    /// <summary>Called at each turn. The last call before the window's late part marks where that begins.</summary>
    public void Mark(Reals x, Real time) => Flag.When(
        (time > window.Transient) & (time <= window.End - LateShare * (window.End - window.Transient)),
        () => (markTime.Value, markDoublings.Value, markLength.Value) = (time, doublings, Length(x)));

    public void Finish(Reals x)
    {
        Growth = Variable.Output(Since(0, Length(opening.Value)));
        LateExponent = Variable.Output(Since(markDoublings, markLength) / (window.End - markTime.Value));

        // A switch or an event that holds every state fixed leaves no displacement at all.
        Real Since(Real doubled, Real length) => If(
            Length(x).Is(0),
            double.NegativeInfinity,
            (doublings.Value - doubled) * Math.Log(2) + Exponential.Log(Length(x) / length));
    }

    /// <summary>The length of the displacement at the end of a vector.</summary>
    private Real Length(Reals x) => Reals.Of(start.Count, i =>
    {
        Real unit = If(largest[i].Value > 0, largest[i], If(start.Norm() > 0, start.Norm(), 1));
        return leftOut[i] ? 0 : x[x.Count - start.Count + i] * Floats.RoughReciprocal(unit);
    }).Norm();
}
