using ParamSweep.Analysis.Equilibria;
using ParamSweep.Analysis.Measured;
using ParamSweep.Analysis.Rules;
using ParamSweep.Compiler;
using ParamSweep.Sweeps;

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
    private readonly TracedSearch search;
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
        search = new TracedSearch(row, model, point);
        spectrum = new TracedSpectrum(model, point, refer);
        stillness = new Stillness(sweep, row);
        fading = new Fading(row);
    }

    public Reals State => point.State.Value;

    /// <summary>The eigenvalues among the species that are present; none if no point was found.</summary>
    public Eigenvalues AmongPresent => amongPresent.Value.Where(isFixed.Value);

    /// <summary>
    /// Tells which of the rows that have finished are steady, and takes the point that each rests on.
    /// </summary>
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

    /// <summary>
    /// For the rows that move, takes the fixed point with the most species that is found from their middle.
    /// </summary>
    public void FindCircled(Flag moves) => Flag.When(moves, () =>
    {
        Flag[] faded = model.Each(i => !model.Absent[i] & fading.HasFaded(i, model.Final[i]));
        point.Held = model.Each(i => model.Absent[i] | faded[i]);
        Flag.When(search.Run(), () =>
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
        Flag isOnlyPassed = isUnsettled & fading.IsOnlyPassed(present, point.Dimensions);
        Flag IsLosing(int i) => !held[i] & model.Populations[i] & fading.IsLosing(i, model.Final[i], point.State[i]);
        refer(isOnlyPassed & model.Any(IsLosing));

        // The row neither circles a point without a living species, nor is drawn to one that repels.
        Flag lacksLivingSpecies = model.Any(i => held[i] & !model.Absent[i] & fading.IsLiving(i, model.Final[i]));
        Flag isElsewhere = lacksLivingSpecies & (keepsMoving | (whole.Value.Real > 0));

        // A cycle in a plane always has a fixed point inside it, so one outside it is not the row's.
        Flag isBesideCycle = keepsMoving & search.IsOutside & point.Dimensions.Is(2);
        return whole.Value.Where(!isOnlyPassed & !isElsewhere & !isBesideCycle);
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
}
