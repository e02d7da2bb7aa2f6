using ParamSweep.Expressions;
using static ParamSweep.Expressions.Expr;

namespace ParamSweep.Models.Switches;

/// <summary>
/// Rewrites formulas that only watch a row, such as outputs, so that they are smooth between surfaces. A switch that
/// the row locates itself reads the row's mode. Any other gets a surface of its own, on which no step has to end.
/// </summary>
internal sealed class PiecewiseFormulas
{
    private readonly OdeSystem system;
    private readonly SwitchedSystem? switched;
    private readonly SurfaceCatalogue catalogue;
    private readonly ModeFreezer freezer;

    /// <param name="switched">The model with its switches as modes, if the kernel locates them.</param>
    public PiecewiseFormulas(OdeSystem system, SwitchedSystem? switched)
    {
        this.system = system;
        this.switched = switched;

        // The further modes follow all that the row's own formulas read.
        int presences = switched is null ? 0 : system.States.Count;
        catalogue = new SurfaceCatalogue(system.InputCount + system.Changing.Count + presences);
        foreach (Surface surface in RowSurfaces)
        {
            catalogue.Adopt(surface);
        }

        freezer = new ModeFreezer(catalogue, locatesEveryKink: true);
    }

    /// <summary>The surfaces that only the formulas given so far have.</summary>
    public IReadOnlyList<Surface> OwnSurfaces => [.. catalogue.Surfaces.Skip(RowSurfaces.Count)];

    private IReadOnlyList<Surface> RowSurfaces => switched?.Surfaces ?? [];

    /// <summary>
    /// A formula between surfaces. While the row slides, it is the same blend of its two sides as the rates are.
    /// </summary>
    public Expr Smooth(Expr written)
    {
        Expr frozen = Freeze(written);
        Expr blend = SwitchedSystem.WhereDefined(frozen, written);
        foreach ((Surface surface, Expr share) in SlidingShares(frozen))
        {
            Expr upper = Substitute([Thaw(frozen)], leaf => leaf == surface.Mode ? surface.UpperMode : leaf)[0];
            blend += Apply(Operation.If, surface.IsSliding, share * (upper - frozen), 0);
        }

        return blend;
    }

    /// <summary>A formula at one point: as it was written, unless the row is sliding there.</summary>
    public Expr AtPoint(Expr written)
    {
        Expr value = written;
        foreach ((Surface surface, _) in SlidingShares(Freeze(written)))
        {
            value = Apply(Operation.If, surface.IsSliding, Thaw(Smooth(written)), value);
        }

        return value;
    }

    /// <summary>A condition between surfaces. To it, a sliding row is on the surface, and on neither side.</summary>
    public Expr Condition(Expr written)
    {
        Expr frozen = Freeze(written);
        return switched is null ? frozen : Substitute([frozen], switched.OnSurfaceWhileSliding)[0];
    }

    /// <summary>Has a formula read the side of each of its own surfaces from the point itself.</summary>
    public Expr Thaw(Expr formula)
    {
        Dictionary<Expr, Expr> sides = [];
        foreach (Surface surface in OwnSurfaces)
        {
            Expr argument = Substitute([surface.Argument], leaf => sides.GetValueOrDefault(leaf, leaf))[0];
            Expr sign = Apply(Operation.Less, 0, argument) - Apply(Operation.Less, argument, 0);
            sides[surface.Mode] = surface.IsStaircase ? Apply(Operation.Floor, argument) : sign;
        }

        return Substitute([formula], leaf => sides.GetValueOrDefault(leaf, leaf))[0];
    }

    private Expr Freeze(Expr written)
    {
        Expr frozen = freezer.Freeze([written])[0];
        if (written.Operands.Count > 0)
        {
            // Of the rates, only those of clocks bear on where a pulse is centred.
            Expr[] rates = [.. system.States.Select(
                (state, i) => state.Rate.Dependence.HasFlag(Dependence.States) ? State(i) : state.Rate)];
            PulseLandmarks.AddTo(catalogue, rates, [frozen]);
        }

        return frozen;
    }

    /// <summary>Each surface of a formula that the row can slide along, and its upper side's share then.</summary>
    private List<(Surface Surface, Expr Share)> SlidingShares(Expr frozen)
    {
        List<(Surface, Expr)> shares = [];
        foreach ((int k, Surface surface) in RowSurfaces.Index())
        {
            if (switched!.SlidingModes[k] is { } mode && InOrder([Thaw(frozen)]).Contains(surface.Mode))
            {
                shares.Add((surface, mode.PushFromBelow / (mode.PushFromBelow + mode.PushFromAbove)));
            }
        }

        return shares;
    }
}
