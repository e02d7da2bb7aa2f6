namespace ParamSweep.Input.Xpp;

/// <summary>The @ options that decide a solution. Those for display and continuation are passed over.</summary>
internal sealed class OdeOptions(SourceLine file)
{
    /// <summary>XPPAUT knows an option by its first letters.</summary>
    private static readonly string[] Known = ["total", "dt", "t0", "trans", "meth"];

    private readonly Dictionary<string, (string Value, OdeLine Line)> given = [];

    /// <summary>The time at which XPPAUT starts. Rows start at 0, so the equations add it to t.</summary>
    public double Start => Number("t0", 0).Number;

    /// <summary>The nearest of ParamSweep's methods, and whether it takes the step dt.</summary>
    public (string Name, bool IsStepped) Method => char.ToLowerInvariant(GivenMethod.Value.FirstOrDefault()) switch
    {
        'e' => ("euler", true),
        'm' => ("heun", true),
        'r' => ("rk4", true),
        'a' or 'q' or 'y' => ("rk4", false),
        '5' or '8' => ("dopri5", false),
        'b' or 'c' or 'g' or 's' or '2' => ("rosenbrock", false),
        'd' => throw GivenMethod.Line.Unsupported("maps (meth=discrete)"),
        'v' => throw GivenMethod.Line.Unsupported("Volterra equations (meth=volterra)"),
        _ => throw GivenMethod.Line.Fault(
            $"'{GivenMethod.Value}' is not one of XPPAUT's methods.", "Write, say, meth=rungekutta."),
    };

    private (string Value, OdeLine Line) GivenMethod =>
        given.GetValueOrDefault("meth", ("rungekutta", new OdeLine("", file)));

    public void Set(string name, string value, OdeLine line)
    {
        bool Is(string prefix) => name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase);
        if (Is("fold"))
        {
            throw line.Unsupported("folded (torus) variables");
        }

        if (Array.Find(Known, Is) is { } known && !Is("dtm"))
        {
            given[known] = (value, line);
        }
    }

    /// <summary>The [time] and [solver] tables.</summary>
    public IEnumerable<(string Table, Entry Entry)> Settings()
    {
        (Entry total, Entry step, Entry transient) = (Number("total", 20), Number("dt", 0.05), Number("trans", Start));
        if (step.Number < 0)
        {
            throw given["dt"].Line.Unsupported("integration backwards in time (a negative dt)");
        }

        // A negative total tells XPPAUT to go on for ever.
        yield return ("time", total with { Key = "end", Value = Math.Abs(total.Number) });
        if (transient.Number - Start is > 0 and var skipped && skipped < Math.Abs(total.Number))
        {
            yield return ("time", transient with { Key = "transient", Value = skipped });
        }

        yield return ("solver", new Entry("method", Method.Name, GivenMethod.Line.Place));
        if (Method.IsStepped)
        {
            yield return ("solver", step with { Key = "step" });
        }
    }

    private Entry Number(string option, double otherwise) => given.TryGetValue(option, out var set)
        ? new Entry(option, OdeFile.Number(set.Value, option, set.Line), set.Line.Place)
        : new Entry(option, otherwise, file);
}
