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

    private readonly FileStream numbers;
    private readonly FileStream texts;
    private readonly int width;

    private PointTable(long count, FileStream numbers, FileStream texts, int width, CarriedColumn[] carried)
        : base(count) => (this.numbers, this.texts, this.width, Carried) = (numbers, texts, width, carried);

    public override IReadOnlyList<CarriedColumn> Carried { get; }

    public (double Low, double High)[] Ranges { get; private init; } = [];

    /// <summary>A fingerprint of the values, the same however the file was saved.</summary>
    public string Digest { get; private init; } = "";

    /// <param name="columns">The position in the table of each scattered axis.</param>
    public static PointTable Read(TableFile table, int[] columns, ICollection<string> warnings)
    {
        int[] others =
            [.. Enumerable.Range(0, table.Header.Length).Where(i => table.Header[i].Length > 0).Except(columns)];
        CarriedColumn[] carried = [.. others.Select(i => new CarriedColumn(table.Header[i], true, true))];
        (double Low, double High)[] ranges = [.. columns.Select(_ => (double.MaxValue, double.MinValue))];
        (FileStream numbers, FileStream texts, var digest, long count) = (Temporary(), Temporary(), new XxHash128(), 0);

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
                carried[i] = carried[i].IsNumeric ? Narrowed(carried[i], row.Cells[others[i]]) : carried[i];
                texts.Write(cell);
                digest.Append(cell);
                record[^1] += cell.Length;
            }

            numbers.Write(MemoryMarshal.AsBytes(record.AsSpan()));
            digest.Append(MemoryMarshal.AsBytes(record.AsSpan(0, columns.Length)));
            count++;
        }

        if (last.Cells?.Any(
            cell => cell.TrimEnd(':').ToUpperInvariant() is "TOTAL" or "SUM" or "MEAN" or "AVERAGE") == true)
        {
            warnings.Add(
                $"{last.In(table.Path)}: this row looks like a summary, but is run as a point. Remove it if so.");
        }

        table.Numbers.Finish(warnings);
        numbers.Flush();
        texts.Flush();
        digest.Append(Encoding.UTF8.GetBytes(string.Join('\0', carried.Select(column => column.Name))));
        return count == 0
            ? throw new InputException("This table has no rows.", "Give a row for each point.", table.Place)
            : new PointTable(count, numbers, texts, record.Length, carried)
            {
                Ranges = ranges,
                Digest = Convert.ToHexStringLower(digest.GetCurrentHash()),
            };
    }

    public override void Fill(int dimension, ReadOnlySpan<long> points, Span<double> values)
    {
        double[] records = ArrayPool<double>.Shared.Rent(Window * width);
        for ((int i, long first) = (0, -Window); i < points.Length; i++)
        {
            if (points[i] - first >= Window)
            {
                int count = (int)Math.Min(Window, points[^1] + 1 - (first = points[i]));
                ReadAt(numbers, MemoryMarshal.AsBytes(records.AsSpan(0, count * width)),
                    first * width * sizeof(double));
            }

            values[i] = records[(points[i] - first) * width + dimension];
        }

        ArrayPool<double>.Shared.Return(records);
    }

    public override string[][] Cells(ReadOnlySpan<long> points)
    {
        (double[] starts, double[] ends, var cells) =
            (new double[points.Length], new double[points.Length], new string[points.Length][]);
        Fill(width - 2, points, starts);
        Fill(width - 1, points, ends);
        for (int i = 0, run; i < points.Length; i = run)
        {
            for (run = i + 1; run < points.Length && starts[run] <= ends[run - 1] && run - i < Window; run++)
            {
            }

            byte[] bytes = new byte[(int)(ends[run - 1] - starts[i])];
            ReadAt(texts, bytes, (long)starts[i]);
            for (int k = i; k < run; k++)
            {
                cells[k] = Encoding.UTF8.GetString(bytes, (int)(starts[k] - starts[i]), (int)(ends[k] - starts[k]))
                    .Split('\0');
            }
        }

        return cells;
    }

    /// <summary>A column stays numeric while nothing is lost by it: 007 and a 20-digit id are text.</summary>
    private static CarriedColumn Narrowed(CarriedColumn column, string cell)
    {
        ReadOnlySpan<char> digits = cell.AsSpan().TrimStart('-');
        bool whole = !digits.ContainsAnyExceptInRange('0', '9');
        bool numeric = cell is "" or "NA" || (NumberCells.TryRead(cell) is not null && !(whole && digits.Length > 15)
            && digits is not (['0', >= '0' and <= '9', ..] or ['+', ..] or [not '0', .., ',', _, _, _]));
        whole = column.IsWhole && numeric && (whole || cell == "NA");
        return (numeric, whole) == (true, column.IsWhole) ? column : new CarriedColumn(column.Name, numeric, whole);
    }

    private static void ReadAt(FileStream file, Span<byte> bytes, long offset)
    {
        for (int read; bytes.Length > 0; bytes = bytes[read..], offset += read)
        {
            read = RandomAccess.Read(file.SafeFileHandle, bytes, offset) is > 0 and var some
                ? some
                : throw new EndOfStreamException();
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
