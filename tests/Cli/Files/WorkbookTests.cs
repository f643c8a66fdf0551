using System.Buffers.Binary;
using XorPod.Cli.Files;
using XorPod.Cli.Tests.Fitting;

namespace XorPod.Cli.Tests.Files;

public sealed class WorkbookTests : FitTest
{
    private const string Sheet = "xl/worksheets/sheet0.xml";

    [Fact]
    public void The_sheet_with_the_columns_reads_like_its_CSV()
    {
        string formula = Clean.Replace("260,1", "<c><f>2*130</f><v>260</v></c>,<c t=\"b\"><v>1</v></c>");

        Run run = Read(Xlsx.Pack(Xlsx.Parts(("Notes", "About this file"), ("Data", $"Report|{formula}|Total,3"))), Usual);

        AssertSameFit(Fit(Clean, Usual), run);
        Assert.Contains("the sheet 'Data'", run.Error);
    }

    [Fact]
    public void Two_such_sheets_need_the_option_that_picks_one()
    {
        byte[] book = Xlsx.Pack(Xlsx.Parts(("Old", "hours,failed|5,1"), ("New", Clean)));

        Assert.Contains("'Old', 'New'. Name one with --sheet", Read(book, Usual).Error);
        AssertSameFit(Fit(Clean, Usual), Read(book, Usual + " --sheet new"));
    }

    [Fact]
    public void Dates_and_durations_keep_their_meaning()
    {
        byte[] book = Xlsx.Pack(Xlsx.Parts(("S", "day,span|<c s=\"1\"><v>45322</v></c>,<c s=\"2\"><v>2.5</v></c>")));

        Table table = TableFile.Parse(book, "a.xlsx", new TableQuery(["day", "span"]), new Remarks(_ => { }));

        Assert.Equal([new DateTime(2024, 1, 31)], table["day"].Dates(order: null));
        Assert.Equal([60], table["span"].Durations(new StatedUnit(TimeUnit.Hour)));
    }

    [Theory]
    [InlineData("<c t=\"e\"><f>1/0</f><v>#DIV/0!</v></c>", "row 3, column 'by'")]
    [InlineData("<c><f>A3+5</f></c>", "formula")]
    public void A_formula_with_no_good_value_is_not_taken_for_a_blank(string cell, string message) => Assert.Contains(
        message,
        Read(Xlsx.Pack(Xlsx.Parts(("S", $"hours,by|5,9|7,{cell}|9,12"))), "--time hours --failed-by by").Error);

    [Fact]
    public void A_bomb_is_refused_whether_or_not_it_declares_its_size()
    {
        byte[] bomb = Xlsx.Pack(Xlsx.Parts(("S", Clean)), padding: Workbook.LimitUnpackedBytes);
        Assert.Contains("unpacks to more than the limit", Read(bomb, Usual).Error);

        // The unpacked size stands 24 bytes into the part's entry in the directory.
        BinaryPrimitives.WriteInt32LittleEndian(bomb.AsSpan(bomb.AsSpan().IndexOf("PK\x01\x02"u8) + 24), 1000);
        Assert.Contains("damaged workbook", Read(bomb, Usual).Error);
    }

    [Theory]
    [InlineData("</sheetData>", "<row r=\"1000000\"><c r=\"XFD1000000\"><v>1</v></c></row></sheetData>", "beyond the limit")]
    [InlineData("</sheetData>", "<row r=\"2000000000\"><c><v>1</v></c></row></sheetData>", "beyond the limit")]
    [InlineData("<worksheet ", "<!DOCTYPE a [<!ENTITY b \"c\">]><worksheet ", "damaged workbook")]
    public void A_small_file_cannot_ask_for_great_work(string old, string changed, string message)
    {
        Dictionary<string, string> parts = Xlsx.Parts(("S", Clean));
        parts[Sheet] = parts[Sheet].Replace(old, changed);

        Assert.Contains(message, Read(Xlsx.Pack(parts), Usual).Error);
    }

    [Fact]
    public void Another_archive_is_named_as_such() =>
        Assert.Contains("no .xlsx workbook", Read(Xlsx.Pack(new() { ["lives.csv"] = Clean }), Usual).Error);

    private Run Read(byte[] book, string options)
    {
        File.WriteAllBytes(Folder.PathOf("lives.xlsx"), book);
        return Tool($"fit @lives.xlsx {options}");
    }
}
