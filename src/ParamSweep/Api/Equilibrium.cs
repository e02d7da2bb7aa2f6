using System.Numerics;
using ParamSweep.Analysis;
using ParamSweep.Models;

namespace ParamSweep;

/// <summary>A fixed point of a model, and its linear stability.</summary>
public sealed class Equilibrium
{
    internal Equilibrium(OdeSystem system, FixedPoint point)
    {
        var state = new OrderedDictionary<string, double?>();
        for (int i = 0; i < point.State.Length; i++)
        {
            state[system.States[i].Name] = double.IsNaN(point.State[i]) ? null : point.State[i];
        }

        State = state;
        Jacobian = point.Jacobian;
        Eigenvalues = point.Eigenvalues;
        IsIsolated = point.IsIsolated;
        if (point.Spectrum is { } spectrum)
        {
            Type = Labels.Of(spectrum.Type);
            Stability = Labels.Of(spectrum.Stability);
        }
    }

    /// <summary>Each state's value, in the model's order. A running total, which has none, is null.</summary>
    public IReadOnlyDictionary<string, double?> State { get; }

    /// <summary>Row i and column j hold the derivative of state i's rate with respect to state j.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Jacobian { get; }

    /// <summary>The eigenvalues, with the greatest real part first. Empty where the Jacobian is undefined.</summary>
    public IReadOnlyList<Complex> Eigenvalues { get; }

    /// <summary>Such as <c>node</c>, <c>focus</c> or <c>saddle</c>; null where the Jacobian is undefined.</summary>
    public string? Type { get; }

    /// <summary><c>stable</c>, <c>neutral</c> or <c>unstable</c>; null where the Jacobian is undefined.</summary>
    public string? Stability { get; }

    /// <summary>False if this point stands for a whole line of fixed points.</summary>
    public bool IsIsolated { get; }
}
