using ParamSweep.Compiler;
using ParamSweep.Devices;
using ParamSweep.Devices.Simd;
using ParamSweep.Sweeps;

namespace ParamSweep.Tests.Compiler;

public sealed class LoopTests
{
    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void Each_lane_goes_round_nested_loops_as_often_as_its_own_row_needs(int bits)
    {
        using var device = new SimdDevice(bits);
        using IIntegrator lanes = device.Compile(TriangularNumbersOverThree())();
        double[] inputs = [.. Enumerable.Range(0, 21).Select(i => 5.0 * i % 11)];
        double[][] columns = [inputs, new double[inputs.Length]];

        lanes.Run(columns, new long[inputs.Length], CancellationToken.None);

        Assert.Equal(inputs.Select(n => n > 3 ? n * (n + 1) / 2 - 1 : -2), columns[1]);
    }

    /// <summary>For an input n over 3, counts to 1 + 2 + ... + n from -1. Any other gives -2.</summary>
    private static KernelProgram TriangularNumbersOverThree()
    {
        using var tracer = new Tracer(Precision.Double, lockstep: true, inputCount: 1);
        return tracer.TraceWithoutSteps(() =>
        {
            var count = new Variable(-1);
            var term = new Variable(0);
            Flag.When(tracer.Inputs[0] > 3, () => Flag.Repeat(() =>
            {
                term.Value += 1;
                var left = new Variable(term);
                Flag.Repeat(() =>
                {
                    count.Value += 1;
                    left.Value -= 1;
                    return left.Value > 0;
                });
                return term.Value < tracer.Inputs[0];
            }));
            Variable.Output(Real.If(count.Value < 0, -2, count));
        });
    }
}
