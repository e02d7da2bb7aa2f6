namespace ParamSweep.Kernels;

/// <summary>How a row's numerics broke.</summary>
internal enum Failure : byte
{
    None,

    /// <summary>
    /// A fixed step was too long for the row: its error was large, or it drove a population negative.
    /// </summary>
    StepTooLarge,

    /// <summary>A rate or a start was not a number: 0/0, the logarithm of a negative, an overflow.</summary>
    Undefined,

    /// <summary>Error control ran out of steps.</summary>
    OutOfSteps,

    /// <summary>A population with an extinction threshold started below 0.</summary>
    NegativeStart,

    /// <summary>A population fell below what the precision can hold, and might have recovered.</summary>
    Underflow,

    /// <summary>A state came within rounding of a barrier, as a frequency of 1, and would have come back.</summary>
    RoundedToBarrier,

    /// <summary>Switches or events came ever faster, so that time stood still.</summary>
    Chatter,

    /// <summary>The row is stiff, and is to be solved again by the stiff method. No result has this cause.</summary>
    Stiff,
}
