namespace ParamSweep.Results;

/// <summary>Standard output, a pipe or a device would not take what was written. No disk of ours is at fault.</summary>
internal sealed class StreamException(string message, Exception? cause = null) : IOException(message, cause);
