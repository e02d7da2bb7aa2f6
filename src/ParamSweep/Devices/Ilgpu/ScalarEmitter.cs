using System.Reflection.Emit;
using ILGPU;
using ILGPU.Util;
using ParamSweep.Compiler;
using ParamSweep.Sweeps;

namespace ParamSweep.Devices.Ilgpu;

/// <summary>Emits a program's arithmetic as scalar IL that ILGPU can compile.</summary>
internal abstract class ScalarEmitter(ILGenerator il, Precision precision) : Emitter(il)
{
    private readonly Type real = RealType(precision);
    private readonly Type integer = precision == Precision.Single ? typeof(int) : typeof(long);

    protected static Type RealType(Precision precision) =>
        precision == Precision.Single ? typeof(float) : typeof(double);

    protected override Type TypeOf(ValueKind kind) =>
        kind switch { ValueKind.Real => real, ValueKind.Integer => integer, _ => typeof(bool) };

    protected abstract void PushTableEntry(Node position);

    protected override void PushConstant(Node constant)
    {
        Type type = TypeOf(constant.Kind);
        if (type == typeof(double))
        {
            Il.Emit(OpCodes.Ldc_R8, constant.Number);
        }
        else if (type == typeof(float))
        {
            Il.Emit(OpCodes.Ldc_R4, (float)constant.Number);
        }
        else if (type == typeof(long))
        {
            Il.Emit(OpCodes.Ldc_I8, constant.Integer);
        }
        else
        {
            Il.Emit(OpCodes.Ldc_I4, (int)constant.Integer);
        }
    }

    protected override void PushWhetherNegative(Slot slot)
    {
        PushSlot(slot);
        PushConstant(new Node(Primitive.Constant, ValueKind.Real));
        Il.Emit(OpCodes.Clt);
    }

    protected override void Operate(Node node)
    {
        if (node.Primitive == Primitive.Lookup)
        {
            PushTableEntry(node.Operands[0]);
            return;
        }

        Push(node.Operands[0]);
        if (node.Primitive is Primitive.ShiftLeft or Primitive.ShiftRight)
        {
            Il.Emit(OpCodes.Ldc_I4, (int)node.Operands[1].Integer);
        }
        else if (node.Operands.Length > 1)
        {
            Push(node.Operands[1]);
        }

        Type type = TypeOf(node.Kind);
        switch (node.Primitive)
        {
            case Primitive.MultiplyAdd:
                Push(node.Operands[2]);
                CallIntrinsic(node);
                break;
            case Primitive.Less or Primitive.LessOrEqual or Primitive.Equal
                when node.Operands[0].Kind == ValueKind.Real:
                CallIntrinsic(node);
                break;
            case Primitive.Select:
                Push(node.Operands[2]);
                Il.Emit(OpCodes.Call, typeof(Utilities).GetMethod(nameof(Utilities.Select))!.MakeGenericMethod(type));
                break;
            case Primitive.Abs or Primitive.Sqrt or Primitive.Floor or Primitive.Min or Primitive.Max:
                Type library = type == typeof(float) ? typeof(MathF) : typeof(Math);
                Il.Emit(OpCodes.Call,
                    library.GetMethod(node.Primitive.ToString(), [.. node.Operands.Select(_ => type)])!);
                break;
            case Primitive.LessOrEqual:
                Il.Emit(OpCodes.Cgt);
                Il.Emit(OpCodes.Ldc_I4_1);
                Il.Emit(OpCodes.Xor);
                break;
            case Primitive.Not:
                Il.Emit(OpCodes.Ldc_I4_1);
                Il.Emit(OpCodes.Xor);
                break;
            case Primitive.Reinterpret:
                Reinterpret(node.Kind);
                break;
            default:
                Il.Emit(Instruction(node.Primitive));
                break;
        }
    }

    /// <summary>Reads the bits on the stack as a number of the other kind.</summary>
    protected void Reinterpret(ValueKind to)
    {
        // ILGPU's own casts are intrinsics. BitConverter's are calls, and inlining takes ILGPU quadratic time.
        if (to == ValueKind.Real)
        {
            Type unsigned = integer == typeof(int) ? typeof(uint) : typeof(ulong);
            Il.Emit(OpCodes.Call, typeof(Interop).GetMethod(nameof(Interop.IntAsFloat), [unsigned])!);
        }
        else
        {
            Il.Emit(OpCodes.Call, typeof(Interop).GetMethod(nameof(Interop.FloatAsInt), [real])!);
        }
    }

    private OpCode Instruction(Primitive primitive) => primitive switch
    {
        Primitive.Add => OpCodes.Add,
        Primitive.Subtract => OpCodes.Sub,
        Primitive.Multiply => OpCodes.Mul,
        Primitive.Divide => OpCodes.Div,
        Primitive.Negate => OpCodes.Neg,
        Primitive.Less => OpCodes.Clt,
        Primitive.Equal => OpCodes.Ceq,
        Primitive.And => OpCodes.And,
        Primitive.Or => OpCodes.Or,
        Primitive.Xor => OpCodes.Xor,
        Primitive.ShiftLeft => OpCodes.Shl,
        Primitive.ShiftRight => OpCodes.Shr_Un,
        Primitive.Convert => real == typeof(float) ? OpCodes.Conv_R4 : OpCodes.Conv_R8,
        _ => throw new ArgumentOutOfRangeException(nameof(primitive)),
    };

    private void CallIntrinsic(Node node) => Il.Emit(
        OpCodes.Call, typeof(Intrinsics).GetMethod(node.Primitive.ToString(), [.. node.Operands.Select(_ => real)])!);
}
