using ParamSweep.Compiler;

namespace ParamSweep.Kernels.Observers.Scanning;

/// <summary>Kahan's sum, in which single precision does not lose the late terms of a long run.</summary>
internal sealed class CompensatedSum
{
    private readonly Variable total = new(0);
    private readonly Variable lost = new(0);

    public Real Value => total;

    public void Add(Real term)
    {
        Real corrected = term + lost;
        Real sum = total + corrected;
        lost.Value = corrected - (sum - total);
        total.Value = sum;
    }
}
