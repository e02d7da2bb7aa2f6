using System.Reflection;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.IL;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.IR;
using ILGPU.IR.Intrinsics;
using ILGPU.IR.Values;

namespace ParamSweep.Devices.Ilgpu;

/// <summary>
/// Operations that we teach ILGPU. It has no fused multiply-add. It also negates and mirrors its own comparisons of
/// reals in ways that change their answer for NaN, by which rows are found to have failed.
/// </summary>
internal static class Intrinsics
{
    private static readonly Dictionary<string, (string Ptx, string OpenCl)> Spellings = new()
    {
        [nameof(MultiplyAdd)] = ("fma.rn", "fma"),
        [nameof(Less)] = ("setp.lt", "isless"),
        [nameof(LessOrEqual)] = ("setp.le", "islessequal"),
        [nameof(Equal)] = ("setp.eq", "isequal"),
    };

    [IntrinsicImplementation]
    public static double MultiplyAdd(double a, double b, double c) => Math.FusedMultiplyAdd(a, b, c);

    [IntrinsicImplementation]
    public static float MultiplyAdd(float a, float b, float c) => MathF.FusedMultiplyAdd(a, b, c);

    [IntrinsicImplementation]
    public static bool Less(double a, double b) => a < b;

    [IntrinsicImplementation]
    public static bool Less(float a, float b) => a < b;

    [IntrinsicImplementation]
    public static bool LessOrEqual(double a, double b) => a <= b;

    [IntrinsicImplementation]
    public static bool LessOrEqual(float a, float b) => a <= b;

    [IntrinsicImplementation]
    public static bool Equal(double a, double b) => a == b;

    [IntrinsicImplementation]
    public static bool Equal(float a, float b) => a == b;

    public static void Register(Context.Builder builder)
    {
        const IntrinsicImplementationMode Mode = IntrinsicImplementationMode.GenerateCode;
        IntrinsicImplementationManager manager = builder.GetIntrinsicManager();
        Type writers = typeof(Intrinsics);
        foreach (MethodInfo method in writers.GetMethods().Where(method => Spellings.ContainsKey(method.Name)))
        {
            manager.RegisterMethod(method, new PTXIntrinsic(writers, nameof(WritePtx), Mode));
            manager.RegisterMethod(method, new CLIntrinsic(writers, nameof(WriteOpenCl), Mode));
            manager.RegisterMethod(method, new CpuIntrinsic(writers, nameof(WriteNothing), Mode));
        }
    }

    public static void WritePtx(PTXBackend _, PTXCodeGenerator generator, Value call)
    {
        var operands = call.Nodes.ToArray().Select(operand => generator.LoadPrimitive(operand)).ToList();
        var result = generator.AllocateHardware(call);
        string type = OperandType(call) == BasicValueType.Float32 ? "f32" : "f64";
        using var command = generator.BeginCommand($"{SpellingsOf(call).Ptx}.{type}");
        command.AppendArgument(result);
        foreach (var operand in operands)
        {
            command.AppendArgument(operand);
        }
    }

    public static void WriteOpenCl(CLBackend _, CLCodeGenerator generator, Value call)
    {
        var operands = call.Nodes.ToArray().Select(operand => generator.Load(operand)).ToList();
        using var statement = generator.BeginStatement(generator.Allocate(call));
        statement.AppendCommand(SpellingsOf(call).OpenCl);
        statement.BeginArguments();
        foreach (var operand in operands)
        {
            statement.AppendArgument();
            statement.AppendCast(OperandType(call));
            statement.Append(operand);
        }

        statement.EndArguments();
    }

    /// <summary>The CPU accelerator runs the methods above as they stand.</summary>
    public static void WriteNothing(ILBackend _1, in ILEmitter _2, Value _3)
    {
    }

    private static (string Ptx, string OpenCl) SpellingsOf(Value call) =>
        Spellings[((MethodCall)call).Target.Source.Name];

    private static BasicValueType OperandType(Value call) => call.Nodes[0].BasicValueType;

    private sealed class CpuIntrinsic(Type writers, string name, IntrinsicImplementationMode mode)
        : IntrinsicImplementation(BackendType.IL, writers, name, mode)
    {
        protected override bool CanHandleBackend(Backend backend) => backend is ILBackend;
    }
}
