using System.Globalization;
using CsCheck;
using ParamSweep.Input.Tables;

namespace ParamSweep.Tests.Input;

public sealed class CellTests
{
    private static readonly Gen<DateTime[]> Days =
        Gen.Int[0, 73_000].Select(day => new DateTime(1850, 1, 1).AddDays(day)).Array[1, 3];

    [Fact]
    public void Dates_with_one_meaning_are_read_back() =>
        Gen.Select(Days, Gen.OneOf("yyyy-MM-dd", "yyyy/M/d", "d MMM yyyy", "MMMM d, yyyy", "s"))
            .Holds(200, (days, format) => Assert.Equal(days, Read(days, format)));

    [Fact]
    public void Other_dates_are_read_back_exactly_when_only_one_reading_fits() =>
        Gen.Select(Days, Gen.OneOf("d/M/yyyy", "M/d/yyyy", "dd.MM.yyyy", "M-d-yyyy")).Holds(300, (days, format) =>
        {
            if (days.Any(day => day.Day > 12) || days.All(day => day.Day == day.Month))
            {
                Assert.Equal(days, Read(days, format));
            }
            else
            {
                Assert.Contains("month first", Assert.Throws<InputException>(() => Read(days, format)).Message);
            }
        });

    [Fact]
    public void Any_text_is_a_date_or_is_refused() =>
        Gen.String[Gen.Char["0123/-.: TZ+"], 0, 20].Holds(500, text =>
        {
            Exception? fault = Xunit.Record.Exception(() => DateCells.Read([(1, text)], DateOrder.DayFirst, "a.csv"));
            Assert.True(fault is null or InputException, fault?.ToString());
        });

    [Fact]
    public void Numbers_are_read_back_with_either_decimal_mark() =>
        Gen.Select(Gen.Double.Where(double.IsFinite), Gen.OneOf('.', ',')).Holds(300, (value, mark) =>
        {
            string cell = value.ToString("R", CultureInfo.InvariantCulture).Replace('.', mark);
            Assert.Equal(value, new NumberCells("a.csv", ';').Read(cell, 1, "x"));
        });

    [Fact]
    public void Counts_with_marks_between_thousands_are_never_read_in_silence() =>
        Gen.Select(Gen.Int[1000, 9_999_999], Gen.OneOf(('.', ';'), ('.', '\t'), (',', '\t'), (' ', ';')))
            .Holds(300, (count, style) =>
            {
                (var numbers, List<string> warnings) = (new NumberCells("a.csv", style.Item2), []);
                Exception? fault = Xunit.Record.Exception(() =>
                {
                    numbers.Read("950", 1, "x");
                    numbers.Read(count.ToString("N0", CultureInfo.InvariantCulture).Replace(',', style.Item1), 2, "x");
                    numbers.Finish(warnings);
                });
                Assert.True(fault is InputException || warnings.Count == 1);
            });

    private static DateTime[] Read(DateTime[] days, string format) =>
        DateCells.Read([.. days.Select(day => (1L, day.ToString(format, CultureInfo.InvariantCulture)))], null, "a");
}
