using ParamSweep.Studies.Sensitivity;

namespace ParamSweep;

/// <summary>How much one parameter matters to a column. Its indices are null if the column shows no variance.</summary>
public sealed class ParameterSensitivity
{
    internal ParameterSensitivity(string name, SobolEstimator estimator)
    {
        Name = name;
        First = SobolIndex.Of(estimator.First());
        Total = SobolIndex.Of(estimator.Total());
    }

    /// <summary>The column of a parameter or a start, or <c>(chance)</c> for a random model's draws.</summary>
    public string Name { get; }

    /// <summary>The share of the variance that it explains alone.</summary>
    public SobolIndex? First { get; }

    /// <summary>The share in which it has any part, alone or together with others.</summary>
    public SobolIndex? Total { get; }
}
