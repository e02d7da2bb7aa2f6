namespace ParamSweep;

/// <summary>One fitted parameter or initial value.</summary>
public sealed class FittedValue
{
    internal FittedValue(string name, double value, double standardError, bool isOnBound, bool isIdentified)
    {
        Name = name;
        Value = value;
        StandardError = double.IsNaN(standardError) ? null : standardError;
        IsOnBound = isOnBound;
        IsIdentified = isIdentified;
    }

    /// <summary>Its column's name, such as <c>alpha</c> or <c>prey_initial</c>.</summary>
    public string Name { get; }

    /// <summary>The best value.</summary>
    public double Value { get; }

    /// <summary>Null if the value is not identified, or if there are no more observations than values.</summary>
    public double? StandardError { get; }

    /// <summary>Whether it lies at an end of its range, so that a better fit may lie beyond.</summary>
    public bool IsOnBound { get; }

    /// <summary>False if other values of it would match the data equally well.</summary>
    public bool IsIdentified { get; }
}
