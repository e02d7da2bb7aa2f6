using ParamSweep.Compiler;
using ParamSweep.Expressions;
using ParamSweep.Kernels.Checks;
using ParamSweep.Kernels.Control;
using ParamSweep.Kernels.Events;
using ParamSweep.Kernels.Events.Switches;
using ParamSweep.Kernels.Noise;
using ParamSweep.Kernels.Observers;
using ParamSweep.Kernels.Observers.Scanning;
using ParamSweep.Kernels.Steppers;
using ParamSweep.Kernels.Steppers.Taylor;
using ParamSweep.Models;
using ParamSweep.Models.Switches;
using ParamSweep.Sweeps;

namespace ParamSweep.Kernels;

/// <summary>
/// Puts a row's parts together from what the sweep asks for. Every choice between methods, controllers, actions and
/// summaries is made here, once, so that the <see cref="StepLoop"/> never has to ask.
/// </summary>
internal sealed class Trajectory
{
    private readonly Sweep sweep;
    private readonly Reals start;
    private readonly double tolerance;
    private readonly StepController controller;
    private readonly IntegratorState integrator;
    private readonly List<Callback> callbacks = [];
    private readonly ScanningLoop? scanning;

    public Trajectory(Sweep sweep)
    {
        this.sweep = sweep;
        Stepper stepper = Methods.StepperFor(sweep.Solver);
        tolerance = Math.Max(sweep.Solver.Tolerance ?? stepper.DefaultTolerance, stepper.FinestTolerance);
        start = Equations.Evaluate([.. sweep.System.States.Select(state => state.Start)], 0, new Reals([]));

        SeriesCursor[] cursors = [.. sweep.System.Series.Select(series => new SeriesCursor(series))];
        Switching = Switching.For(sweep, tolerance, ChangedParameters, IsPresent);
        controller = NewController(stepper);
        Noise = Math.Max(controller.Noise, NumberFormat.Current.FinestError);
        var stopTimes = new StopTimes(sweep.Time, controller, callbacks);

        var magnitudes = new MagnitudeObserver(start, NeedsMagnitudesAtEachStep());
        var stepErrors = new StepErrorObserver(sweep.Summaries.Error);
        Largest = magnitudes.Largest;
        StepError = stepErrors.Largest;
        Signs = new SignTracker(sweep.System, start, Largest, PresentState);
        Underflow = new UnderflowTracker(sweep, Termination, controller, Signs, Evaluate, IsPresent, start);
        var failures = new FailureDetector(sweep, Termination, start);
        Events = sweep.System.Events.Count > 0 ? new EventScheduler(sweep, Termination, Underflow) : null;
        Extinction = NewExtinctionTimes();

        Diffusion? diffusion = sweep.System.HasNoise ? new Diffusion(sweep, Evaluate, IsPresent) : null;
        BrownianBridge? bridge = NewBridge(diffusion);
        integrator = NewIntegrator(diffusion is null ? stepper : new StrangSplitting((StageStepper)stepper, diffusion));
        Tangent = sweep.Summaries.Lyapunov ? NewTangent() : null;
        Jumps = HasDiscontinuities ? new JumpRecorder(start) : null;
        var flush = new FlushToZero(integrator, controller, Signs, Underflow, start);

        // The order matters. The row is put on its switches before an extinction cuts the step. A step is checked for
        // failure before anything acts on it. Events come last, and the safe range follows all that they change.
        Add(Switching is null ? null : new SurfaceKeeper(Switching, integrator));
        Add(magnitudes, stepErrors);
        Add(NewObservers());
        Add(Tangent, Jumps, failures, Underflow, bridge, NewExtinctionHandler(bridge, failures));
        if (HasDiscontinuities)
        {
            Add(new Discontinuity(
                integrator, controller, stopTimes, Termination, Switching, Events, cursors, callbacks));
        }

        Add(sweep.Solver.HandsOverStiffRows ? new StiffnessDetector(sweep, Termination, Evaluate, Largest) : null);
        Add(Signs, flush, controller);
        Add(new SafeRange(sweep.System, Signs, Underflow, flush, failures, CutsAtExtinction ? null : Extinction));

        var acceptor = new StepAcceptor(integrator, controller, NewErrorScale(diffusion), Tangent, Switching?.Locator);
        Loop = new StepLoop(integrator, controller, acceptor, stopTimes, Termination, callbacks);
        Loop.Start();
        if (callbacks.OfType<StepScanner>().SingleOrDefault() is { } scanner)
        {
            scanning = Resumption.Afresh(() => new ScanningLoop(Loop, scanner, Termination));
        }
    }

    public StepLoop Loop { get; }

