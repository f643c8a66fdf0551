using System.IO.Compression;
using System.Text;

namespace XorPod.Cli.Tests.Files;

/// <summary>Builds small workbooks. Style 1 is a date, and style 2 a duration.</summary>
internal static class Xlsx
{
    private const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
    private const string Office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>Rows have | between them. A cell that starts with &lt; is given as XML.</summary>
    public static Dictionary<string, string> Parts(params (string Name, string Lines)[] sheets)
    {
        var texts = new List<string>();
        string Cell(string value)
        {
            if (value.StartsWith('<') || double.TryParse(value, out _))
            {
                return value.StartsWith('<') ? value : $"<c><v>{value}</v></c>";
            }

            texts.Add(value);
            return $"<c t=\"s\"><v>{texts.Count - 1}</v></c>";
        }

        string Rows(string lines) =>
            string.Concat(lines.Split('|').Select(line => $"<row>{string.Concat(line.Split(',').Select(Cell))}</row>"));
        Dictionary<string, string> parts = sheets.Index().ToDictionary(
            sheet => $"xl/worksheets/sheet{sheet.Index}.xml",
            sheet => $"<worksheet {Main}><sheetData>{Rows(sheet.Item.Lines)}</sheetData></worksheet>");
        string list = string.Concat(sheets.Select((sheet, at) => $"<sheet name=\"{sheet.Name}\" sheetId=\"{at + 1}\" r:id=\"r{at}\"/>"));
        string links = string.Concat(sheets.Select((_, at) =>
            $"<Relationship Id=\"r{at}\" Type=\"{Office}/worksheet\" Target=\"worksheets/sheet{at}.xml\"/>"));
        parts["xl/workbook.xml"] = $"<workbook {Main} xmlns:r=\"{Office}\"><sheets>{list}</sheets></workbook>";
        parts["xl/_rels/workbook.xml.rels"] =
            $"<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">{links}</Relationships>";
        parts["xl/sharedStrings.xml"] = $"<sst {Main}>{string.Concat(texts.Select(text => $"<si><t>{text}</t></si>"))}</sst>";
        parts["xl/styles.xml"] =
            $"<styleSheet {Main}><cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"14\"/><xf numFmtId=\"46\"/></cellXfs></styleSheet>";
        return parts;
    }

    /// <param name="padding">Spaces to add to the first part.</param>
    public static byte[] Pack(Dictionary<string, string> parts, int padding = 0)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach ((string name, string text) in parts)
            {
                using Stream part = zip.CreateEntry(name, CompressionLevel.Fastest).Open();
                for (byte[] spaces = [.. Enumerable.Repeat((byte)' ', Math.Min(padding, 1 << 20))]; padding > 0; padding -= spaces.Length)
                {
                    part.Write(spaces);
                }

                part.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return bytes.ToArray();
    }
}
