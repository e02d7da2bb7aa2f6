using ParamSweep.Expressions;
using ParamSweep.Models.Noise;
using ParamSweep.Models.Switches;

namespace ParamSweep.Models;

/// <summary>What the equations guarantee about a state's sign, over the whole sweep.</summary>
internal enum StateKind
{
    /// <summary>May take either sign.</summary>
    Signed,

    /// <summary>Starts at or above 0, and its rate is never negative at 0: a population with an inflow.</summary>
    NonNegative,

    /// <summary>Its rate is 0 wherever it is 0, so it keeps the sign of its start: x' = x g(x).</summary>
    Multiplicative,
}

/// <summary>One state: its name, d/dt (of states, inputs and time) and its start (of inputs alone).</summary>
internal sealed record StateEquation(string Name, Expr Rate, Expr Start, StateKind Kind, bool MayStartNegative)
{
    /// <summary>Whether the state only adds something up: see <see cref="Accumulators"/>.</summary>
    public bool IsAccumulator { get; init; }

    /// <summary>Levels other than 0 that it may near but not pass: see <see cref="Models.Barriers"/>.</summary>
    public IReadOnlyList<Expr> Barriers { get; init; } = [];
}

/// <summary>A model with every name resolved: fixed parameters are constants, and axes are inputs.</summary>
internal sealed record OdeSystem(IReadOnlyList<StateEquation> States, int InputCount)
{
    public IReadOnlyList<ModelEvent> Events { get; init; } = [];

    /// <summary>The first value of each parameter that events set. In expressions they follow the inputs.</summary>
    public IReadOnlyList<Expr> Changing { get; init; } = [];

    /// <summary>The measured series that any formula reads.</summary>
    public IReadOnlyList<MeasuredSeries> Series { get; init; } = [];

    /// <summary>Further quantities to report, which the equations do not use.</summary>
    public IReadOnlyList<(string Name, Expr Value)> Outputs { get; init; } = [];

    /// <summary>Conditions, each of which is reported as the time at which it first holds.</summary>
    public IReadOnlyList<(string Name, Expr Condition)> Milestones { get; init; } = [];

    /// <summary>All that can be summarised or observed: the states, and then the outputs.</summary>
    public IReadOnlyList<(string Name, Expr Value)> Quantities =>
        [.. States.Select((state, i) => (state.Name, Expr.State(i))), .. Outputs];

    /// <summary>The white noises that move the states. With any, the rates are the drift of Itô equations.</summary>
    public IReadOnlyList<WienerProcess> Noise { get; init; } = [];

    public bool HasNoise => Noise.Count > 0;

    public bool IsRandom => HasNoise || Events.Any(rule => rule.IsRandom);

    /// <summary>Whether a state has noise, none of which can take it across 0.</summary>
    public bool IsNoisyPopulation(int state) =>
        Noise.SelectMany(process => process.Terms).Where(term => term.State == state).ToList() is [_, ..] terms
        && terms.TrueForAll(term => term.KeepsSign);

    /// <summary>Whether time appears in the equations.</summary>
    public bool IsForced => States.Any(state => state.Rate.Dependence.HasFlag(Dependence.Time));

    /// <summary>Whether a rate can jump as the time or a state moves.</summary>
    public bool HasSwitches => Expr.InOrder(States.Select(state => state.Rate)).Exists(ModeFreezer.IsSwitch);

    /// <summary>A row's inputs, and after them the first value of each changing parameter.</summary>
    public double[] BeforeEvents(double[] inputs)
    {
        double[] all = [.. inputs, .. new double[Changing.Count]];
        new Evaluator(Changing).Evaluate(0, [], inputs, all.AsSpan(inputs.Length));
        return all;
    }
}
