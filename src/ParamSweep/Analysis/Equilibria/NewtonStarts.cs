using ParamSweep.Analysis.Measured;
using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Analysis.Equilibria;

/// <summary>
/// Where the search for a moving row's fixed point starts, in order: at the orbit's mean, at its end, and then, if it
/// went right round, at places in its <see cref="OrbitBox"/>.
/// </summary>
internal sealed class NewtonStarts(KernelOutputs row)
{
    private const int FromMean = 0;
    private const int FirstInBox = 2;

    private readonly OrbitBox box = new(row);

    public static Real Count(Flag hasBox) => FirstInBox + If(hasBox, OrbitBox.Starts, 0);

    public static Flag IsInBox(Real start) => start >= FirstInBox;

    /// <summary>A state's value at one of the starts.</summary>
    public Real Value(int state, Real start, Real final)
    {
        Real onOrbit = If(start.Is(FromMean) & (Abs(row.Mean(state)) > 0), row.Mean(state), final);
        bool mayBeInBox = row.Recurrences is not null && !IsInBox(start).IsRuledOut;
        return mayBeInBox ? If(IsInBox(start), box.Start(state, start - FirstInBox), onOrbit) : onOrbit;
    }
}