    public Termination Termination { get; } = Resumption.Afresh(() => new Termination());

    /// <summary>Is no longer 0 once the device may take the row's results.</summary>
    public Variable Ended => scanning?.Ended ?? Termination.Reason;

    public SignTracker Signs { get; }

    public UnderflowTracker Underflow { get; }

    /// <summary>Each state's greatest magnitude so far.</summary>
    public Variables Largest { get; }

    /// <summary>The largest relative error of a step.</summary>
    public Variable StepError { get; }

    /// <summary>
    /// The relative size of what the numerics alone can do to a state in one cycle, a fixed step's error apart.
    /// </summary>
    public double Noise { get; }

    public EventScheduler? Events { get; }

    public Switching? Switching { get; }

    public ExtinctionTimes? Extinction { get; }

    public TangentVector? Tangent { get; }

    public JumpRecorder? Jumps { get; }

    /// <summary>The series of the last step, for a method that makes one.</summary>
    public StoredPolynomial? Polynomial => integrator.Polynomial;

    public CycleObserver? Cycle => callbacks.OfType<CycleObserver>().SingleOrDefault();

    public LateRangeObserver? LateRange => callbacks.OfType<LateRangeObserver>().SingleOrDefault();

    public Variable EndTime { get; private set; } = null!;

    public Variables Final { get; private set; } = null!;

    public Variables FinalSlope { get; private set; } = null!;

    /// <summary>The last values of what formulas read after the inputs; null if they read nothing more.</summary>
    public Variables? FinalChanging { get; private set; }

    public IEnumerable<(string Column, Variable Value)> Measurements =>
        callbacks.OfType<Observer>().SelectMany(observer => observer.Measurements);

    private Window Window => new(sweep.Time);

    private bool CutsAtExtinction => sweep.Extinction is { Action: not ExtinctionAction.Record };

    private bool HasDiscontinuities =>
        Switching is not null || sweep.System.Events.Count + sweep.System.Series.Count > 0 || CutsAtExtinction;

    private bool NeedsLateRange =>
        !sweep.System.HasNoise && (sweep.Summaries.Range || sweep.Summaries.Cycle || sweep.System.IsForced);

    public Action Attempt => scanning is null ? Loop.Attempt : scanning.Attempt;

    public Action Review => scanning is null ? Loop.Review : scanning.Review;

    /// <summary>Gives out where the row is. It changes nothing else, so it may run between any two steps.</summary>
    public void Locate()
    {
        EndTime = Variable.Output(controller.Time);
        Final = Variables.Output(integrator.Here.State);
        FinalSlope = Variables.Output(integrator.Here.Slope);
    }

    public void Finish()
    {
        FinalChanging = Switching is null ? Events?.Parameters : Variables.Output(Switching.Modes.Changing);
        Loop.Finish(EndTime);
        Tracer.Current.Resumption?.Finish();
    }

    private void Add(params IEnumerable<Callback?> more) => callbacks.AddRange(more.OfType<Callback>());

    private StepController NewController(Stepper stepper)
    {
        bool locatesSwitches = Switching is not null;
        if (sweep.Solver.IsControlled && stepper is TaylorSeries)
        {
            return new SeriesStep(sweep, Termination, tolerance, stepper, locatesSwitches);
        }

        if (sweep.Solver.IsControlled)
        {
            return new AdaptiveStep(sweep, Termination, tolerance, stepper, locatesSwitches);
        }

        // The sums that equal steps allow are those of cubics, so a series is not taken to have equal steps.
        bool splitsSteps = HasDiscontinuities || sweep.Data is not null || stepper is TaylorSeries;
        return new FixedStep(sweep, splitsSteps || Window.IsPerRow, locatesSwitches);
    }

    private ErrorScale NewErrorScale(Diffusion? diffusion)
    {
        var history = new StateHistory(start, Largest, Signs, Underflow);
        return sweep.Solver.IsControlled
            ? new AdaptiveErrorScale(sweep, Evaluate, history)
            : new FixedErrorScale(sweep, Evaluate, history, diffusion);
    }

    private bool NeedsMagnitudesAtEachStep()
    {
        bool turnsAreWatched = NeedsLateRange || sweep.Summaries.PeaksOf is not null || sweep.Extinction is not null;
        bool turnsWillDo = turnsAreWatched && !sweep.System.HasNoise;
        return sweep.Solver.IsControlled || sweep.Summaries.Lyapunov || Window.IsPerRow || !turnsWillDo;
    }

