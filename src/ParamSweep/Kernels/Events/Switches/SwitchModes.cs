using ParamSweep.Compiler;
using ParamSweep.Expressions;
using ParamSweep.Models.Switches;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Events.Switches;

/// <summary>Which side of each surface a row is on, or whether it slides along it, and how that changes.</summary>
internal sealed class SwitchModes
{
    /// <summary>
    /// Loops round a point of second-order sliding are followed until they are this small beside each state, which is
    /// about the distance at which a row counts as at rest.
    /// </summary>
    private const double SmallestLoop = 3e-5;

    private readonly SwitchedSystem system;
    private readonly Func<Reals> parameters;
    private readonly Func<int, Flag> isPresent;

    /// <summary>Each argument, and each constraint of sliding, as it was before the row last changed.</summary>
    private readonly Variables arguments;
    private readonly Variables constraints;

    /// <param name="parameters">Gives the parameters that events change.</param>
    /// <param name="isPresent">Whether a state still follows its equation.</param>
    public SwitchModes(SwitchedSystem system, Func<Reals> parameters, Func<int, Flag> isPresent)
    {
        this.system = system;
        this.parameters = parameters;
        this.isPresent = isPresent;
        Reals zeros = Reals.Of(system.Surfaces.Count, _ => 0);
        Modes = new Variables(zeros);
        Sliding = new Variables(zeros);
        arguments = new Variables(zeros);
        constraints = new Variables(zeros);
    }

    public Variables Modes { get; }

    /// <summary>1 for each surface that the row slides along.</summary>
    public Variables Sliding { get; }

    /// <summary>The values that the system's formulas read after the inputs.</summary>
    public Reals Changing => new([
        .. parameters(),
        .. Enumerable.Range(0, Modes.Count).SelectMany(k => (Real[])[Modes[k], Sliding[k]]),
        .. Enumerable.Range(0, system.Rates.Count).Select(state => If(isPresent(state), 1, 0))]);

    public void Start(Real time, Reals state)
    {
        for (int k = 0; k < Modes.Count; k++)
        {
            Modes[k].Value = SideOf(k, Evaluate(system.Surfaces[k].Argument, time, state));
        }
    }

    /// <summary>Whether each event's condition holds.</summary>
    public Flag[] Conditions(Real time, Reals state) =>
        [.. Equations.Evaluate(system.Conditions, time, state, Changing).Select(value => !value.Is(0))];

    /// <summary>Is called before anything jumps, so that <see cref="Settle"/> can tell which arguments did.</summary>
    public void Remember(Real time, Reals state)
    {
        for (int k = 0; k < Modes.Count; k++)
        {
            arguments[k].Value = Evaluate(system.Surfaces[k].Argument, time, state);
            constraints[k].Value = Evaluate(system.SlidingModes[k]?.Constraint ?? 0, time, state);
        }
    }

    /// <summary>
    /// How much later the orbit that a displacement leads to would reach the surface that the row is crossing.
    /// </summary>
    public Real Delay(Real time, Point point, Reals displacement, Reals directions)
    {
        int count = displacement.Count;
        Expr[] vector = [.. Enumerable.Range(count, count).Select(Expr.State)];
        Reals displaced = new([.. point.State, .. displacement]);
        Reals moving = new([.. point.State, .. point.Slope]);
        Real delay = 0;
        for (int k = 0; k < Modes.Count; k++)
        {
            Expr[] argument = [system.Surfaces[k].Argument];
            Real gap = Evaluate(Derivative.InDirection(argument, vector)[0], time, displaced);
            Real speed = Evaluate(Derivative.Along(argument, vector)[0], time, moving);

            // The rates are continuous where a row stops sliding, so nothing need be carried across there.
            Flag crosses = !directions[k].Is(0) & Sliding[k].Value.Is(0) & !gap.Is(0) & (gap / speed).IsFinite;
            delay = If(crosses, -gap / speed, delay);
        }

        return delay;
    }

    /// <summary>Puts each state that has reached a level exactly on it: a stock that runs out is exactly 0.</summary>
    public void PutOnLevels(Real time, Variables state, Reals directions)
    {
        foreach ((int k, Surface surface) in system.Surfaces.Index())
        {
            if (surface.LevelState is not { } i)
            {
                continue;
            }

            Expr atZero = Expr.Substitute([surface.Argument], leaf => leaf.Operation == Operation.State ? 0 : leaf)[0];
            Expr slope = Derivative.Of([surface.Argument], leaf => leaf.Operation == Operation.State ? 1 : 0)[0];
            Real target = surface.IsStaircase ? Modes[k].Value + If(directions[k] > 0, 1, 0) : 0;
            Real level = (target - Evaluate(atZero, time, state.Value)) / Evaluate(slope, time, state.Value);
            Flag arrives = !directions[k].Is(0) & Sliding[k].Value.Is(0) & level.IsFinite;

            // The division can give -0, whose sign bit would read as negative.
            state[i].Value = If(arrives, If(level.Is(0), 0, level), state[i]);
        }
    }

    /// <summary>Takes the row across the surfaces that it has reached, or onto them if it is pushed back.</summary>
    public void Cross(Real time, Variables state, Reals directions)
    {
        for (int k = 0; k < Modes.Count; k++)
        {
            int surface = k;
            Flag jumped = FollowJump(surface, time, state.Value);
            Flag isReached = !directions[k].Is(0) & !jumped;
            if (system.SlidingModes[k] is not { } mode)
            {
                Real beyond = system.Surfaces[k].IsStaircase ? Modes[k].Value + directions[k] : directions[k];
                Modes[k].Value = If(isReached, beyond, Modes[k]);
                continue;
            }

            Flag wasSliding = Sliding[k].Value > 0;
            Flag rises = directions[k] > 0;
            Flag.When(isReached & wasSliding, () => Leave(surface, rises));
            Flag.When(isReached & !wasSliding, () => Enter(surface, mode, rises, time, state));
        }

        Settle(time, state);
    }

