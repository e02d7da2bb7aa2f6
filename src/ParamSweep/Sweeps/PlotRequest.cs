namespace ParamSweep.Sweeps;

/// <summary>What the user asked to see of a result, in [plot] or by options. What is null is chosen for them.</summary>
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

    /// <summary>Whether to draw each row's troughs against the one axis.</summary>
    public bool Troughs { get; init; }

    /// <summary>Whether to draw one column against every axis, side by side.</summary>
    public bool EachParameter { get; init; }

    public IReadOnlyList<ContourLevel> Contours { get; init; } = [];

    /// <summary>The axis that has a panel for each of its values.</summary>
    public string? Facet { get; init; }

    public string? Title { get; init; }

    public string? XLabel { get; init; }

    public string? YLabel { get; init; }

    /// <summary>The words that stand for columns, states and categories.</summary>
    public IReadOnlyDictionary<string, string> Labels { get; init; } = new Dictionary<string, string>();

    public PageSize? Size { get; init; }

    public int? Dpi { get; init; }

    /// <summary>Where the [plot] table was written; null for options.</summary>
    public SourceLine? Place { get; init; }

    public bool IsOrbitDiagram => Orbits || Troughs;

    /// <summary>What holds for any picture of the sweep, whatever it shows.</summary>
    public PlotRequest Style => new() { Labels = Labels, Size = Size, Dpi = Dpi };

    /// <summary>
    /// This request, with a sweep's own filling its gaps. One that chooses what is drawn takes only the style, since
    /// the sweep's title and contours belong to another picture.
    /// </summary>
    public PlotRequest Over(PlotRequest stored)
    {
        bool choosesSubject = (X ?? Y ?? Color) is not null || IsOrbitDiagram || EachParameter;
        PlotRequest basis = choosesSubject ? this : stored;
        return basis with
        {
            Where = Where.Count > 0 ? Where : basis.Where,
            Log = Log || basis.Log,
            Contours = Contours.Count > 0 ? Contours : basis.Contours,
            Facet = Facet ?? basis.Facet,
            Title = Title ?? basis.Title,
            XLabel = XLabel ?? basis.XLabel,
            YLabel = YLabel ?? basis.YLabel,
            Labels = stored.Labels,
            Size = Size ?? stored.Size,
            Dpi = Dpi ?? stored.Dpi,
        };
    }
}

/// <summary>A line along which a column, or a formula of columns, has one value.</summary>
internal sealed record ContourLevel(string Column, double Value);

/// <summary>The size of a printed picture, in millimetres.</summary>
internal sealed record PageSize(double Width, double Height);
