namespace ParamSweep;

/// <summary>A fault in what the user gave us. The message holds the place, the cause and the remedy.</summary>
public sealed class InputException : Exception
{
    internal InputException(string cause, string remedy, SourceLine? place = null)
        : base($"{(place is null ? "" : $"{place}: ")}{cause}{Environment.NewLine}  {remedy}")
    {
    }
}

/// <summary>A line of a user's file, or a command-line option when <paramref name="Line"/> is 0.</summary>
internal sealed record SourceLine(string File, long Line = 0)
{
    public override string ToString() => Line > 0 ? $"{File}:{Line}" : File;
}
