namespace ParamSweep.Input.Tables;

/// <summary>Finds a timed table's times and series, and warns of whatever else it holds.</summary>
internal sealed class TimedTableReader
{
    private static readonly string[] TimeHeadings = ["time", "t", "date"];

    private readonly Dictionary<string, Entry> keys;
    private readonly ICollection<string> warnings;

    /// <summary>The series that are looked for, each with what the table calls it.</summary>
    private readonly Entry[] wanted;
    private readonly string[] labels;
    private readonly TableFile table;
    private readonly List<Record> rows;

    public TimedTableReader(
        Dictionary<string, Entry> keys, string[] names, StringComparer comparer, ICollection<string> warnings)
    {
        (this.keys, this.warnings) = (keys, warnings);
        Dictionary<string, Entry> columns = keys.GetValueOrDefault("columns")?.Keys(names, comparer) ?? [];
        IsChosen = columns.Count > 0;
        wanted = IsChosen
            ? [.. names.Where(columns.ContainsKey).Select(name => columns[name] with { Key = name })]
            : [.. names.Select(name => new Entry(name, name, keys["file"].Place))];
        labels = [.. wanted.Select(series => series.Text)];
        string[] times = keys.TryGetValue("time", out Entry? time) ? [time.Text] : TimeHeadings;
        string[] values = keys.TryGetValue("values_from", out Entry? value) ? [value.Text] : [];
        using (table = TableFile.Open(keys["file"], [.. times, .. labels, .. values], warnings))
        {
            rows = [.. table.Rows.Take(Limits.TimedRows + 1)];
        }

        if (rows.Count > Limits.TimedRows)
        {
            throw new InputException(
                $"This table has over {Limits.TimedRows:N0} rows.", "Thin them.", rows[^1].In(table.Path));
        }
    }

    /// <summary>Whether the user has listed the series, and so means to leave out the rest.</summary>
    private bool IsChosen { get; }

    public TimedTable Read()
    {
        int time = TimeColumn();
        List<Cell> cells = NamesColumn(time) is { } names ? CellsByRow(time, names) : CellsByColumn(time);
        (double[] times, DateTime? firstDate) = Times(time);
        List<Measurement> measurements = [];
        foreach ((string name, int row, int column) in cells)
        {
            (long line, string[] texts) = rows[row];
            if (!NumberCells.IsMissing(texts[column]))
            {
                double value = table.Numbers.Read(texts[column], line, table.Header[column]);
                measurements.Add(new Measurement(name, times[row], value, rows[row].In(table.Path)));
            }
        }

        foreach (string name in cells.Select(cell => cell.Name).Except(measurements.Select(each => each.Name)))
        {
            warnings.Add($"{table.Place}: every value of '{name}' is missing.");
        }

        table.Numbers.Finish(warnings);
        return new TimedTable([.. measurements.OrderBy(each => each.Time)], firstDate)
        {
            Headings = [.. ColumnsBut(time).Select(column => table.Header[column])],
            TimeHeading = table.Header[time],
        };
    }

    private int Find(string heading) => TableFile.Match(heading, table.Header, table.Place);

    private int Needed(Entry entry) => Find(entry.Text) is >= 0 and var column ? column : throw new InputException(
        $"'{table.Path}' has no column '{entry.Text}'.",
        Suggestion.Remedy(entry.Text, table.Header.Where(heading => heading.Length > 0)), entry.Place);

    private IEnumerable<int> ColumnsBut(params int[] used) =>
        Enumerable.Range(0, table.Header.Length).Where(column => table.Header[column].Length > 0).Except(used);

    private int TimeColumn()
    {
        if (keys.TryGetValue("time", out Entry? given))
        {
            return Needed(given);
        }

        // A capital T is as often a temperature, so it is the last choice.
        string[] bare = [.. table.Header.Select(Headings.WithoutUnit)];
        int[] found = [.. TimeHeadings.Select(heading => TableFile.Match(heading, bare, table.Place))
            .Where(column => column >= 0).OrderBy(column => bare[column] == "T")];
        return found.Length > 0 ? found[0] : throw new InputException(
            $"'{table.Path}' has no column 'time'.",
            $"Name the column of times, as in time = \"Year\". {Suggestion.Remedy("time", table.Header)}",
            keys["file"].Place);
    }

    /// <summary>The column that names each row's series, if the table has a row for each value.</summary>
    private int? NamesColumn(int time)
    {
        if (keys.TryGetValue("names_from", out Entry? given))
        {
            return Needed(given);
        }

        if (!keys.ContainsKey("values_from") && labels.Any(label => Find(label) >= 0))
        {
            return null;
        }

        var known = new HashSet<string>(labels, StringComparer.OrdinalIgnoreCase);
        bool HoldsNames(int column) => rows.Exists(row => known.Contains(row.Cells[column]));
        int[] found = [.. ColumnsBut(time).Where(HoldsNames)];
        if (found.Length == 0 && !keys.ContainsKey("values_from"))
        {
            return null;
        }

        return OnlyOne(found, "names", "names_from");
    }

    private int ValuesColumn(int time, int names)
    {
        bool HoldsNumbers(int column) => rows.Exists(row => NumberCells.TryRead(row.Cells[column]) is not null);
        return keys.TryGetValue("values_from", out Entry? given)
            ? Needed(given)
            : OnlyOne([.. ColumnsBut(time, names).Where(HoldsNumbers)], "values", "values_from");
    }

