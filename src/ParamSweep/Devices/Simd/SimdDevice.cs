using System.Runtime.Intrinsics;
using ParamSweep.Compiler;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Devices.Simd;

/// <summary>The processor, with one row in each lane of vectors of the given width.</summary>
internal sealed class SimdDevice(int bits) : Device
{
    /// <summary>The widest vectors that this processor runs in hardware; 0 if it has none.</summary>
    public static int WidestBits
    {
        get
        {
            if (Vector512.IsHardwareAccelerated)
            {
                return 512;
            }

            if (Vector256.IsHardwareAccelerated)
            {
                return 256;
            }

            return Vector128.IsHardwareAccelerated ? 128 : 0;
        }
    }

    public override string Name => "cpu";

    public override string Description => $"{bits}-bit SIMD lanes";

    public override bool Lockstep => true;

    public override int SmallestBatch => LaneIntegrator<double>.Groups * bits / 32;

    /// <summary>The widest lanes, or on a processor with none the narrowest, which then run in software.</summary>
    public static SimdDevice OfHost() => new(Math.Max(128, WidestBits));

    public override Func<IIntegrator> Compile(KernelProgram program, Sampling sampling) => Compile(program);

    public Func<IFollower> Compile(KernelProgram program)
    {
        var api = new VectorApi(bits, program.Precision);
        var code = new VectorCompiler(program, api);
        return () => api.Format.IsSingle
            ? new LaneIntegrator<float>(program, code, api)
            : new LaneIntegrator<double>(program, code, api);
    }

    public override void Dispose()
    {
    }
}
