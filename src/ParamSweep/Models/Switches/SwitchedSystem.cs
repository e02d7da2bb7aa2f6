using ParamSweep.Expressions;
using static ParamSweep.Expressions.Expr;

namespace ParamSweep.Models.Switches;

/// <summary>
/// A model in the form whose switches can be located. Its formulas read further values after the changing parameters:
/// each surface's mode and whether the row slides along it, then whether each state is present.
/// </summary>
internal sealed class SwitchedSystem
{
    private SwitchedSystem(IReadOnlyList<Surface> surfaces, FilippovField field, Expr[] conditions)
    {
        Surfaces = surfaces;
        SlidingModes = field.Modes;
        Rates = field.Rates;
        Conditions = Substitute(conditions, OnSurfaceWhileSliding);
    }

    public IReadOnlyList<Surface> Surfaces { get; }

    /// <summary>For each surface, how a row slides along it; null if none can.</summary>
    public IReadOnlyList<SlidingMode?> SlidingModes { get; }

    public IReadOnlyList<Expr> Rates { get; }

    /// <summary>For each event, its condition; 0 for one that has none.</summary>
    public IReadOnlyList<Expr> Conditions { get; }

    /// <summary>Null if there is nothing to locate.</summary>
    /// <param name="inRates">Whether to locate the rates' switches and pulses, or only the events' conditions.</param>
    /// <param name="everyKink">Whether to locate the kinks in the states too.</param>
    public static SwitchedSystem? Of(OdeSystem system, bool inRates, bool everyKink)
    {
        int firstMode = system.InputCount + system.Changing.Count;
        var catalogue = new SurfaceCatalogue(firstMode);
        var freezer = new ModeFreezer(catalogue, everyKink);
        Expr[] rates = [.. system.States.Select(state => state.Rate)];
        Expr[] conditions = freezer.Freeze([.. system.Events.Select(rule => rule.Condition ?? 0)]);
        if (inRates)
        {
            Expr[] frozen = freezer.Freeze(rates);
            PulseLandmarks.AddTo(catalogue, frozen, conditions);
            rates = [.. frozen.Zip(rates, WhereDefined)];
        }

        if (catalogue.Surfaces.Count == 0 && system.Events.All(rule => rule.Condition is null))
        {
            return null;
        }

        int firstPresence = firstMode + 2 * catalogue.Surfaces.Count;
        var field = new FilippovField(catalogue.Surfaces, rates, state => Changing(firstPresence + state));
        return new SwitchedSystem(catalogue.Surfaces, field, conditions);
    }

    /// <summary>
    /// A branch may be undefined past its switch, as in <c>if(x > 0, sqrt(x), 0)</c>. A stage that looks there gets
    /// the rate as it was written.
    /// </summary>
    public static Expr WhereDefined(Expr frozen, Expr written)
    {
        bool mayBeUndefined = frozen != written && InOrder([frozen]).Exists(node => node.IsContinuous
            && node.Operation is Operation.Sqrt or Operation.Log or Operation.Log1p or Operation.Power);
        Expr isFinite = Apply(Operation.Less, Apply(Operation.Abs, frozen), double.PositiveInfinity);
        return mayBeUndefined ? Apply(Operation.If, isFinite, frozen, written) : frozen;
    }

    /// <summary>To a condition, a sliding row is on the surface, and not on its lower side.</summary>
    public Expr OnSurfaceWhileSliding(Expr leaf)
    {
        Surface? surface = Surfaces.FirstOrDefault(candidate => candidate.Mode == leaf);
        return surface is null ? leaf : leaf + surface.IsSliding;
    }
}
