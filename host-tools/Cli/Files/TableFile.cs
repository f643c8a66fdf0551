namespace XorPod.Cli.Files;

/// <summary>The one reader of users' tables, be they CSV or a workbook. The contents decide which, not the file's name.</summary>
internal static class TableFile
{
    public const int LimitRows = 5_000_000;

    public static Table Read(string path, TableQuery query, Remarks remarks) => Parse(TextFile.BytesOf(path), path, query, remarks);

    public static Table Parse(ArraySegment<byte> bytes, string path, TableQuery query, Remarks remarks)
    {
        if (Workbook.IsZip(bytes))
        {
            return Workbook.Parse(bytes, path, query, remarks);
        }

        return query.Sheet is null
            ? CsvFile.Parse(TextFile.TextOf(bytes, path, remarks.Warn), path, query, remarks)
            : throw new FormatException($"{path} is not a workbook, so leave out --sheet.");
    }

    public static FormatException TooManyRows(string path) => new($"{path} has more than the limit of {LimitRows:N0} rows.");
}
