using ParamSweep.Expressions;

namespace ParamSweep.Models.Noise;

/// <summary>One source of white noise, and what it does to each state that it moves.</summary>
internal sealed record WienerProcess(IReadOnlyList<NoiseTerm> Terms)
{
    /// <summary>Whether it moves each of its states in proportion to that state.</summary>
    public bool IsProportional => Terms.All(term => term.PerHead is not null);
}

/// <summary>A state gains <paramref name="Strength"/> times the change of a Wiener process, in Itô's sense.</summary>
internal sealed record NoiseTerm(int State, Expr Strength)
{
    /// <summary>The strength divided by the state, if that depends on no state; else null.</summary>
    public Expr? PerHead { get; init; }

    /// <summary>The levels that this noise may take the state to, but not across.</summary>
    public IReadOnlyList<Expr> Boundaries { get; init; } = [];

    public bool KeepsSign => Boundaries.Any(level => level.Is(0));
}
