using ParamSweep.Analysis.Measured;
using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Analysis.Rules;

/// <summary>What the rules for a moving row know of its orbit. Running totals are no part of it.</summary>
/// <param name="influences">
/// Null for a model that nothing disturbs, which is all that the verdict program judges.
/// </param>
internal sealed class OrbitEvidence(KernelOutputs row, Influences? influences)
{
    /// <summary>Growth of a displacement, in e-folds, that shear alone never gives.</summary>
    private const double ChaoticGrowth = 15;

    public KernelOutputs Row => row;

    public Influences? Influences => influences;

    public int[] States { get; } = row.Recurrences!.States;

    /// <summary>The returns over the whole window.</summary>
    public Returns Whole { get; } = row.Recurrences!.Whole;

    /// <summary>The returns over the window's last part.</summary>
    public Returns Late { get; } = row.Recurrences!.Late;

    public bool IsDriven => influences is { Drive: true };

    /// <summary>
    /// Whether the orbit moves freely in a plane. It cannot then cross itself, so by Poincaré and Bendixson it can
    /// only be on its way to a point, a cycle or a loop of saddles.
    /// </summary>
    public Flag IsPlanar
    {
        get
        {
            if (IsDriven || States.Length <= 2)
            {
                return !IsDriven;
            }

            Real present = 0;
            foreach (int state in States)
            {
                present += If(row.Final(state).Is(0), 0, 1);
            }

            return present <= 2;
        }
    }

    /// <summary>A change of a displacement, in e-folds, that neither shear nor a trough explains.</summary>
    public Real TellingGrowth => ChaoticGrowth + TroughDepth();

    /// <summary>
    /// The e-folds by which all the states can fall together. A displacement shrinks and grows with them, so that much
    /// change may only mean that the window opened or closed in a trough.
    /// </summary>
    private Real TroughDepth()
    {
        Real depth = double.PositiveInfinity;
        foreach (int state in States)
        {
            Real ratio = Whole.High(state) / Whole.Low(state);
            depth = Min(depth, If((ratio > 0) & ratio.IsFinite, Abs(Exponential.Log(ratio)), 0));
        }

        return depth;
    }
}
