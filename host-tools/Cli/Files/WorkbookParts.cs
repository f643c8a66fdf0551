using System.Globalization;
using System.IO.Compression;
using System.Xml;

namespace XorPod.Cli.Files;

/// <summary>What the workbook library does not tell: how many sheets it will walk, and which cells it passes off as empty.</summary>
internal static class WorkbookParts
{
    /// <summary>The id of each sheet, in the library's order.</summary>
    public static string?[] SheetsOf(ZipArchive zip) =>
        [.. Elements(zip, "xl/workbook.xml").Where(xml => xml.LocalName == "sheet").Select(LinkOf)];

    /// <summary>
    /// The cells that hold an error, or a formula that was never calculated, by row from 1 and column from 0. Read as
    /// empty, either would turn a failure into a survivor.
    /// </summary>
    public static Dictionary<(int Row, int Column), string> FaultsOf(ZipArchive zip, int sheet)
    {
        string? id = SheetsOf(zip)[sheet];
        string target = Elements(zip, "xl/_rels/workbook.xml.rels")
            .Where(xml => xml.LocalName == "Relationship" && xml.GetAttribute("Id") == id)
            .Select(xml => xml.GetAttribute("Target") ?? "")
            .First();
        var faults = new Dictionary<(int, int), string>();
        (int row, int column, string? type) = (0, -1, null);
        foreach (XmlReader xml in Elements(zip, target.StartsWith("/xl/", StringComparison.Ordinal) ? target[1..] : $"xl/{target}"))
        {
            switch (xml.LocalName)
            {
                case "row":
                    (row, column) = (xml.GetAttribute("r") is { } number ? int.Parse(number, CultureInfo.InvariantCulture) : row + 1, -1);
                    break;
                case "c":
                    (column, type) = (xml.GetAttribute("r") is { } place ? ColumnOf(place) : column + 1, xml.GetAttribute("t"));
                    break;
                case "f" when type != "str" && xml.NamespaceURI.EndsWith("/spreadsheetml/2006/main", StringComparison.Ordinal):
                    faults[(row, column)] = "=formula with no saved value";
                    break;
                case "v" when (type == "e" || faults.ContainsKey((row, column))) && !xml.IsEmptyElement && xml.Read() && xml.HasValue:
                    faults.Remove((row, column));
                    if (type == "e")
                    {
                        faults[(row, column)] = xml.Value;
                    }

                    break;
            }
        }

        return faults;
    }

    private static int ColumnOf(string place) =>
        place.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (sum, letter) => sum * 26 + letter - '@') - 1;

    /// <summary>The attribute's prefix is the file's own choice.</summary>
    private static string? LinkOf(XmlReader xml) =>
        xml.GetAttribute("id", "http://schemas.openxmlformats.org/officeDocument/2006/relationships");

    /// <summary>The one reader, standing on each element in turn.</summary>
    private static IEnumerable<XmlReader> Elements(ZipArchive zip, string name)
    {
        foreach (ZipArchiveEntry part in zip.Entries.Where(part =>
            part.FullName.Replace('\\', '/').Equals(name, StringComparison.OrdinalIgnoreCase)))
        {
            using Stream stream = part.Open();
            using var xml = XmlReader.Create(stream);
            while (xml.Read())
            {
                if (xml.NodeType == XmlNodeType.Element)
                {
                    yield return xml;
                }
            }
        }
    }
}
