using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Files;

/// <summary>Reads a sheet of an .xlsx file. A formula gives the value that it had when the file was saved.</summary>
internal static class Workbook
{
    public const int LimitUnpackedBytes = 256 << 20;

    private const int LimitParts = 2_000;
    private const int LimitSheets = 100;
    private const int LimitSheetRows = 1 << 20;

    /// <summary>A few bytes can name a cell in the far corner of a sheet, and every cell before it is then walked.</summary>
    private const long LimitCells = 100_000_000;

    /// <summary>Many cells can share one long text, and reading each of them takes its whole length.</summary>
    private const long LimitLetters = TextFile.LimitBytes;

    public static bool IsZip(ReadOnlySpan<byte> bytes) => bytes.StartsWith("PK\x03\x04"u8);

    public static Table Parse(ArraySegment<byte> bytes, string path, TableQuery query, Remarks remarks)
    {
        MemoryStream Open() => new(bytes.Array!, bytes.Offset, bytes.Count, writable: false);

        using ZipArchive zip = Guarded(path, () => new ZipArchive(Open()));
        CheckSize(zip, path);

        // The library asks for Windows-1252 even where it has no use for it.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using IExcelDataReader reader = Guarded(path, () => ExcelReaderFactory.CreateOpenXmlReader(Open()));
        (int index, string name, HeadingRow headings) = ChooseSheet(reader, path, query);
        Guarded(path, () =>
        {
            reader.Reset();
            return Enumerable.Range(0, index).All(_ => reader.NextResult());
        });
        if (reader.ResultsCount > 1)
        {
            remarks.Understood($"{path}: reading the sheet '{Column.Shorten(name)}'.");
        }

        Dictionary<(int, int), string> faults = Guarded(path, () => WorkbookParts.FaultsOf(zip, index));
        return new TableBuilder(path, headings.Row, query, remarks).Build(Rows(reader, path, faults));
    }

    /// <summary>.NET unpacks no more of a part than the archive declares, so the declared sizes bind.</summary>
    private static void CheckSize(ZipArchive zip, string path)
    {
        ZipArchiveEntry[] parts = Guarded(path, () => zip.Entries.ToArray());
        if (parts.Length > LimitParts || parts.Sum(part => Math.Abs((double)part.Length)) > LimitUnpackedBytes)
        {
            throw new FormatException(
                $"{path} unpacks to more than the limit of {Units.Size(LimitUnpackedBytes)} or {LimitParts:N0} parts. "
                    + "Save the sheet as CSV.");
        }

        if (!parts.Any(part => part.FullName.Equals("xl/workbook.xml", StringComparison.OrdinalIgnoreCase)))
        {
            throw new FormatException($"{path} is an archive, but no .xlsx workbook. Unpack it, or save the sheet as .xlsx or CSV.");
        }

        // The library reads a sheet's part once for each time that the workbook lists it.
        long largest = parts.Max(part => part.Length);
        int sheets = Guarded(path, () => WorkbookParts.SheetsOf(zip).Length);
        if (sheets > LimitSheets || sheets * largest > 8L * LimitUnpackedBytes)
        {
            throw new FormatException($"{path} has too many sheets for its size; the limit is {LimitSheets}. Save the sheet as CSV.");
        }
    }

    private static (int Index, string Name, HeadingRow Headings) ChooseSheet(IExcelDataReader reader, string path, TableQuery query)
    {
        var names = new List<string>();
        var sheets = new List<(int Index, string Name, HeadingRow Headings)>();
        for (bool more = reader.ResultsCount > 0; more; more = Guarded(path, reader.NextResult))
        {
            names.Add(reader.Name ?? "");
            bool isWanted = query.Sheet is null
                ? reader.VisibleState is null or "visible"
                : query.Sheet.Equals(reader.Name, StringComparison.OrdinalIgnoreCase);
            if (isWanted && query.FindHeadings(Rows(reader, path, faults: [])) is { } headings)
            {
                sheets.Add((names.Count - 1, names[^1], headings));
            }
        }

        if (sheets.Count == 0)
        {
            throw new FormatException(query.Sheet is null
                ? $"{path} is empty."
                : $"{path} has no sheet '{query.Sheet}' with rows. Its sheets are: {Remarks.Listed(names)}.");
        }

        int most = sheets.Max(sheet => sheet.Headings.Found);
        sheets.RemoveAll(sheet => sheet.Headings.Found < most);
        return sheets.Count == 1 || most == 0
            ? sheets[0]
            : throw new FormatException(
                $"{path} has these columns on several sheets: {Remarks.Listed(sheets.Select(sheet => sheet.Name))}. "
                    + "Name one with --sheet.");
    }

    private static IEnumerable<SheetRow> Rows(IExcelDataReader reader, string path, Dictionary<(int, int), string> faults)
    {
        Func<string[]?> next = () => reader.Read() ? CellsOf(reader) : null;
        if (reader.RowCount > LimitSheetRows || (long)reader.RowCount * reader.FieldCount > LimitCells)
        {
            throw TooLarge(path);
        }

        long letters = 0;
        for (int number = 1; Guarded(path, next) is { } cells; number++)
        {
            for (int column = 0; faults.Count > 0 && column < cells.Length; column++)
            {
                cells[column] = faults.GetValueOrDefault((number, column), cells[column]);
            }

            int lettersOfRow = cells.Sum(cell => Math.Min(cell.Length, short.MaxValue));
            letters += lettersOfRow;
            if (number > LimitSheetRows || letters > LimitLetters || Array.Exists(cells, cell => cell.Length > short.MaxValue))
            {
                throw TooLarge(path);
            }

            if (lettersOfRow > 0)
            {
                yield return new SheetRow(number, cells);
            }
        }
    }

    private static FormatException TooLarge(string path) => new(
        $"{path} has a sheet beyond the limit of {LimitSheetRows:N0} rows, {LimitCells:N0} cells, {short.MaxValue:N0} letters in a cell "
            + $"or {Units.Size(LimitLetters)} of text. Save it as CSV.");

    private static string[] CellsOf(IExcelDataReader reader)
    {
        var cells = new string[reader.FieldCount];
        for (int index = 0; index < cells.Length; index++)
        {
            cells[index] = reader.GetValue(index) switch
            {
                null => "",
                string text => text.Trim(),
                DateTime { Year: 1899 } time => time.ToString("HH:mm:ss", CultureInfo.InvariantCulture),
                DateTime date => date.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
                TimeSpan span => string.Create(CultureInfo.InvariantCulture, $"{span.TotalHours} h"),
                var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
            };
        }

        return cells;
    }

    /// <summary>The library has no one exception for a damaged file.</summary>
    private static T Guarded<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error)
        {
            throw new FormatException($"{path} is a damaged workbook, or one of another kind. Save it again as .xlsx, or as CSV.", error);
        }
    }
}
