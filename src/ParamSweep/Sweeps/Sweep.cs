using ParamSweep.Expressions;
using ParamSweep.Models;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Sweeps;

/// <summary>A parameter or start that differs between rows: its column, and its value from the inputs.</summary>
internal sealed record VaryingValue(string Column, Expr Value, SourceLine? Place);

/// <summary>An input of the kernel, and its column.</summary>
internal sealed record SweptAxis(string Column, Axis Values);

/// <summary>Everything that decides a result, checked and resolved.</summary>
internal sealed record Sweep
{
    /// <summary>The file's name without its ending, or the built-in model's name.</summary>
    public required string Name { get; init; }

    public required OdeSystem System { get; init; }

    public required Sampling Sampling { get; init; }

    public required DesignSettings Design { get; init; }

    /// <summary>What is swept, in the order of the inputs.</summary>
    public required IReadOnlyList<SweptAxis> Axes { get; init; }

    /// <summary>The parameters and starts that are plain numbers, by the keys that <c>--set</c> takes.</summary>
    public required IReadOnlyList<(string Key, double Value)> Constants { get; init; }

    /// <summary>How many rows, one after another, each point has.</summary>
    public int Replicates { get; init; } = 1;

    /// <summary>Null unless the sweep is refined. The sampling is then its finest grid.</summary>
    public Lattice? Lattice { get; init; }

    public required IReadOnlyList<VaryingValue> Varying { get; init; }

    public required TimeSettings Time { get; init; }

    public required SolverSettings Solver { get; init; }

    /// <summary>Null when extinction is not tracked.</summary>
    public required ExtinctionSettings? Extinction { get; init; }

    public required SummarySettings Summaries { get; init; }

    public Observations? Data { get; init; }

    /// <summary>The user's files of numbers that the sweep reads.</summary>
    public required IReadOnlyList<string> TableFiles { get; init; }

    /// <summary>The sweep as a file that stands alone. Sweeps with the same text have the same result.</summary>
    public required string Text { get; init; }

    /// <summary>The default picture.</summary>
    public PlotRequest Plot { get; init; } = new();

    /// <summary>The [plot] table, which a result stores beside <see cref="Text"/>.</summary>
    public string PlotText { get; init; } = "";

    /// <summary>What the user should hear before the run, though it does not stop it.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public double[] InputsOf(long row)
    {
        var inputs = new double[System.InputCount];
        for (int i = 0; i < inputs.Length; i++)
        {
            Sampling.Fill(i, [row], inputs.AsSpan(i, 1));
        }

        return inputs;
    }
}
