using ParamSweep.Results;
using ParamSweep.Studies;
using ParamSweep.Sweeps;

namespace ParamSweep.Cli.Explorer;

/// <summary>A fixed parameter or start that has a slider, by the name that its column would have.</summary>
internal sealed record SlidingConstant(string Name, double Value)
{
    public double Low => Math.Min(0, 2 * Value);

    public double High => Value == 0 ? 1 : Math.Max(0, 2 * Value);
}

/// <summary>Moves a stored row's inputs, and finds the compiled model that can solve it there.</summary>
internal sealed class Sliders
{
    private const int MostConstants = 24;

    private readonly ResultReader reader;
    private readonly PointSolver asStored;

    /// <summary>Takes the constants as inputs too, so that their sliders need no compiling.</summary>
    private readonly Task<PointSolver?> withConstants;

    /// <summary>For each input's name, its key in <c>--set</c> and its slider's range.</summary>
    private readonly Dictionary<string, (string Key, double Low, double High)> inputs = [];

    public Sliders(ResultReader reader, Sweep sweep)
    {
        this.reader = reader;
        foreach (SweptAxis axis in sweep.Axes)
        {
            inputs[axis.Column] = (KeyOf(axis.Column, sweep), axis.Values.Range.Low, axis.Values.Range.High);
        }

        foreach ((string key, double value) in sweep.Constants.Take(MostConstants))
        {
            var constant = new SlidingConstant(ColumnOf(key), value);
            Constants.Add(constant);
            inputs[constant.Name] = (key, constant.Low, constant.High);
        }

        withConstants = Task.Run(CompileWithConstants);
        asStored = new PointSolver(sweep);
    }

    public List<SlidingConstant> Constants { get; } = [];

    /// <summary>The changes as <c>--set</c> takes them.</summary>
    public string[] Settings(Dictionary<string, double> moved) =>
        [.. moved.Select(pair => $"{Input(pair.Key).Key}={pair.Value}")];

    public (PointSolver Solver, double[] Inputs) Move(ResultBatch stored, Dictionary<string, double> moved)
    {
        PointSolver solver = SolverFor(moved);
        double[] values = Replay.InputsOf(solver.Sweep, stored);
        foreach ((int input, SweptAxis axis) in solver.Sweep.Axes.Index())
        {
            double own = Constants.Find(constant => constant.Name == axis.Column)?.Value ?? values[input];
            values[input] = moved.GetValueOrDefault(axis.Column, own);
        }

        return (solver, values);
    }

    private static string KeyOf(string column, Sweep sweep)
    {
        string? state = sweep.System.States.FirstOrDefault(state => $"{state.Name}_initial" == column)?.Name;
        return state is null ? $"parameters.{column}" : $"initial.{state}";
    }

    private static string ColumnOf(string key)
    {
        string[] parts = key.Split('.', 2);
        return parts[0] == "initial" ? $"{parts[1]}_initial" : parts[1];
    }

    private (string Key, double Low, double High) Input(string name) => inputs.TryGetValue(name, out var input)
        ? input
        : throw new InputException($"'{name}' has no slider.", Suggestion.Remedy(name, inputs.Keys));

    /// <summary>
    /// A compiled model may rely on its inputs' ranges, such as on a rate that is never negative. So a value beyond its
    /// slider gets a model of its own.
    /// </summary>
    private PointSolver SolverFor(Dictionary<string, double> moved)
    {
        PointSolver? ready = null;
        if (moved.All(pair => pair.Value >= Input(pair.Key).Low && pair.Value <= Input(pair.Key).High))
        {
            bool movesConstants = Constants.Exists(constant => moved.ContainsKey(constant.Name));
            ready = movesConstants ? withConstants.GetAwaiter().GetResult() : asStored;
        }

        return ready ?? new PointSolver(reader.Sweep(Settings(moved)));
    }

    /// <summary>Null if some constant may not be swept.</summary>
    private PointSolver? CompileWithConstants()
    {
        string[] asAxes = [.. Constants.Select(each => $"{inputs[each.Name].Key}={each.Low}:{each.High}:1")];
        try
        {
            return new PointSolver(reader.Sweep(asAxes));
        }
        catch (InputException)
        {
            return null;
        }
    }
}
