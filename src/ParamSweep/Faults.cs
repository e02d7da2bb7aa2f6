using System.Text.RegularExpressions;

namespace ParamSweep;

/// <summary>Words for a fault that the runtime or another library raised.</summary>
internal static partial class Faults
{
    /// <summary>The fault's first cause, unless that speaks of .NET's types, which mean nothing to users.</summary>
    public static string Reason(Exception fault)
    {
        string message = ParameterNote().Replace(fault.GetBaseException().Message, "");
        return TypeName().IsMatch(message) ? "An internal operation failed." : message;
    }

    [GeneratedRegex(@" \(Parameter '\w+'\)")]
    private static partial Regex ParameterNote();

    [GeneratedRegex(@"\b(System|Microsoft|ILGPU|Parquet|MathNet|ParamSweep)\.[A-Z]|\wException\b|\bU?Int(16|32|64)\b")]
    private static partial Regex TypeName();
}
