using System.Globalization;
using System.Text.RegularExpressions;

namespace ParamSweep.Input.Xpp;

/// <summary>One statement of an .ode file.</summary>
/// <param name="InArray">Whether it is one of those that a range such as [1..9] stands for.</param>
internal sealed record OdeLine(string Text, SourceLine Place, bool InArray = false)
{
    public InputException Fault(string cause, string remedy) => new(cause, remedy, Place);

    public InputException Unsupported(string feature) => Fault(
        $"ParamSweep does not support XPPAUT's {feature}.",
        "It solves plain ordinary differential equations. Remove this, or use XPPAUT.");
}

/// <summary>Turns an .ode file into statements: joins continued lines, drops comments and writes out arrays.</summary>
internal static partial class OdeLines
{
    private const int DeepestInclude = 8;

    public static IEnumerable<OdeLine> Of(string text, string file, ICollection<string> warnings, int depth = 0)
    {
        using IEnumerator<OdeLine> lines = Joined(text, file).GetEnumerator();
        while (lines.MoveNext())
        {
            OdeLine line = lines.Current;
            IEnumerable<OdeLine> statements = Include().Match(line.Text) is { Success: true } include
                ? Included(line, include.Groups[1].Value, warnings, depth)
                : WrittenOut(line, lines);
            foreach (OdeLine statement in statements)
            {
                yield return statement;
            }
        }
    }

    private static IEnumerable<OdeLine> Included(OdeLine line, string name, ICollection<string> warnings, int depth)
    {
        string path = new Entry("#include", name, line.Place).FilePath;
        return depth < DeepestInclude
            ? Of(TextFile.Read(path, line.Place, warnings), path, warnings, depth + 1)
            : throw line.Fault($"Files are included over {DeepestInclude} deep.", "See that none includes itself.");
    }

    private static IEnumerable<OdeLine> Joined(string text, string file)
    {
        string[] lines = text.Split('\n');
        for (int i = 0; i < lines.Length; i++)
        {
            (var place, List<string> pieces) = (new SourceLine(file, i + 1), [lines[i].Trim()]);
            while (pieces[^1].EndsWith('\\') && i + 1 < lines.Length)
            {
                pieces[^1] = pieces[^1][..^1];
                pieces.Add(lines[++i].TrimEnd());
            }

            string whole = string.Concat(pieces);
            string code = whole is ['"', ..] ? "" : Include().IsMatch(whole) ? whole : whole.Split('#')[0].Trim();
            if (code.Length > 0)
            {
                yield return new OdeLine(code, place);
            }
        }
    }

    private static IEnumerable<OdeLine> WrittenOut(OdeLine line, IEnumerator<OdeLine> following)
    {
        if (Range().Match(line.Text) is not { Success: true } range)
        {
            return [Indexed(line, null)];
        }

        (int first, int last) = (Whole(range.Groups[1]), Whole(range.Groups[2]));
        List<OdeLine> body = line.Text[0] == '%' ? [] : [line with { Text = Range().Replace(line.Text, "[j]") }];
        while (line.Text[0] == '%' && following.MoveNext() && following.Current.Text[0] != '%')
        {
            body.Add(following.Current);
        }

        return Enumerable.Sequence(first, last, first <= last ? 1 : -1)
            .SelectMany(j => body.Select(each => Indexed(each, j)));
    }

    private static OdeLine Indexed(OdeLine line, int? j) => line with
    {
        InArray = j is not null,
        Text = Index().Replace(
            line.Text, index => (index.Groups[1].Value, index.Groups[2].Success ? Whole(index.Groups[2]) : 0) switch
        {
            var (_, n) when !index.Value.Contains('j', StringComparison.OrdinalIgnoreCase) => $"{n}",
            _ when j is null =>
                throw line.Fault("[j] stands outside an array.", "Give the line a range, as in x[1..9]."),
            ("*", var n) => $"{(long)j * n}",
            ("-", var n) => $"{j - n}",
            (_, var n) => $"{j + n}",
        }),
    };

    private static int Whole(Group digits) => int.Parse(digits.Value, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^#include\s+(\S+)")]
    private static partial Regex Include();

    [GeneratedRegex(@"\[\s*(-?[0-9]{1,8})\s*\.\.\s*(-?[0-9]{1,8})\s*\]")]
    private static partial Regex Range();

    [GeneratedRegex(@"\[\s*(?:[jJ]\s*(?:([-+*])\s*(?<2>[0-9]{1,8})\s*)?|(?<2>[0-9]{1,8})\s*)\]")]
    private static partial Regex Index();
}
