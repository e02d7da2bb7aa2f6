namespace ParamSweep.Input.Tables;

/// <summary>One row of a user's table.</summary>
/// <param name="Line">Its line in a text file, or its place from 1 in a Parquet file.</param>
internal readonly record struct Record(long Line, string[] Cells)
{
    public SourceLine In(string path) => new(path, Line);
}