    private int OnlyOne(int[] columns, string what, string key) => columns is [var only] ? only
        : throw new InputException(
            $"This table has a row for each observation, and {columns.Length} columns that could hold its {what}.",
            $"Name one with {key} = \"...\". {Suggestion.Remedy("", ColumnsBut().Select(i => table.Header[i]))}",
            table.Place);

    private List<Cell> CellsByColumn(int time)
    {
        (string Name, int Column)[] series =
        [
            .. wanted.Select(each => (each.Key, Column: IsChosen ? Needed(each) : Find(each.Text)))
                .Where(each => each.Column >= 0),
        ];
        string[] unused = [.. ColumnsBut([time, .. series.Select(each => each.Column)]).Select(i => table.Header[i])];
        if (series.Length == 0)
        {
            throw new InputException(
                $"No column is named after a series that this sweep can use. {Suggestion.Remedy("", labels)}",
                $"Name the columns, as in columns = {{ {labels[0]} = \"{unused.FirstOrDefault("Count")}\" }}.",
                table.Place);
        }

        WarnOfUnused(IsChosen ? [] : unused, "column", "columns");
        return [.. from row in Enumerable.Range(0, rows.Count)
                   from each in series
                   select new Cell(each.Name, row, each.Column)];
    }

    private List<Cell> CellsByRow(int time, int names)
    {
        int values = ValuesColumn(time, names);
        string[] present = [.. rows.Select(row => row.Cells[names]).Distinct()];
        Dictionary<string, int> series =
            present.ToDictionary(label => label, label => TableFile.Match(label, labels, table.Place));
        if (IsChosen && wanted.Where((_, i) => !series.ContainsValue(i)).FirstOrDefault() is { } absent)
        {
            throw new InputException(
                $"No row of '{table.Path}' is for '{absent.Text}'.", Suggestion.Remedy(absent.Text, present),
                absent.Place);
        }

        bool IsUnused(string label) =>
            series[label] < 0 && (!IsChosen || label.Length == 0 || Headings.Resembled(label, labels) is not null);
        WarnOfUnused([.. present.Where(IsUnused)], "name", "columns");
        if (!keys.ContainsKey("values_from"))
        {
            WarnOfUnused([.. ColumnsBut(time, names, values).Select(i => table.Header[i])], "column", "values_from");
        }

        return [.. from row in Enumerable.Range(0, rows.Count)
                   let position = series[rows[row].Cells[names]]
                   where position >= 0
                   select new Cell(wanted[position].Key, row, values)];
    }

    private void WarnOfUnused(string[] unused, string kind, string key)
    {
        const int MostListed = 12;
        string Described(string text) =>
            Headings.Resembled(text, labels) is { } near ? $"'{text}' (did you mean '{near}'?)" : $"'{text}'";
        if (unused.Length > 0)
        {
            string listed = string.Join(", ", unused.Take(MostListed).Select(Described));
            string more = unused.Length > MostListed ? $" and {unused.Length - MostListed} more" : "";
            warnings.Add(
                $"{table.Place}: nothing uses the {kind}{(unused.Length > 1 ? "s" : "")} {listed}{more}. "
                    + $"To say what is used, give the key {key}.");
        }
    }

    private (double[] Times, DateTime? FirstDate) Times(int column)
    {
        (long Line, string Text)[] cells = [.. rows.Select(row => (row.Line, row.Cells[column]))];
        if (Dates(cells, table.Header[column]) is not { Length: > 0 } dates)
        {
            return ([.. cells.Select(cell => table.Numbers.Read(cell.Text, cell.Line, table.Header[column]))], null);
        }

        DateTime first = dates.Min();
        return ([.. dates.Select(date => (date - first).TotalDays)], first);
    }

    /// <summary>The column as dates; null if it holds numbers.</summary>
    private DateTime[]? Dates((long Line, string Text)[] cells, string heading)
    {
        DateOrder? order = keys.GetValueOrDefault("dates")?.Choice<DateOrder>();
        string[] texts = [.. cells.Select(cell => cell.Text)];
        if (texts.Length > 0 && texts.All(text => text.Length == 8 && DateCells.TryReadDigits(text) is not null))
        {
            warnings.Add($"{table.Place}: times such as {texts[0]}, under '{heading}', are read as dates.");
            return [.. texts.Select(text => DateCells.TryReadDigits(text)!.Value)];
        }

        if (texts.All(text => text.Length == 8) && texts.Any(text => DateCells.TryReadDigits(text) is not null))
        {
            warnings.Add(
                $"{table.Place}: some times under '{heading}' look like dates, but not all, so they are read as "
                    + "numbers. Write dates as 2020-01-31.");
        }

        // Slashes count too, so that 31/01/20 is refused as a date and not as a number.
        bool dated = texts.Any(text => NumberCells.TryRead(text) is null
            && (DateCells.IsDate(text) || text.AsSpan().Count('/') == 2));
        return dated ? DateCells.Read(cells, order, table.Path) : null;
    }

    /// <summary>Where one value of a series stands in the table.</summary>
    private readonly record struct Cell(string Name, int Row, int Column);
}