    /// <summary>Brings the modes into line with a state, or with parameters or other modes, that have jumped.</summary>
    public void Settle(Real time, Variables state)
    {
        for (int k = 0; k < Modes.Count; k++)
        {
            FollowJump(k, time, state.Value);
        }

        for (int k = 0; k < Modes.Count; k++)
        {
            int surface = k;
            if (system.SlidingModes[k] is { } mode)
            {
                Flag.When(Sliding[k].Value > 0, () => LeaveUnlessHeld(surface, mode, time, state.Value));
            }
        }
    }

    /// <summary>
    /// Has the next <see cref="Settle"/> read afresh each level of a state that was given a fixed value.
    /// </summary>
    public void Forget(int state)
    {
        for (int k = 0; k < Modes.Count; k++)
        {
            if (system.Surfaces[k].LevelState == state)
            {
                arguments[k].Value = double.NaN;
            }
        }
    }

    /// <summary>
    /// Reads afresh the modes that measured series decide. A reading is often exactly on a level, as 0 is for rainfall,
    /// and may stay there, so a series that has reached a level need not have crossed it.
    /// </summary>
    /// <param name="reading">The exact time of the reading, which the row's own time may miss by a rounding.</param>
    public void FollowReadings(Real reading, Real time, Reals state)
    {
        foreach ((int k, Surface surface) in system.Surfaces.Index().Where(each => each.Item.FollowsReadings))
        {
            Modes[k].Value = SideOf(k, Evaluate(surface.Argument, reading, state));
            arguments[k].Value = Evaluate(surface.Argument, time, state);
        }
    }

    private Real Evaluate(Expr formula, Real time, Reals state) =>
        Equations.Evaluate([formula], time, state, Changing)[0];

    private Real NoiseOf(Expr formula, Real time, Reals state) =>
        Rounding.Share * Evaluate(Rounding.SizeOfTerms([formula])[0], time, state);

    private Real SideOf(int k, Real argument) =>
        system.Surfaces[k].IsStaircase ? Floor(argument) : If(argument > 0, 1, If(argument.Is(0), 0, -1));

    /// <summary>Reads the mode afresh if the argument has jumped, and says whether it has.</summary>
    private Flag FollowJump(int k, Real time, Reals state)
    {
        Expr formula = system.Surfaces[k].Argument;
        Real argument = Evaluate(formula, time, state);
        Real change = Abs(argument - arguments[k]);
        Flag jumped = (change > NoiseOf(formula, time, state)) | (!change.IsFinite & !argument.Is(arguments[k]));
        Modes[k].Value = If(jumped, SideOf(k, argument), Modes[k]);
        Sliding[k].Value = If(jumped, 0, Sliding[k]);
        arguments[k].Value = argument;
        return jumped;
    }

    private void Leave(int k, Flag upwards)
    {
        Real upper = system.Surfaces[k].IsStaircase ? Modes[k].Value + 1 : 1;
        Modes[k].Value = If(upwards, upper, Modes[k]);
        Sliding[k].Value = 0;
    }

    private void Enter(int k, SlidingMode mode, Flag rises, Real time, Variables state)
    {
        Surface surface = system.Surfaces[k];
        Modes[k].Value = surface.IsStaircase ? Modes[k].Value - If(rises, 0, 1) : -1;
        Real fromBelow = Evaluate(mode.PushFromBelow, time, state.Value);
        Real fromAbove = Evaluate(mode.PushFromAbove, time, state.Value);
        Flag slides = (If(rises, fromAbove, fromBelow) > 0) & (fromBelow + fromAbove > 0);
        if (mode.IsSecondOrder)
        {
            // The row is moved, in the direction in which the switch acts, to where it has no speed across the surface.
            Real duration = Evaluate(mode.Constraint, time, state.Value) / (fromBelow + fromAbove);
            Reals move = duration * Equations.Evaluate(mode.Jump, time, state.Value, Changing);
            slides &= (fromBelow > 0) & (fromAbove > 0);
            slides &= Flag.All(move.Select((distance, i) => Abs(distance) <= SmallestLoop * Abs(state[i])));
            for (int i = 0; i < move.Count; i++)
            {
                state[i].Value += If(slides, move[i], 0);
            }

            constraints[k].Value = Evaluate(mode.Constraint, time, state.Value);
        }

        Sliding[k].Value = 1;
        Flag.When(!slides, () => Leave(k, rises));
    }

    private void LeaveUnlessHeld(int k, SlidingMode mode, Real time, Reals state)
    {
        Flag falls = Evaluate(mode.PushFromBelow, time, state) < -NoiseOf(mode.PushFromBelow, time, state);
        Flag rises = Evaluate(mode.PushFromAbove, time, state) < -NoiseOf(mode.PushFromAbove, time, state);
        if (mode.IsSecondOrder)
        {
            Real kick = Evaluate(mode.Constraint, time, state) - constraints[k];
            Flag isKicked = Abs(kick) > NoiseOf(mode.Constraint, time, state);
            rises = (isKicked & (kick > 0)) | (!isKicked & rises);
            falls |= isKicked;
        }

        Flag.When(falls | rises, () => Leave(k, rises));
    }
}
