using ParamSweep.Kernels.Functions;
using ParamSweep.Kernels.Program;
using ParamSweep.Models;
using ParamSweep.Sweeps;
using static ParamSweep.Kernels.Program.Real;

namespace ParamSweep.Kernels.Driver;

/// <summary>
/// What errors are relative to: a population's present size, and a signed state's greatest size so far.
/// </summary>
internal sealed class ErrorScale
{
    private readonly Sweep sweep;
    private readonly Variables floor;

    public ErrorScale(Sweep sweep, Reals start)
    {
        this.sweep = sweep;

        // A state that starts at 0 has no size yet, and borrows a small share of the others'. A fixed step cannot
        // shrink to follow its first growth, so there the share is larger.
        Real borrowed = Max((sweep.Solver.IsControlled ? 1e-6 : 1e-3) * start.Norm(), Least);
        floor = new Variables(Reals.Of(start.Count, i => If(start[i].Is(0), borrowed, Least)));
        Largest = Variables.Output(new Reals(start.Select(Abs)));
    }

    /// <summary>Each state's greatest magnitude so far.</summary>
    public Variables Largest { get; }

    /// <summary>Keeps a state with an inflow from being followed down to where it is flushed to 0.</summary>
    private static double Least => 1e4 * NumberFormat.Current.Tiny;

    /// <summary>The reciprocal of each state's scale, in a step of length h.</summary>
    public Reals Weights(Reals from, Reals to, Real h) => Reals.Of(Largest.Count, i =>
    {
        StateEquation state = sweep.System.States[i];
        if (state.Kind == StateKind.Multiplicative)
        {
            return Floats.RoughReciprocal(to[i]);
        }

        Real size = state.Kind == StateKind.Signed ? Max(Largest[i], Abs(to[i])) : to[i];
        Real weight = Floats.RoughReciprocal(Max(size, floor[i]));

        // No step is relatively accurate across the switching on of an inflow, so one brief step away from 0 is free.
        double brief = Math.Max(1e-9, 16 * NumberFormat.Current.Epsilon) * sweep.Time.End;
        return If(from[i].Is(0) & (sweep.Solver.IsControlled ? h <= brief : true), 0, weight);
    });

    /// <summary>Sees every step's end.</summary>
    /// <param name="always">Whether to look for new extremes here, or only in <see cref="Include"/>.</param>
    public void Follow(Reals state, bool always)
    {
        for (int i = 0; i < Largest.Count; i++)
        {
            Largest[i].Value = always ? Max(Abs(state[i]), Largest[i]) : Largest[i];
            if (sweep.System.States[i].Kind == StateKind.NonNegative)
            {
                floor[i].Value = If(state[i] > floor[i], Least, floor[i]);
            }
        }
    }

    /// <summary>Sees the ends of a step in which a state turns or the row ends, where its extremes must lie.</summary>
    public void Include(Reals from, Reals to) =>
        Largest.Value = Reals.Of(Largest.Count, i => Max(Largest[i], Max(Abs(from[i]), Abs(to[i]))));
}
