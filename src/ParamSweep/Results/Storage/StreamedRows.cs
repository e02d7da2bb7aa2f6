namespace ParamSweep.Results.Storage;

/// <summary>Sends a run's rows as text to a pipe or standard output as they are solved, and keeps nothing.</summary>
internal sealed class StreamedRows : Store
{
    private readonly string path;
    private readonly Csv text;
    private readonly Stream stream;

    public StreamedRows(string path, Stream? standardOutput, IReadOnlyList<Column> columns, RowRange rows)
    {
        this.path = path;
        Columns = columns;
        Missing = [rows];
        stream = OutputFile.OpenStream(path, standardOutput);
        text = new Csv(stream, path);
    }

    public override IReadOnlyList<Column> Columns { get; }

    public override IReadOnlyList<RowRange> Missing { get; }

    public override IEnumerable<ResultBatch> Read(IReadOnlyList<Column> wanted) => [];

    public override void Append(Frame frame) =>
        OutputFile.Send(path, () => text.Write(frame.Part.Read(Columns, RowRange.All)));

    public override void Finish(CancellationToken token) => OutputFile.Send(path, text.Dispose);

    public override void Dispose() => stream.Dispose();
}
