using ParamSweep.Expressions;

namespace ParamSweep.Models;

/// <summary>
/// Finds each state's <see cref="StateKind"/>. All states that start at or above 0 are first taken to stay there. Any
/// that could be pushed below even so is struck off, and the rest are tried again until none is.
/// </summary>
/// <param name="isClamped">For each state, whether events are kept from setting it below 0.</param>
internal sealed class StateKinds(
    SignAnalysis signs, IReadOnlyList<Expr> rates, IReadOnlyList<ModelEvent> events, bool[] isClamped)
{
    private readonly bool[] isNonNegative = new bool[rates.Count];
    private readonly bool[] isMultiplicative = new bool[rates.Count];

    /// <param name="shakenAcrossZero">The states whose noise can change their sign.</param>
    public StateKind[] Find(bool[] mayStartNegative, IReadOnlySet<int> shakenAcrossZero)
    {
        for (int state = 0; state < rates.Count; state++)
        {
            bool isShaken = shakenAcrossZero.Contains(state);
            isNonNegative[state] = !isShaken && !mayStartNegative[state];
            isMultiplicative[state] = !isShaken && signs.VanishesWith(rates[state], state);
        }

        bool changed;
        do
        {
            changed = false;
            for (int state = 0; state < rates.Count; state++)
            {
                bool jumps = CouldJumpBelowZero(state);
                if (isNonNegative[state] && (jumps || CouldFallBelowZero(state)))
                {
                    isNonNegative[state] = false;
                    changed = true;
                }

                isMultiplicative[state] &= !jumps;
            }
        }
        while (changed);
        return [.. Enumerable.Range(0, rates.Count).Select(KindOf)];
    }

    private StateKind KindOf(int state)
    {
        if (isMultiplicative[state])
        {
            return StateKind.Multiplicative;
        }

        return isNonNegative[state] ? StateKind.NonNegative : StateKind.Signed;
    }

    private Signs SignsOf(int state) => isNonNegative[state] ? Signs.Positive : Signs.Any;

    private bool CouldJumpBelowZero(int state)
    {
        IEnumerable<Expr> newValues = events.Select(rule => rule.States.GetValueOrDefault(state)).OfType<Expr>();
        if (!isNonNegative[state])
        {
            return newValues.Any();
        }

        return !isClamped[state] && newValues.Any(value => signs.MayBeNegative(value, SignsOf));
    }

    /// <summary>Whether a state's rate could be negative where that state is 0.</summary>
    private bool CouldFallBelowZero(int state) => !isMultiplicative[state]
        && signs.MayBeNegative(rates[state], other => other == state ? Signs.Zero : SignsOf(other));
}
