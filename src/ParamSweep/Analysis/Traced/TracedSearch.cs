using ParamSweep.Analysis.Equilibria;
using ParamSweep.Analysis.Measured;
using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Analysis.Traced;

/// <summary>
/// The search of <see cref="CircledPoint"/>, as one loop with a turn for each start. It takes the first point that the
/// row circles, or failing that the first that is found. Where none is, it drops a population and begins again.
/// </summary>
internal sealed class TracedSearch(KernelOutputs row, TracedModel model, TracedPoint point)
{
    private readonly OrbitBox box = new(row);
    private readonly NewtonStarts starts = new(row);
    private readonly Variable start = new(0);
    private readonly FlagVariable isFound = new(false);
    private readonly FlagVariable isCircled = new(false);
    private readonly Variables best = new(model.Final);

    /// <summary>Whether the row went right round, but not round the point that was found.</summary>
    public Flag IsOutside => isFound.Value & !isCircled.Value;

    /// <summary>Moves the point to the one that the search ends on, and tells whether there is one.</summary>
    public Flag Run()
    {
        Flag.Repeat(() =>
        {
            TryStart();
            start.Value += 1;
            Flag isLastStart = start.Value >= NewtonStarts.Count(box.IsWhole(point.Dimensions));

            Flag[] held = point.Held;
            Flag[] faintest = FaintestPopulation(held);
            Flag drops = isLastStart & !isFound.Value & Flag.Any(faintest);
            point.Held = model.Each(i => held[i] | (drops & faintest[i]));
            start.Value = If(drops, 0, start);
            return drops | (!isLastStart & !isCircled.Value);
        });
        point.State.Value = best.Value;
        return isFound.Value;
    }

    private void TryStart()
    {
        Real IfHeld(int i) => If(model.Absent[i], model.Final[i], 0);
        Real IfFree(int i) => starts.Value(i, start, model.Final[i]);
        point.State.Value = Reals.Of(model.Count, i => If(point.Held[i], IfHeld(i), IfFree(i)));

        bool mayHaveBox = row.Recurrences is not null;
        Flag hasRoot = point.Solve(perCapita: true, limit: mayHaveBox ? Limit : null);
        Flag isReached = hasRoot & !model.Any(IsOutOfReach);

        isCircled.Value = isReached & (mayHaveBox ? !box.IsWhole(point.Dimensions) | IsInside() : true);
        best.Value = Reals.If(isCircled.Value | (isReached & !isFound.Value), point.State.Value, best.Value);
        isFound.Value |= isReached;
    }

    private MoveLimit Limit(int state)
    {
        Flag isInBox = NewtonStarts.IsInBox(start);
        (Real longest, Flag keepsSign) = box.Limit(state);
        return new MoveLimit(If(isInBox, longest, MoveLimit.None.Longest), isInBox & keepsSign);
    }

    private Flag IsInside()
    {
        // A cycle in a plane may pass close by a saddle, but always has some other point inside it.
        Flag isPlanarSaddle = point.Dimensions.Is(2) & (point.Determinant.Value < 0);
        return !isPlanarSaddle & model.All(i => point.Held[i] | box.Holds(i, point.State[i]));
    }

    /// <summary>Whether the point lies beyond 0 for a state that has not crossed 0, and is not pushed across.</summary>
    private Flag IsOutOfReach(int state)
    {
        Real final = model.Final[state];
        Flag cannotCross = row.KeptSign(state) & (model.RateAtZero(state, model.Final) / final >= 0);
        return !point.Held[state] & cannotCross & (point.State[state].Value / final < 0);
    }

    /// <summary>Marks the free population that is smallest for its size, if there is any.</summary>
    private Flag[] FaintestPopulation(Flag[] held)
    {
        Real faintest = -1;
        Real least = double.PositiveInfinity;
        for (int i = 0; i < model.Count; i++)
        {
            Real share = Abs(model.Final[i] / model.Units[i]);
            Flag isFainter = model.Populations[i] & !held[i] & (share < least);
            faintest = If(isFainter, i, faintest);
            least = If(isFainter, share, least);
        }

        return model.Each(i => faintest.Is(i));
    }
}
