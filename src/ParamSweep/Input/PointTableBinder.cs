using ParamSweep.Input.Tables;

namespace ParamSweep.Input;

/// <summary>Reads a table of points, and makes its columns the values of parameters and starts.</summary>
internal static class PointTableBinder
{
    public static PointTable Bind(SweepDocument document, Entry file)
    {
        Dictionary<string, Target> meanings = Meanings(document);
        string[] names = [.. meanings.Keys];
        using var table = TableFile.Open(file, names, document.Warnings);
        Dictionary<Target, int> columns = MatchColumns(table, meanings, document.Warnings);
        RefuseConflicts(document, columns, table);
        if (columns.Count == 0)
        {
            throw new InputException(
                "No column names a parameter or a state.", Suggestion.Remedy("", names), table.Place);
        }

        var points = PointTable.Read(table, [.. columns.Values], document.Warnings);

        // The sweep's text records what the table held, so that a result is refused for any other.
        foreach ((int axis, Target target) in columns.Keys.Index())
        {
            string heading = table.Header[columns[target]];
            (double low, double high) = points.Ranges[axis];
            List<Entry> keys =
                [new("column", heading, table.Place), new("from", low, table.Place), new("to", high, table.Place)];
            document.Put(target.Table, new Entry(target.Key, keys, table.Place));

            // R's read.csv gives this heading to the row names that write.csv, or pandas, left without one.
            if (heading == "X" && low is 0 or 1 && high > low && high - low + 1 == points.Count)
            {
                document.Warnings.Add(
                    $"{table.Place}: the column 'X' looks like R's row numbers, but sets {target.Key}. "
                        + "Remove it if so.");
            }
        }

        document.Put("sampling", file with { Value = Path.GetFullPath(table.Path) });
        document.Put("sampling", new Entry("count", (double)points.Count, file.Place));
        document.Put("sampling", new Entry("digest", points.Digest, file.Place));
        return points;
    }

    /// <summary>Every heading that would mean something, with what it would set.</summary>
    private static Dictionary<string, Target> Meanings(SweepDocument document)
    {
        IEnumerable<string> KeysOf(string table) => document[table].Table.Select(entry => entry.Key);
        Dictionary<string, Target> meanings = [];
        IEnumerable<string> used = document.UsedNames.Except([.. KeysOf("definitions"), "t", "pi", "π"]);
        foreach (string name in used.Concat(KeysOf("parameters")))
        {
            meanings[name] = new Target(name, IsStart: false);
        }

        foreach (string state in KeysOf("equations"))
        {
            meanings[$"{state}_initial"] = new Target(state, IsStart: true);
            meanings[state] = new Target(state, IsStart: true);
        }

        // A value that names its column is set by that column alone.
        foreach ((Entry entry, bool isStart) in document.Values)
        {
            if (ColumnOf(entry) is { } column)
            {
                var target = new Target(entry.Key, isStart);
                foreach (string heading in meanings.Keys.Where(heading => meanings[heading] == target).ToList())
                {
                    meanings.Remove(heading);
                }

                meanings[column.Text] = target;
            }
        }

        return meanings;
    }

    /// <summary>The position of the column that sets each target.</summary>
    private static Dictionary<Target, int> MatchColumns(
        TableFile table, Dictionary<string, Target> meanings, List<string> warnings)
    {
        string[] names = [.. meanings.Keys];
        Dictionary<Target, int> columns = [];
        foreach ((int position, string heading) in table.Header.Index())
        {
            int match = TableFile.Match(heading, names, table.Place);
            if (match >= 0 && !columns.TryAdd(meanings[names[match]], position))
            {
                string earlier = table.Header[columns[meanings[names[match]]]];
                throw new InputException(
                    $"The columns '{earlier}' and '{heading}' both give {names[match]}.", "Remove one.", table.Place);
            }

            if (match < 0 && Headings.Resembled(heading, names) is { } near)
            {
                warnings.Add(
                    $"{table.Place}: the column '{heading}' sets nothing, and is only carried through. "
                        + $"Did you mean '{near}'?");
            }
        }

        return columns;
    }

    /// <summary>A column may replace a file's fixed value, but not an axis or a value from the command line.</summary>
    private static void RefuseConflicts(SweepDocument document, Dictionary<Target, int> columns, TableFile table)
    {
        foreach ((Entry entry, bool isStart) in document.Values)
        {
            bool hasColumn = columns.ContainsKey(new Target(entry.Key, isStart));
            Entry? named = ColumnOf(entry);
            if (named is not null && !hasColumn)
            {
                throw entry.Fault("names a column that the table lacks", Suggestion.Remedy(named.Text, table.Header));
            }

            if (named is null && hasColumn && (entry.IsSwept || entry.Place.Line == 0))
            {
                throw entry.Fault("is given here, and by a column of the table", "Remove one of the two.");
            }
        }
    }

    private static Entry? ColumnOf(Entry value) => (value.Value as List<Entry>)?.Find(key => key.Key == "column");

    /// <summary>A parameter, or a state's start.</summary>
    private sealed record Target(string Key, bool IsStart)
    {
        public string Table => IsStart ? "initial" : "parameters";
    }
}
