using ParamSweep.Analysis.Equilibria;
using ParamSweep.Analysis.Measured;
using ParamSweep.Analysis.Rules;
using ParamSweep.Compiler;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Analysis.Traced;

/// <summary>
/// Finds a row's fixed point in the verdict program. It is the ordinary case of <see cref="SteadyRule"/> and
/// <see cref="CircledPoint"/>, with their tests: a point that stands alone, and has a Jacobian.
/// </summary>
internal sealed class TracedEquilibrium
{
    private readonly KernelOutputs row;
    private readonly Action<Flag> refer;
    private readonly TracedModel model;
    private readonly TracedPoint point;
    private readonly TracedSpectrum spectrum;
    private readonly Stillness stillness;
    private readonly Fading fading;

    private readonly FlagVariable isSteady = new(false);
    private readonly StoredEigenvalues amongPresent = new();

    /// <summary>Whether the point solves every equation, so that it can be reported.</summary>
    private readonly FlagVariable isFixed = new(false);

    /// <param name="refer">Hands the row to the host where a condition holds.</param>
    public TracedEquilibrium(Sweep sweep, KernelOutputs row, Extinctions? extinctions, Action<Flag> refer)
    {
        this.row = row;
        this.refer = refer;
        model = new TracedModel(sweep.System, row, extinctions);
        point = new TracedPoint(model, refer);
        spectrum = new TracedSpectrum(model, point, refer);
        stillness = new Stillness(sweep, row);
        fading = new Fading(row);
    }

    public Reals State => point.State.Value;

    /// <summary>The eigenvalues among the species that are present; none if no point was found.</summary>
    public Eigenvalues AmongPresent => amongPresent.Value.Where(isFixed.Value);

    /// <summary>Tells which of the rows that have finished are steady, and takes the point that each rests on.</summary>
    public Flag FindRest(Flag hasFinished)
    {
        Flag.When(hasFinished & !model.Any(stillness.IsPlainlyMoving), () =>
        {
            Flag hasRoot = point.Solve(perCapita: false, stillness.Reach);
            Flag isNear = hasRoot & model.All(i => stillness.EndsAt(i, point.State[i]));
            Flag isMotionless = model.All(i => row.FinalSlope(i).Is(0));
            refer(!model.IsRegular | (isMotionless & !isNear));
            Flag.When(isNear, JudgeRest);
        });
        return isSteady.Value;
    }

    /// <summary>For the rows that move, takes the fixed point with the most species that is found from their middle.</summary>
    public void FindCircled(Flag moves) => Flag.When(moves, () =>
    {
        Flag[] faded = model.Each(i => !model.Absent[i] & fading.HasFaded(i, model.Final[i]));
        point.Held = model.Each(i => model.Absent[i] | faded[i]);
        Flag.When(Search(), () =>
        {
            amongPresent.Value = spectrum.Find(all: false);
            isFixed.Value = spectrum.HeldStatesRest;
        });

        // The host would search once more, with the faded species.
        refer(!model.IsRegular | (Flag.Any(faded) & !isFixed.Value));
    });

    /// <summary>The eigenvalues among all species; none if there is no point, or it would mislead.</summary>
    /// <param name="isUnsettled">Whether the row has no verdict.</param>
    /// <param name="keepsMoving">Whether its verdict is a cycle, or an orbit that never repeats.</param>
    public Eigenvalues Report(Flag isUnsettled, Flag keepsMoving)
    {
        Eigenvalues present = AmongPresent;
        Flag[] held = point.Held;
        var whole = new StoredEigenvalues { Value = present };
        Flag.When(isFixed.Value & Flag.Any(held), () => whole.Value = spectrum.Find(all: true));

        // Only the host can tell whether a moving row's point lies on a line of them.
        refer(!isSteady.Value & whole.Value.IsSingular);

        // Past a saddle, the host looks for the point without the species that is losing.
        Real dimensions = held.Select(isHeld => If(isHeld, 0, 1)).Aggregate((sum, one) => sum + one);
        Flag isOnlyPassed = isUnsettled & fading.IsOnlyPassed(present, dimensions);
        Flag IsLosing(int i) => !held[i] & model.Populations[i] & fading.IsLosing(i, model.Final[i], point.State[i]);
        refer(isOnlyPassed & model.Any(IsLosing));

        Flag lacksLivingSpecies = model.Any(i => held[i] & !model.Absent[i] & fading.IsLiving(i, model.Final[i]));
        Flag misleads = isOnlyPassed | (lacksLivingSpecies & (keepsMoving | (whole.Value.Real > 0)));
        return whole.Value.Where(!misleads);
    }

    private void JudgeRest()
    {
        Eigenvalues present = spectrum.Find(all: false);
        Reals level = point.State.Value;

        // A singular point may lie on a line of them, unless no species is left to move along it.
        refer(present.IsSingular & !Flag.All(model.Absent));

        Flag GrowsFromZero(int i) => !model.Absent[i] & model.Populations[i] & stillness.GrowsFromZero(i, level[i]);
        Flag repels = (present.Real > 0) | model.Any(GrowsFromZero);
        Flag stays = (present.Real < 0) | model.All(i => stillness.WasStill(i, level[i]));
        isSteady.Value = stays & !repels;
        isFixed.Value = isSteady.Value & spectrum.HeldStatesRest;
        amongPresent.Value = present;
    }

    /// <summary>
    /// Tries for a point from the orbit's mean and then from its end, and drops one population after another until
    /// there is one. Tells whether there was.
    /// </summary>
    private Flag Search()
    {
        var isFound = new FlagVariable(false);
        var isFromMean = new FlagVariable(true);
        Flag.Repeat(() =>
        {
            point.State.Value = Reals.Of(model.Count, i => Start(i, isFromMean.Value));
            Flag hasRoot = point.Solve(perCapita: true);
            isFound.Value = hasRoot & !model.Any(IsOutOfReach);

            Flag hasTriedBoth = !isFound.Value & !isFromMean.Value;
            Flag[] held = point.Held;
            Flag[] dropped = FaintestPopulation(held);
            point.Held = model.Each(i => held[i] | (hasTriedBoth & dropped[i]));
            isFromMean.Value = !isFromMean.Value;
            return !isFound.Value & (!hasTriedBoth | Flag.Any(dropped));
        });
        return isFound.Value;
    }

    private Real Start(int state, Flag isFromMean)
    {
        Real ifHeld = If(model.Absent[state], model.Final[state], 0);
        Real ifFree = If(isFromMean & (Abs(row.Mean(state)) > 0), row.Mean(state), model.Final[state]);
        return If(point.Held[state], ifHeld, ifFree);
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
