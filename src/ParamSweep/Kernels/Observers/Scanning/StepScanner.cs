using ParamSweep.Compiler;
using ParamSweep.Expressions;
using ParamSweep.Kernels.Events.Switches;
using ParamSweep.Models.Switches;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Observers.Scanning;

/// <summary>
/// Follows outputs, spreads, timings and milestones through each step. They must not change the steps, yet may vary far
/// faster than the states do. So each step is stored, and cut into panels under an error control of their own. A panel
/// ends where a formula switches.
/// </summary>
internal sealed class StepScanner : Observer
{
    /// <summary>A step that needs more panels than this is given up, and the row's scanned columns are null.</summary>
    private const int MostPanels = 1_000_000;

    /// <summary>
    /// The first panel's share of its step. Panels grow from there, so none spans unseen whole waves.
    /// </summary>
    private const double FirstShare = 1e-3;
    private const double MostGrowth = 2.1;
    private const double MostShrinkage = 0.1;
    private const double Safety = 0.8;

    /// <summary>A switch is placed to within this share of a step, as far as the precision allows.</summary>
    private const double FinestShare = 1e-12;

    /// <summary>A panel of no more than this many instants is narrow enough to tell a pole from a peak.</summary>
    private const double NarrowPanel = 1e3;

    /// <summary>Panels are held to this even if steps are not, since looser ones could hide a turn.</summary>
    private const double LoosestTolerance = 1e-7;

    private readonly Sweep sweep;
    private readonly Switching? switching;
    private readonly Func<Reals> changing;
    private readonly double tolerance;
    private readonly PiecewiseFormulas formulas;
    private readonly List<(RunningSummary Summary, bool HasRange)> summaries = [];
    private readonly Milestones milestones;
    private readonly StoredStep stored;
    private readonly Variables storedChanging;
    private readonly List<StoredSeries> storedSeries;
    private readonly CompensatedSum covered = new();

    /// <summary>The fraction of the stored step that has been scanned.</summary>
    private readonly Variable cursor = new(1);

    /// <summary>The duration that error control asks for; 0 before the first panel.</summary>
    private readonly Variable proposal = new(0);

    /// <summary>The widest that the next panel may be, if it has to end on a surface.</summary>
    private readonly Variable limit = new(1);
    private readonly Variable panels = new(0);

    /// <param name="changing">Gives the values that the row's formulas read after the inputs.</param>
    /// <param name="stepTolerance">The relative error that a step may have.</param>
    public StepScanner(Sweep sweep, Switching? switching, Func<Reals> changing, StoredStep stored, double stepTolerance)
    {
        this.sweep = sweep;
        this.switching = switching;
        this.changing = changing;
        this.stored = stored;
        storedChanging = Variables.Zeros(changing().Count);
        storedSeries = [.. sweep.System.Series.Select(series => new StoredSeries(series))];

        // The cubic's error is what is measured. It goes as the width to the 4th, and the quintic's to the 6th.
        double wanted = Math.Max(Math.Min(stepTolerance, LoosestTolerance), NumberFormat.Current.FinestError);
        tolerance = Math.Pow(wanted, 4.0 / 6);
        formulas = new PiecewiseFormulas(sweep.System, switching?.System);
        milestones = new Milestones(sweep.System, formulas);
        foreach ((int i, (string name, Expr value)) in sweep.System.Quantities.Index())
        {
            bool hasRange = sweep.Summaries.Range && i >= sweep.System.States.Count;
            if (hasRange || sweep.Summaries.Spread || sweep.Summaries.Timing)
            {
                summaries.Add((new RunningSummary(name, formulas.Smooth(value), formulas.AtPoint(value)), hasRange));
            }
        }
    }

    /// <summary>Whether a part of the last step is still to be scanned, so that the row must wait.</summary>
    public Flag IsBusy => (cursor.Value < 1) & !HasGivenUp;

    private Flag HasGivenUp => panels.Value > MostPanels;

    public static bool IsNeededBy(Sweep sweep)
    {
        SummarySettings wanted = sweep.Summaries;
        bool hasOutputRanges = wanted.Range && sweep.System.Outputs.Count > 0;
        return wanted.ScansSteps
            && (hasOutputRanges || wanted.Spread || wanted.Timing || sweep.System.Milestones.Count > 0);
    }

    public override void Follow(StepResult step)
    {
        Flag isSummarised = summaries.Count > 0 & step.Path.InWindow;
        Flag.When((step.Path.Length > 0) & (isSummarised | milestones.IsAnyAwaited) & !HasGivenUp, () =>
        {
            stored.Store(step.Path);
            storedChanging.Value = changing();
            storedSeries.ForEach(series => series.Store(step.Path.Start));
            cursor.Value = 0;
            panels.Value = 0;
            proposal.Value = If(proposal.Value > 0, proposal, FirstShare * step.Path.Length);
        });
    }

