using System.Buffers;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Input.Tables;

/// <summary>
/// A user's own points. The whole table is checked before any work, and copied as it goes into temporary files from
/// which any row can be read at once.
/// </summary>
internal sealed class PointTable : PointSet
{
    /// <summary>Points that are read in one go.</summary>
    private const int Window = 4096;

    /// <summary>A double holds every whole number of up to this many digits.</summary>
    private const int ExactDigits = 15;

    private readonly FileStream numbers;
    private readonly FileStream texts;
    private readonly int width;

    private PointTable(long count, FileStream numbers, FileStream texts, int width, CarriedColumn[] carried)
        : base(count)
    {
        this.numbers = numbers;
        this.texts = texts;
        this.width = width;
        Carried = carried;
    }

    public override IReadOnlyList<CarriedColumn> Carried { get; }

    public (double Low, double High)[] Ranges { get; private init; } = [];

    /// <summary>A fingerprint of the values, the same however the file was saved.</summary>
    public string Digest { get; private init; } = "";

    /// <param name="columns">The position in the table of each scattered axis.</param>
    public static PointTable Read(TableFile table, int[] columns, ICollection<string> warnings)
    {
        int[] others =
            [.. Enumerable.Range(0, table.Header.Length).Where(i => table.Header[i].Length > 0).Except(columns)];
        CarriedColumn[] carried =
            [.. others.Select(i => new CarriedColumn(table.Header[i], IsNumeric: true, IsWhole: true))];
        (double Low, double High)[] ranges = [.. columns.Select(_ => (double.MaxValue, double.MinValue))];
        FileStream numbers = Temporary();
        FileStream texts = Temporary();
        var digest = new XxHash128();
        long count = 0;

        // A record has the values, then where the row's text begins and ends.
        double[] record = new double[columns.Length + 2];
        Record last = default;
        foreach (Record row in table.Rows)
        {
            last = row;
            for (int i = 0; i < columns.Length; i++)
            {
                record[i] = table.Numbers.Read(row.Cells[columns[i]], row.Line, table.Header[columns[i]]);
                ranges[i] = (Math.Min(ranges[i].Low, record[i]), Math.Max(ranges[i].High, record[i]));
            }

            record[^2] = record[^1];
            for (int i = 0; i < others.Length; i++)
            {
                byte[] cell = Encoding.UTF8.GetBytes(row.Cells[others[i]].Replace('\0', ' ') + '\0');
                if (carried[i].IsNumeric)
                {
                    carried[i] = Narrowed(carried[i], row.Cells[others[i]]);
                }

                texts.Write(cell);
                digest.Append(cell);
                record[^1] += cell.Length;
            }

            numbers.Write(MemoryMarshal.AsBytes(record.AsSpan()));
            digest.Append(MemoryMarshal.AsBytes(record.AsSpan(0, columns.Length)));
            count++;
        }

        if (count > 0 && last.Cells.Any(NamesSummary))
        {
            warnings.Add(
                $"{last.In(table.Path)}: this row looks like a summary, but is run as a point. Remove it if so.");
        }

        table.Numbers.Finish(warnings);
        numbers.Flush();
        texts.Flush();
        digest.Append(Encoding.UTF8.GetBytes(string.Join('\0', carried.Select(column => column.Name))));
        if (count == 0)
        {
            throw new InputException("This table has no rows.", "Give a row for each point.", table.Place);
        }

        return new PointTable(count, numbers, texts, record.Length, carried)
        {
            Ranges = ranges,
            Digest = Convert.ToHexStringLower(digest.GetCurrentHash()),
        };
    }

    public override void Fill(int dimension, ReadOnlySpan<long> points, Span<double> values)
    {
        double[] records = ArrayPool<double>.Shared.Rent(Window * width);
        long first = -Window;
        for (int i = 0; i < points.Length; i++)
        {
            if (points[i] - first >= Window)
            {
                first = points[i];
                int count = (int)Math.Min(Window, points[^1] + 1 - first);
                Span<byte> window = MemoryMarshal.AsBytes(records.AsSpan(0, count * width));
                ReadAt(numbers, window, first * width * sizeof(double));
            }

            values[i] = records[(points[i] - first) * width + dimension];
        }

        ArrayPool<double>.Shared.Return(records);
    }

    public override string[][] Cells(ReadOnlySpan<long> points)
    {
        double[] starts = new double[points.Length];
        double[] ends = new double[points.Length];
        Fill(width - 2, points, starts);
        Fill(width - 1, points, ends);

        string[][] cells = new string[points.Length][];
        int first = 0;
        while (first < points.Length)
        {
            // Points whose texts adjoin are read in one go.
            int end = first + 1;
            while (end < points.Length && starts[end] <= ends[end - 1] && end - first < Window)
            {
                end++;
            }

            byte[] bytes = new byte[(int)(ends[end - 1] - starts[first])];
            ReadAt(texts, bytes, (long)starts[first]);
            for (int i = first; i < end; i++)
            {
                int offset = (int)(starts[i] - starts[first]);
                int length = (int)(ends[i] - starts[i]);
                cells[i] = Encoding.UTF8.GetString(bytes, offset, length).Split('\0');
            }

            first = end;
        }

        return cells;
    }

    private static bool NamesSummary(string cell) =>
        cell.TrimEnd(':').ToUpperInvariant() is "TOTAL" or "SUM" or "MEAN" or "AVERAGE";

    /// <summary>A column stays numeric while nothing is lost by it: 007 and a 20-digit id are text.</summary>
    private static CarriedColumn Narrowed(CarriedColumn column, string cell)
    {
        if (cell is "" or "NA")
        {
            return column;
        }

        ReadOnlySpan<char> digits = cell.AsSpan().TrimStart('-');
        bool isWhole = !digits.ContainsAnyExceptInRange('0', '9');
        bool isTooLong = isWhole && digits.Length > ExactDigits;
        bool hasPrefix = digits is ['0', >= '0' and <= '9', ..] or ['+', ..];
        bool mayMarkThousands = digits is [not '0', .., ',', _, _, _];
        if (NumberCells.TryRead(cell) is null || isTooLong || hasPrefix || mayMarkThousands)
        {
            return column with { IsNumeric = false, IsWhole = false };
        }

        return column.IsWhole && !isWhole ? column with { IsWhole = false } : column;
    }

    private static void ReadAt(FileStream file, Span<byte> bytes, long offset)
    {
        while (bytes.Length > 0)
        {
            int read = RandomAccess.Read(file.SafeFileHandle, bytes, offset);
            if (read == 0)
            {
                throw new EndOfStreamException();
            }

            bytes = bytes[read..];
            offset += read;
        }
    }

    /// <summary>A file that goes when the process ends, however it ends.</summary>
    private static FileStream Temporary()
    {
        string path = Path.GetTempFileName();
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, 1 << 16);
        File.Delete(path);
        return file;
    }
}
