using System.Globalization;
using System.Text.RegularExpressions;

namespace ParamSweep.Devices.Ilgpu;

/// <summary>Mends the assembly that ILGPU 1.5.3 writes for NVIDIA's driver.</summary>
internal static partial class PtxCorrections
{
    public static string Apply(string ptx)
    {
        // ILGPU promises that a warp does not part, even at branches that depend on the row. The driver finds the
        // truly uniform ones by itself.
        ptx = UniformJump().Replace(ptx, "$1");

        // Arithmetic that names no rounding may be fused at the driver's whim, and two copies of one formula would then
        // round differently.
        ptx = LooseArithmetic().Replace(ptx, "$1.rn.$2");

        // Each intrinsic is given an empty function, which nothing calls.
        ptx = EmptyFunction().Replace(ptx, "");
        return FoldOffsets(ptx);
    }

    /// <summary>
    /// Moves each slot's constant offset into its load or store, which spares two instructions of three. It is safe
    /// because each address has a register of its own, and our kernels use such an address only to load or store.
    /// </summary>
    private static string FoldOffsets(string ptx)
    {
        Dictionary<string, string> folded = [];
        ptx = AddressAtConstantOffset().Replace(ptx, match =>
        {
            long index = long.Parse(match.Groups["index"].Value, CultureInfo.InvariantCulture);
            long size = long.Parse(match.Groups["size"].Value, CultureInfo.InvariantCulture);
            folded.Add($"[{match.Groups["address"]}]", $"[{match.Groups["base"]}+{index * size}]");
            return "";
        });
        return MemoryOperand().Replace(ptx, match => folded.GetValueOrDefault(match.Value, match.Value));
    }

    [GeneratedRegex(@"\b(bra|ret)\.uni\b")]
    private static partial Regex UniformJump();

    [GeneratedRegex(@"\b(add|sub|mul)\.(f32|f64)\b")]
    private static partial Regex LooseArithmetic();

    [GeneratedRegex(
        """
        mul\.wide\.u32 \s+ (?<offset>%rd\d+), \s (?<index>\d+), \s (?<size>\d+); \s+
        add\.u64 \s+ (?<address>%rd\d+), \s (?<base>%rd\d+), \s \k<offset>; \s+
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex AddressAtConstantOffset();

    [GeneratedRegex(@"\[%rd\d+\]")]
    private static partial Regex MemoryOperand();

    [GeneratedRegex(@"\.visible \.func \([^)]*\) (MultiplyAdd|Less|LessOrEqual|Equal)_\d+\([^)]*\)\s*(;|\{[^}]*\})")]
    private static partial Regex EmptyFunction();
}
