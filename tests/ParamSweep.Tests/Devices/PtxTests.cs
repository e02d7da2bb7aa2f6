using System.Reflection;
using System.Text.RegularExpressions;
using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ParamSweep.Compiler;
using ParamSweep.Devices.Ilgpu;
using ParamSweep.Input;
using ParamSweep.Models;
using ParamSweep.Results;
using ParamSweep.Runs;
using ParamSweep.Sweeps;

namespace ParamSweep.Tests.Devices;

/// <summary>Compiles kernels to NVIDIA's assembly, which needs no driver, and reads it.</summary>
public sealed partial class PtxTests
{
    public static TheoryData<string> Models => [.. BuiltInModels.Names];

    /// <summary>The method auto has no kernel of its own.</summary>
    [Fact]
    public void Every_method_compiles() => Assert.All(Labels.All<Method>().Except(["auto"]), method =>
        Assert.Contains(".entry", Compile(SweepReader.Load("seasonal", [$"solver.method={method}"]))));

    [Theory]
    [MemberData(nameof(Models))]
    public void The_step_loop_keeps_to_its_own_precision_and_promises_nothing_of_warps(string model)
    {
        foreach (string setting in new[] { "solver.precision=single", "solver.step=0.01" })
        {
            string ptx = Compile(SweepReader.Load(model, ["solver.method=rk4", setting]));
            string loop = Loops(ptx);
            Assert.DoesNotMatch(@"\.(local|uni|func)\b|\b(call|atom)\b", ptx);
            Assert.Equal(setting.EndsWith("single", StringComparison.Ordinal), !loop.Contains(".f64"));
            Assert.Matches(@"fma\.rn\.f(32|64)", loop);
        }
    }

    [Theory]
    [InlineData("lotka-volterra")]
    [InlineData("hastings-powell")]
    public void The_verdict_program_needs_no_stack_and_promises_nothing_of_warps(string model)
    {
        Sweep sweep = SweepReader.Load(model, ["solver.method=rk4"]);
        var kernel = ParamSweep.Kernels.Kernel.Trace(sweep, lockstep: false);
        var columns = new ResultColumns(sweep, kernel.Trajectory.Measurements);
        string ptx = Compile(new VerdictProgram(sweep, kernel, columns, lockstep: false).Program);
        Assert.DoesNotMatch(@"\.(local|uni|func)\b|\b(call|atom)\b", ptx);
        Assert.Contains("div.rn.f64", Loops(ptx));
    }

    [Fact]
    public void Floor_is_the_hardwares_own() =>
        Assert.Contains("cvt.rmi.f64", Compile(SweepReader.Parse(Solved.Model("x = floor(x)", "x = 1", 1), "test")));

    [Theory]
    [InlineData("lotka-volterra")]
    [InlineData("hastings-powell")]
    public void Rarely_used_slots_stay_out_of_registers(string model)
    {
        KernelProgram program = Trace(SweepReader.Load(model, []));
        Assert.InRange(new SlotPlacement(program).SavedAtPauses.Count, 1, 40);
        Assert.True(program.Slots.Count > 80);
    }

    private static KernelProgram Trace(Sweep sweep) => ParamSweep.Kernels.Kernel.Trace(sweep, lockstep: false).Program;

    private static string Compile(Sweep sweep) => Compile(Trace(sweep));

    private static string Compile(KernelProgram program)
    {
        MethodInfo kernel = ThreadKernel.Compile(program, AcceleratorType.Cuda);
        using Context context = IlgpuDevice.NewContext(isGpu: true);
        using var backend = new PTXBackend(context, CudaArchitecture.SM_80, CudaInstructionSet.ISA_70, null!);
        var compiled = (PTXCompiledKernel)backend.Compile(
            EntryPointDescription.FromImplicitlyGroupedKernel(kernel), KernelSpecialization.Empty);
        return PtxCorrections.Apply(compiled.PTXAssembly);
    }

    /// <summary>The text of every labelled block that can reach itself.</summary>
    private static string Loops(string ptx)
    {
        string[] parts = BlockLabel().Split(ptx);
        (string Label, string Text)[] blocks = [.. parts.Skip(1).Chunk(2).Select(pair => (pair[0], pair[1]))];
        Dictionary<string, string[]> next = blocks.Select((block, i) => (block.Label, Jump().Matches(block.Text)
            .Select(jump => jump.Groups[1].Value)
            .Concat(Leaves().IsMatch(block.Text) ? [] : blocks.Skip(i + 1).Take(1).Select(after => after.Label))
            .ToArray())).ToDictionary();
        return string.Concat(blocks.Where(block =>
        {
            HashSet<string> seen = [];
            for (var pending = new Stack<string>(next[block.Label]); pending.TryPop(out string? label);)
            {
                Array.ForEach(seen.Add(label) ? next[label] : [], pending.Push);
            }

            return seen.Contains(block.Label);
        }).Select(block => block.Text));
    }

    [GeneratedRegex(@"^\s*(\w+):\s*$", RegexOptions.Multiline)]
    private static partial Regex BlockLabel();

    [GeneratedRegex(@"\bbra\s+(\w+);")]
    private static partial Regex Jump();

    [GeneratedRegex(@"^\s*(bra\b|ret)", RegexOptions.Multiline)]
    private static partial Regex Leaves();
}