    /// <summary>With the Lyapunov exponent, a displacement is integrated as further states.</summary>
    private IntegratorState NewIntegrator(Stepper stepper)
    {
        Expr[] rates = [.. Switching?.System.Rates ?? sweep.System.States.Select(state => state.Rate)];
        Reals first = start;
        if (sweep.Summaries.Lyapunov)
        {
            rates = TangentVector.Extend(rates);
            first = new Reals([.. start, .. TangentVector.Initial(sweep.System, start)]);
        }

        var equations = new Equations(rates, ChangingValues, equation => IsPresent(equation % start.Count));
        return new IntegratorState(sweep, stepper, equations, first);
    }

    private TangentVector NewTangent() =>
        new(integrator, controller, start, Largest, Accumulators.LeftOut(sweep.System), Window, tolerance);

    private ExtinctionTimes? NewExtinctionTimes() => sweep.Extinction is { } settings
        ? new ExtinctionTimes(sweep.System, settings, start, Events?.Parameters.Value)
        : null;

    private BrownianBridge? NewBridge(Diffusion? diffusion) => diffusion is null || Extinction is null
        ? null
        : new BrownianBridge(sweep.System, diffusion, Extinction, Evaluate, CutsAtExtinction ? null : IncludeInRange);

    private void IncludeInRange(DenseStep moment) =>
        callbacks.OfType<RangeObserver>().ToList().ForEach(range => range.SeeJump(moment));

    private ExtinctionHandler? NewExtinctionHandler(BrownianBridge? bridge, FailureDetector failures) =>
        sweep.Extinction?.Action switch
        {
            ExtinctionAction.Record => new RecordExtinction(Extinction!, bridge),
            ExtinctionAction.Remove => new CutAtExtinction(Extinction!, bridge, integrator, failures),
            ExtinctionAction.Stop => new StopAtExtinction(Extinction!, bridge, integrator, failures, Termination),
            _ => null,
        };

    private List<Callback> NewObservers()
    {
        List<TurnObserver> ofTurns = NewTurnObservers();
        List<Callback> observers = [];
        if (ofTurns.Count > 0)
        {
            // It comes first, so that no turn is still waiting when the observers finish.
            StoredStep stored = Resumption.Afresh(NewStoredStep);
            observers.Add(new DeferredTurns(ofTurns, stored, () => controller.ErrorBeyondNoise(StepError)));
            observers.AddRange(ofTurns);
        }

        if (StepScanner.IsNeededBy(sweep))
        {
            observers.Add(Resumption.Afresh(
                () => new StepScanner(sweep, Switching, ChangingValues, NewStoredStep(), tolerance)));
        }

        if (sweep.Data is not null)
        {
            var formulas = new PiecewiseFormulas(sweep.System, Switching?.System);
            Expr[] quantities = [.. sweep.System.Quantities.Select(quantity => formulas.AtPoint(quantity.Value))];
            observers.Add(new MisfitObserver(sweep.Data, quantities, ChangingValues));
        }

        return observers;
    }

    private StoredStep NewStoredStep()
    {
        StoredPolynomial? room = Polynomial is null ? null : new(Polynomial.Coefficients.Count, start.Count);
        return new StoredStep(start.Count, controller.UniformStep, sweep.Time.Transient == 0, room);
    }

    private List<TurnObserver> NewTurnObservers()
    {
        List<TurnObserver> observers = [];
        if (sweep.Summaries.Range)
        {
            observers.Add(Resumption.Afresh(() => new RangeObserver(sweep, controller.UniformStep)));
        }

        if (sweep.Summaries.Cycle && !sweep.System.HasNoise)
        {
            observers.Add(new CycleObserver(sweep, start, Noise));
        }

        if (NeedsLateRange)
        {
            observers.Add(Resumption.Afresh(() => new LateRangeObserver(start.Count, Window)));
        }

        if (sweep.Summaries.PeaksOf is { } state)
        {
            StateKind kind = sweep.System.States[state].Kind;
            observers.Add(new PeakObserver(state, kind, start[state], Noise, sweep.Summaries.KeepsTroughs));
        }

        return observers;
    }

    private Reals PresentState() => integrator.Here.State;

    private Reals ChangedParameters() => Events?.Parameters.Value ?? new Reals([]);

    private Reals ChangingValues() => Switching?.Modes.Changing ?? ChangedParameters();

    /// <summary>Whether a state still follows its equation. It does not once extinction has removed it.</summary>
    private Flag IsPresent(int state) =>
        sweep.Extinction?.Action == ExtinctionAction.Remove ? !Extinction!.HasFallen(state) : true;

    private Reals Evaluate(IReadOnlyList<Expr> formulas, Real t, Reals x) =>
        Equations.Evaluate(formulas, t, x, ChangedParameters());
}
