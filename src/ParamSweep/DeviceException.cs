namespace ParamSweep;

/// <summary>A device could not be opened, or broke down while in use. The message names it, and the remedy.</summary>
public sealed class DeviceException : Exception
{
    internal DeviceException(string message, Exception cause)
        : base(message, cause)
    {
    }
}
