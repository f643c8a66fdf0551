using System.Text;
using XorPod.Cli.Files;

namespace XorPod.Cli.Tests.Files;

public sealed class CsvFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly List<string> _notes = [];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("name,time\na,1234.5\nb,7\n")]
    [InlineData("name;time\r\na;1234,5\r\nb;7\r\n;\r\n")]
    [InlineData("sep=;\nname;time\na;1.234,5\nb;7")]
    [InlineData("name\ttime\ra\t1\u00A0234,5\r\rb\t７\r")]
    [InlineData("Fleet report, all time\n\n# Exported: today\nName , TIME (h) ,\n a , \"1,234.5\",\n   \nb,7,\nTotal,1241.5,\n")]
    [InlineData("```csv\ntime|name\nh|-\n1.2345e3|a\n7|b\n```\n")]
    [InlineData("note,name,time\n3.5\" disk,a,1234.5\n\"two\nlines\",b,7\n")]
    [InlineData("name,time\na,1234.5\nname,time\nb,7\n")]
    public void A_table_reads_the_same_however_it_was_saved(string text)
    {
        Table table = Parse(text, "name", "time");

        Assert.Equal([1234.5, 7], table["time"].Numbers());
        Assert.Equal("ab", table["name"][0] + table["name"][1]);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void Each_encoding_gives_the_same_text_and_only_a_guess_is_noted(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        File.WriteAllBytes(_folder.PathOf("a.csv"), [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("site\nZürich\n")]);

        Assert.Equal("site\nZürich\n", TextFile.Read(_folder.PathOf("a.csv"), _notes.Add));
        Assert.Equal(name == "latin1" ? 1 : 0, _notes.Count);
    }

    [Theory]
    [InlineData("Title\n\nname,time\na,1\n\nb,#DIV/0!\n", "row 6, column 'time': '#DIV/0!' is not a number")]
    [InlineData("name,time\na,\n", "row 2, column 'time': the empty cell")]
    [InlineData("name,time\na,NaN\n", "'NaN' is not a number")]
    [InlineData("name,time\na,1,5\n", "row 2 has 3 cells under 2 headings")]
    [InlineData("name;time\na;1,5\nb;2.5\n", "row 3, column 'time': '2.5' does not use this column's decimal mark")]
    [InlineData("name;time\na;1.234\n", "may hold a decimal mark or a thousands mark")]
    [InlineData("time,name\n1,\"a\n2,b\n", "row 2: a quote is opened and never closed")]
    [InlineData("name,hours\na,1\n", "no column 'time'. Its columns are: name, hours.")]
    [InlineData("time,time\n1,2\n", "more than one column")]
    [InlineData("name,time\n", "no rows")]
    [InlineData("\n", "is empty")]
    public void A_bad_file_is_refused_with_the_place_and_the_cause(string text, string message) =>
        Assert.Contains(message, Assert.Throws<FormatException>(() => Parse(text, "name", "time")["time"].Numbers()).Message);

    [Theory]
    [InlineData("PK\u0003\u0004", "Save the sheet as CSV")]
    [InlineData("abc\0def", "not a text file")]
    [InlineData("longer than twenty bytes", "larger than the limit")]
    public void What_is_not_a_text_of_sane_size_is_refused(string contents, string message)
    {
        File.WriteAllText(_folder.PathOf("a"), contents);

        Assert.Contains(message, Assert.Throws<FormatException>(() => TextFile.Read(_folder.PathOf("a"), limitBytes: 20)).Message);
    }

    [Theory]
    [InlineData("2024-01-31")]
    [InlineData("2024/1/31")]
    [InlineData("31/01/2024")]
    [InlineData("1/31/24")]
    [InlineData("31.01.2024 00:00")]
    [InlineData("31 Jan 2024")]
    [InlineData("31-Jan-24")]
    [InlineData("January 31, 2024")]
    [InlineData("2024-01-31T05:30:00+05:30")]
    [InlineData("45322")]
    [InlineData("20240131")]
    [InlineData("1706659200")]
    public void Dates_are_read_in_their_usual_spellings(string cell) =>
        Assert.Equal(new DateTime(2024, 1, 31), DateCells.Parse(cell, order: null));

    [Fact]
    public void The_order_of_day_and_month_is_proved_by_another_date_or_refused()
    {
        Table table = Parse("in,out\n01/02/2024,25/03/2024\n", "in", "out");

        Assert.Equal([new DateTime(2024, 2, 1)], table["in"].Dates(DateCells.OrderOf(table["in"], table["out"])));
        Assert.Contains(
            "day or the month first",
            Assert.Throws<FormatException>(() => table["in"].Dates(DateCells.OrderOf(table["in"]))).Message);
    }

    [Theory]
    [InlineData("age_days\n2\n", 48)]
    [InlineData("ageInDays\n2\n", 48)]
    [InlineData("Age [min]\n90\n", 1.5)]
    [InlineData("age\n(d)\n2\n", 48)]
    [InlineData("age\n2 d\n", 48)]
    [InlineData("min_age\n2\n", 2)]
    public void A_column_may_state_its_unit_of_time(string text, double hours)
    {
        string heading = text.Split('\n')[0];
        Column column = Parse(text, heading)[heading];
        var unit = StatedUnit.Of(column, given: null, new Remarks(_notes.Add));

        Assert.Equal(hours, column.Durations(unit)[0] * (unit.Unit?.Hours ?? 1), precision: 9);
    }

    [Fact]
    public void Too_many_rows_are_refused_before_they_are_parsed()
    {
        string text = "time,name\n1,2,3\n" + string.Concat(Enumerable.Repeat("1\n", 6_000_000));

        Assert.Contains("limit of 5,000,000 rows", Assert.Throws<FormatException>(() => Parse(text, "time")).Message);
    }

    private Table Parse(string text, params string[] wanted) =>
        CsvFile.Parse(text, "a.csv", new TableQuery(wanted), new Remarks(_notes.Add));
}
