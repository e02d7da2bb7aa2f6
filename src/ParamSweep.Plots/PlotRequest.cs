namespace ParamSweep.Plots;

/// <summary>What the user asked to see of a result. What is null is chosen for them.</summary>
internal sealed record PlotRequest
{
    public string? X { get; init; }

    public string? Y { get; init; }

    public string? Color { get; init; }

    /// <summary>Conditions such as <c>beta=0.5</c>, <c>beta=0.2:0.4</c> or <c>beta &lt; 0.5</c>.</summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    /// <summary>Whether the colour, or a curve's height, is logarithmic.</summary>
    public bool Log { get; init; }

    /// <summary>Whether to draw each row's peaks against the one axis.</summary>
    public bool Orbits { get; init; }

    /// <summary>Whether to draw one column against every axis, side by side.</summary>
    public bool EachParameter { get; init; }
}
