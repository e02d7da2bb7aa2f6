using ClosedXML.Excel;
using ParamSweep.Input;
using ParamSweep.Sweeps;

namespace ParamSweep.Tests.Input;

public sealed class DataTableTests : Scratch
{
    private const string Expected = "prey: 0=30 31=47; predator: 0=4 31=6";

    [Theory]
    [InlineData("Time (days),prey,predator\n10,30,4\n41,47,6\n", "")]
    [InlineData("date,prey,predator\n2020-02-01,47,6\n2020-01-01,30,4\n", "")]
    [InlineData("date;prey;predator\n13.01.2020;30;4\n13.02.2020;47;6\n", "")]
    [InlineData("date,prey,predator\n1/13/2020 6:00 PM,30,4\n2/13/2020 18:00,47,6\n", "")]
    [InlineData("date,prey,predator\n1 Jan 2020,30,4\n\"February 1, 2020\",47,6\n", "")]
    [InlineData("date,prey,predator\n2020-01-01T00:00:00Z,30,4\n2020-02-01T02:00:00+02:00,47,6\n", "")]
    [InlineData("date,prey,predator\n01/01/2020,30,4\n01/02/2020,47,6\n", "dates = 'day-first'")]
    [InlineData("date,prey,predator\n01/01/2020,30,4\n02/01/2020,47,6\n", "dates = 'month-first'")]
    [InlineData("time,species,count\n0,prey,30\n0,Predator,4\n5,prey,NA\n31,prey,47\n31,predator,6\n", "")]
    [InlineData("t,plot,n,kind\n0,1,30,Hare\n0,1,4,Lynx\n31,2,47,Hare\n31,2,6,Lynx\n31,2,9,Vole\n",
        "values_from = 'n'\ncolumns = { prey = 'Hare', predator = 'Lynx' }")]
    public void However_data_are_kept_they_give_the_same_series(string text, string keys)
    {
        Sweep sweep = Load(Save(text, "data.csv"), keys);
        Assert.Equal(Expected, Described(sweep));
        Assert.Empty(sweep.Warnings);
    }

