namespace ParamSweep.Compiler;

/// <summary>A number that a row remembers from step to step.</summary>
internal sealed class Variable
{
    public Variable(Real initial) => Value = initial;

    public Slot Slot { get; } = new(ValueKind.Real);

    public Real Value
    {
        get => new(Tracer.Current.Load(Slot));
        set => Tracer.Current.Store(Slot, value.Node);
    }

    public static implicit operator Real(Variable variable) => variable.Value;

    /// <summary>A variable whose last value is copied back from the device.</summary>
    public static Variable Output(Real initial)
    {
        var variable = new Variable(initial);
        Tracer.Current.Outputs.Add(variable.Slot);
        return variable;
    }
}

/// <summary>A condition that a row remembers.</summary>
internal sealed class FlagVariable(Flag initial)
{
    private readonly Variable number = new(Real.If(initial, 1, 0));

    public Flag Value
    {
        get => number.Value > 0;
        set => number.Value = Real.If(value, 1, 0);
    }
}

/// <summary>A whole number that a row remembers. Unlike a single-precision real, it counts past 2^24.</summary>
internal sealed class Counter
{
    private readonly Slot slot = new(ValueKind.Integer);

    public Counter(Integer initial) => Value = initial;

    public Integer Value
    {
        get => new(Tracer.Current.Load(slot));
        set => Tracer.Current.Store(slot, value.Node);
    }
}