    public override void Check(StepResult step)
    {
        if (switching is not null && sweep.System.Milestones.Count > 0)
        {
            DenseStep path = step.Path;
            Flag.When(
                step.IsAtSwitch & !step.IsCut, () => milestones.SeeArrival(path.TimeAt(1), path.To.State, switching));
        }
    }

    /// <summary>Tries the next panel of the stored step, and takes it if it is accurate and passes no switch.</summary>
    public void Advance()
    {
        storedSeries.ForEach(series => series.StandIn());
        DenseStep step = stored.Load();
        Real instant = Instant(step);
        Real width = Max(Min(proposal / step.Length, limit), instant);
        Panel panel = WithOwnModes(new Panel(sweep.System, step, cursor, Min(cursor + width, 1), storedChanging.Value));
        milestones.See(panel);

        IReadOnlyList<Surface> surfaces = formulas.OwnSurfaces;
        PanelCurve[] curves = panel.Curves([.. summaries.Select(each => each.Summary.Smooth)]);
        PanelCurve[] arguments = panel.Curves([.. surfaces.Select(surface => surface.Argument)]);
        SurfaceWatch[] watches = [.. surfaces.Select((surface, k) => new SurfaceWatch(
            surface, panel.Changing[surface.Mode.Index - sweep.System.InputCount], arguments[k]))];

        Real coarseness = Greatest([
            .. summaries.Select((each, i) => If(step.InWindow, each.Summary.Coarseness(curves[i], tolerance), 0)),
            .. watches.Select(watch => watch.Coarseness(tolerance))]);
        Real exit = panel.Width * watches.Select(watch => watch.FirstExit()).Append(1).Aggregate(Min);
        Flag passesSwitch = exit < panel.Width - 2 * instant;
        Flag isTaken = ((coarseness <= 1) & !passesSwitch) | (Min(width, panel.Width) <= instant);
        Flag.When(isTaken & step.InWindow, () => Gather(panel, curves, panel.Width <= NarrowPanel * instant));

        // Aimed a little past the surface, the next panel leaves the one after it to start on the far side.
        limit.Value = If(passesSwitch, exit + 0.5 * instant, 1);
        Real suited = panel.Duration * Clamp(Safety / Sqrt(Sqrt(coarseness)), MostShrinkage, MostGrowth);
        proposal.Value = If(coarseness <= 1, Max(proposal, suited), suited);
        cursor.Value = If(isTaken, panel.To, cursor);
        panels.Value += 1;
        storedSeries.ForEach(series => series.StandDown());
    }

    public override void Finish(Point point, Real time)
    {
        // An event at the very end leaves a state that no step has seen.
        milestones.See(time, point.State, changing());
        Real length = If(HasGivenUp, double.NaN, covered.Value);
        List<(string Column, Real Value)> columns = [];
        foreach ((RunningSummary summary, bool hasRange) in summaries)
        {
            summary.Include(Equations.Evaluate([summary.AtPoint], time, point.State, changing())[0], time);
            columns.AddRange(summary.Columns(sweep.Summaries, hasRange, length));
        }

        foreach ((string column, Real value) in columns.Concat(milestones.Columns))
        {
            Report(column, value);
        }
    }

    /// <summary>The greatest of 0 and those values that are numbers. Narrower panels do not mend a NaN.</summary>
    private static Real Greatest(IEnumerable<Real> values) =>
        values.Aggregate((Real)0, (greatest, value) => If(!value.IsNaN & (value > greatest), value, greatest));

    /// <summary>Two fractions of a step this close are one. The time can be no finer than its last digit.</summary>
    private Real Instant(DenseStep step)
    {
        double rounding = 2 * NumberFormat.Current.Epsilon;
        Real ofTime = rounding * (step.TimeAt(1) + Math.Abs(sweep.Time.Start)) / step.Length;
        return Max(Math.Max(FinestShare, rounding), ofTime);
    }

    /// <summary>Adds the side of each of the formulas' own surfaces, as it is at the panel's start.</summary>
    private Panel WithOwnModes(Panel panel)
    {
        Expr[] sides = [.. formulas.OwnSurfaces.SelectMany(surface => (Expr[])[formulas.Thaw(surface.Mode), 0])];
        return panel with { Changing = new Reals([.. panel.Changing, .. panel.Evaluate(sides, 0)]) };
    }

    private void Gather(Panel panel, PanelCurve[] curves, Flag isNarrow)
    {
        for (int i = 0; i < curves.Length; i++)
        {
            summaries[i].Summary.Add(panel, curves[i], covered.Value, isNarrow);
        }

        covered.Add(panel.Duration);
    }
}
