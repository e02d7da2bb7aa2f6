namespace ParamSweep;

/// <summary>Bounds on input, far above real use. Past them comes a refusal, not a hang or an overflow.</summary>
internal static class Limits
{
    /// <summary>Of a sweep, model or matrix file. Tables are streamed, and have no such limit.</summary>
    public const int FileBytes = 8 << 20;

    /// <summary>Of an Excel workbook once unpacked, since it is held in memory.</summary>
    public const int WorkbookBytes = 64 << 20;

    /// <summary>Rows of a table of times, which is held in memory.</summary>
    public const int TimedRows = 1_000_000;

    /// <summary>Of one line of a table.</summary>
    public const int LineLength = 1 << 20;

    /// <summary>Of brackets, and of a chain of definitions or functions: far short of the stack's end.</summary>
    public const int Depth = 200;

    public const int States = 500;

    /// <summary>Parameters, definitions and equations together, once arrays and functions are written out.</summary>
    public const int Names = 50_000;

    /// <summary>Operations in the equations.</summary>
    public const int ModelOperations = 200_000;

    /// <summary>Operations in a kernel, which holds the equations once for each stage.</summary>
    public const int KernelOperations = 1_500_000;

    /// <summary>The same for ILGPU, whose compiler takes far longer.</summary>
    public const int ThreadKernelOperations = 150_000;

    /// <summary>Observations in [data], and times in an event's list.</summary>
    public const int Times = 100_000;

    /// <summary>Series in [forcing].</summary>
    public const int Series = 32;

    /// <summary>Their readings together, all of which a result holds.</summary>
    public const int Readings = 500_000;

    public const int Events = 32;

    /// <summary>Formulas in [noise].</summary>
    public const int NoiseTerms = 2000;

    /// <summary>How often one event may be expected to happen in a row.</summary>
    public const double Occurrences = 1e7;

    public const int Replicates = 10_000_000;

    public const int Milestones = 64;
}
