namespace ParamSweep.Sweeps.Designs;

/// <summary>Random bits that depend on nothing but some numbers, so that any row's can be had at once.</summary>
internal static class Hash
{
    /// <summary>Steele, Lea and Flood's SplitMix64, from a seed moved on so many times.</summary>
    public static ulong Of(ulong seed, long count)
    {
        ulong z = seed + (ulong)(count + 1) * 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    /// <summary>A share in (0, 1), clear of both ends.</summary>
    public static double Share(ulong bits) => ((long)(bits >> 32) + 0.5) / (1L << 32);
}
