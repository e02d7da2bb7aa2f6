using System.Reflection;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using ParamSweep.Compiler;
using ParamSweep.Sweeps;

namespace ParamSweep.Devices.Simd;

/// <summary>The portable vector methods of one width and precision. The JIT turns each into an instruction.</summary>
internal sealed class VectorApi(int bits, Precision precision)
{
    private readonly Dictionary<(string, ValueKind), MethodInfo> methods = [];
    private readonly Type statics =
        bits switch { 512 => typeof(Vector512), 256 => typeof(Vector256), _ => typeof(Vector128) };
    private readonly Type generic =
        bits switch { 512 => typeof(Vector512<>), 256 => typeof(Vector256<>), _ => typeof(Vector128<>) };

    public int Bytes => bits / 8;

    public NumberFormat Format { get; } = NumberFormat.Of(precision);

    public int Lanes => bits / Format.Bits;

    /// <summary>Whether the processor has AVX-512's masks, which the JIT uses for choices at every width.</summary>
    public bool HasMaskRegisters { get; } = Avx512F.VL.IsSupported;

    /// <summary>
    /// The one instruction that chooses between two vectors of reals by a third; null if there is none.
    /// </summary>
    public MethodInfo? Blend => bits == 256 && Avx.IsSupported
        ? typeof(Avx).GetMethod(nameof(Avx.BlendVariable), [.. Enumerable.Repeat(Vector(ValueKind.Real), 3)])
        : null;

    /// <summary>The processor's vector registers, less a few for the constants and loads of one instruction.</summary>
    public int FreeRegisters { get; } = (Avx512F.IsSupported || AdvSimd.Arm64.IsSupported ? 32 : 16) - 3;

    /// <summary>A flag is held as a real with every bit set.</summary>
    public Type Element(ValueKind kind) => (kind == ValueKind.Integer, Format.IsSingle) switch
    {
        (true, true) => typeof(int),
        (true, false) => typeof(long),
        (false, true) => typeof(float),
        (false, false) => typeof(double),
    };

    public Type Vector(ValueKind kind) => generic.MakeGenericType(Element(kind));

    /// <summary>The method of this name whose first parameter is of the given kind.</summary>
    public MethodInfo Method(string name, ValueKind kind)
    {
        if (!methods.TryGetValue((name, kind), out MethodInfo? method))
        {
            method = FindMethod(name, kind);
            methods[(name, kind)] = method;
        }

        return method;
    }

    /// <summary>
    /// The method that takes a vector of positions and a table's address, and gives the values there.
    /// </summary>
    public MethodInfo Lookup => typeof(VectorApi).GetMethod(nameof(Gather))!.MakeGenericMethod(
        Vector(ValueKind.Integer), Vector(ValueKind.Real), Element(ValueKind.Integer));

    public static unsafe TValues Gather<TPositions, TValues, TWord>(TPositions positions, nint table)
        where TPositions : unmanaged
        where TValues : unmanaged
        where TWord : unmanaged, System.Numerics.IBinaryInteger<TWord>
    {
        TValues values = default;
        for (int lane = 0; lane < sizeof(TValues) / sizeof(TWord); lane++)
        {
            ((TWord*)&values)[lane] = ((TWord*)table)[int.CreateTruncating(((TWord*)&positions)[lane])];
        }

        return values;
    }

    /// <summary>The method that reads one kind's bits as another's, or null if they are held alike.</summary>
    public MethodInfo? Cast(ValueKind from, ValueKind to) =>
        Element(from) == Element(to) ? null : Method($"As{Element(to).Name}", from);

    private MethodInfo FindMethod(string name, ValueKind kind)
    {
        // An overload that is written for the element's type is preferred to a generic one.
        IEnumerable<MethodInfo> overloads = statics.GetMember(name).Cast<MethodInfo>()
            .OrderBy(method => method.IsGenericMethodDefinition)
            .Select(method => method.IsGenericMethodDefinition ? method.MakeGenericMethod(Element(kind)) : method);
        if (name == "Create")
        {
            // This is the overload that puts one value in every lane.
            return overloads.First(method => method.GetParameters() is [var one] && one.ParameterType == Element(kind));
        }

        return overloads.First(method => method.GetParameters()[0].ParameterType == Vector(kind));
    }
}