    [Theory]
    [InlineData("date,prey\n01/01/2020,1\n01/02/2020,2\n", 3, "day or the month first")]
    [InlineData("date,prey\n13/01/2020,1\n01/14/2020,2\n", 3, "line 2 has the day first")]
    [InlineData("date,prey\n13/01/20,1\n14/01/20,2\n", 2, "four digits")]
    [InlineData("date,prey\n2021-02-28,1\n2021-02-29,2\n", 3, "not a date")]
    [InlineData("date,prey\n2021-02-01,1\n7,2\n", 3, "not a date")]
    [InlineData("date,prey\n2021-02-01 10:00Z,1\n2021-02-02 10:00,2\n", 3, "time zone")]
    [InlineData("time,plot,species,count\n0,1,prey,3\n", 1, "values_from")]
    [InlineData("time,hare\n0,1\n", 1, "columns = { prey = \"hare\" }")]
    public void What_could_be_misread_is_refused_by_cause(string text, int line, string cause)
    {
        string message = Assert.Throws<InputException>(() => Load(Save(text, "data.csv"))).Message;
        Assert.Contains($"data.csv:{line}:", message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("time,prey,predators\n0,1,2\n1,1,2\n", "'predators' (did you mean 'predator'?)")]
    [InlineData("time,prey (kg),predator\n0,1,2\n1,1,2\n", "'prey (kg)' (did you mean 'prey'?)")]
    [InlineData("time,prey,T\n0,1,20\n1,1,22\n", "column 'T'")]
    [InlineData("time,species,n\n0,prey,1\n1,pray,2\n", "'pray' (did you mean 'prey'?)")]
    [InlineData("time;prey\n0;950\n1;1.234\n", "'1.234'")]
    [InlineData("time,prey\n0.5,950\n1,1.200\n", "'1.200'")]
    [InlineData("time,prey\n0,1\n#1,2\n2,3\n", "passed over")]
    [InlineData("time,prey,predator\n0,1,\n1,2,NA\n", "'predator' is missing")]
    [InlineData("time,,prey\n0,5,1\n1,6,2\n", "no heading")]
    public void Nothing_is_left_out_or_guessed_in_silence(string text, string warning) =>
        Assert.Contains(warning, Assert.Single(Load(Save(text, "data.csv")).Warnings));

    [Fact]
    public void Eight_digits_are_a_date()
    {
        Sweep sweep = Load(Save("time,prey\n20200131,5\n20200201,6\n", "data.csv"));
        Assert.Equal("prey: 0=5 1=6", Described(sweep));
        Assert.Contains("read as dates", Assert.Single(sweep.Warnings));
    }

    [Fact]
    public void Only_a_built_in_models_end_gives_way_to_the_data()
    {
        string file = Save("time,prey\n0,1\n6000,2\n", "data.csv");
        Assert.Equal(6000, SweepReader.Recall(Load(file).Text, "result", []).Time.End);
        Assert.Contains("before the last", Assert.Throws<InputException>(() => Load(file, "[time]\nend = 9")).Message);
    }

    [Theory]
    [InlineData("date", "v1")]
    [InlineData("date", "v2")]
    [InlineData("timestamp", "v2")]
    [InlineData("timestamp_ms", "v2")]
    [InlineData("timestamp_ns", "v2")]
    public void Parquet_dates_are_read(string type, string version)
    {
        Query($"""
            copy (select ('2020-01-01'::date + i::int)::{type} as date, i as prey from range(500) as r(i))
            to '{PathOf("data.parquet")}' (parquet_version {version})
            """);
        Series series = Assert.Single(Load(PathOf("data.parquet")).Data!.Series);
        Assert.Equal(Enumerable.Range(0, 500).Select(i => (double)i), series.Times);
    }

    [Fact]
    public void A_damaged_Parquet_file_is_refused_without_naming_a_type()
    {
        string path = PathOf("data.parquet");
        Query($"copy (select i as time, i as prey from range(3) as r(i)) to '{path}'");
        byte[] bytes = File.ReadAllBytes(path);

        // The footer's length becomes negative.
        bytes[^5] = 0xFF;
        File.WriteAllBytes(path, bytes);
        string message = Assert.Throws<InputException>(() => Load(path)).Message;
        Assert.Contains("cannot be read as Parquet", message);
        Assert.DoesNotMatch(@"(System|Parquet)\.[A-Z]|Exception|\(Parameter", message);
    }

    [Fact]
    public void A_Parquet_footer_that_runs_past_its_end_is_refused()
    {
        string path = PathOf("data.parquet");
        Query($"copy (select i as time, i as prey from range(3) as r(i)) to '{path}'");
        byte[] bytes = File.ReadAllBytes(path);

        // The byte that closes the footer now opens a field, whose number would come next.
        bytes[^9] = 1;
        File.WriteAllBytes(path, bytes);
        Assert.Contains("It is damaged", Assert.Throws<InputException>(() => Load(path)).Message);
        Assert.Null(ParamSweep.Results.Storage.ParquetPart.TryOpen(path));
    }

    [Fact]
    public void A_workbook_is_read_from_the_sheet_that_holds_the_table()
    {
        using var book = new XLWorkbook();
        book.AddWorksheet("Notes").Cell("A1").Value = "Counted at dawn";
        IXLWorksheet sheet = book.AddWorksheet("Counts");
        sheet.Cell("B3").InsertData(new object[][]
        {
            ["Date", "prey", "predator"], [new DateTime(2020, 1, 1), 30, 4], [new DateTime(2020, 2, 1), 47],
        });
        sheet.Cell("D5").FormulaA1 = "D4+2";
        book.SaveAs(PathOf("data.xlsx"));
        Assert.Equal(Expected, Described(Load(PathOf("data.xlsx"))));

        sheet.Cell("C5").Value = XLError.DivisionByZero;
        book.Save();
        Assert.Contains(
            "data.xlsx:5: '#DIV/0!'", Assert.Throws<InputException>(() => Load(PathOf("data.xlsx"))).Message);
        Assert.Contains("Excel workbook", Assert.Throws<InputException>(() => Load(Save("t,x", "text.xlsx"))).Message);
    }

    private static string Described(Sweep sweep)
    {
        static string Pairs(Series series) => string.Join(' ', series.Times.Zip(series.Values, (t, x) => $"{t}={x}"));
        return string.Join(
            "; ", sweep.Data!.Series.Select(series => $"{sweep.System.States[series.Quantity].Name}: {Pairs(series)}"));
    }

    private Sweep Load(string file, string keys = "") =>
        SweepReader.Load(Save($"model = 'lotka-volterra'\n[data]\nfile = '{file}'\n{keys}"), []);
}
