using System.Net;
using System.Text;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Reports;

/// <summary>One HTML page that needs no other file and runs no script. All text given to it is escaped.</summary>
internal sealed class ReportPage(string title)
{
    private const string Style = """
        body { font: 16px/1.5 system-ui, sans-serif; color: #1c1c1c; background: #fff;
          max-width: 880px; margin: 2rem auto; padding: 0 1rem; }
        h1 { font-size: 1.7rem; overflow-wrap: anywhere; }
        h2 { font-size: 1.25rem; margin-top: 2.2rem; }
        figure { margin: 1.2rem 0; break-inside: avoid; }
        svg { max-width: 100%; height: auto; }
        .table { overflow-x: auto; }
        table { border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums; }
        th, td { padding: .3rem .6rem; border-bottom: 1px solid #ddd; text-align: left; }
        th { border-bottom-color: #666; vertical-align: bottom; }
        .number { text-align: right; }
        td.number { white-space: nowrap; }
        summary { cursor: pointer; }
        """;

    private readonly StringBuilder _body = new();
    private int _plots;

    public ReportPage Heading(string text) => Append($"<h2>{Escape(text)}</h2>");

    public ReportPage Paragraph(string text) => Append($"<p>{Escape(text)}</p>");

    public ReportPage Plot(LinePlot plot) => Append($"<figure>{plot.ToSvg($"plot{++_plots}")}</figure>");

    public ReportPage Table(ResultTable table)
    {
        string[] classes = [.. table.Columns.Select((_, column) => table.IsNumeric(column) ? " class=\"number\"" : "")];
        Append($"<div class=\"table\"><table><thead>{Row("th", table.Columns)}</thead><tbody>");
        foreach (Cell[] row in table.Rows)
        {
            Append(Row("td", row.Select(cell => cell.Text)));
        }

        return Append("</tbody></table></div>");

        string Row(string tag, IEnumerable<string> texts) =>
            $"<tr>{string.Concat(texts.Select((text, column) => $"<{tag}{classes[column]}>{Escape(text)}</{tag}>"))}</tr>";
    }

    /// <summary>A long table that stays closed until the reader opens it.</summary>
    public ReportPage FoldedTable(string summary, ResultTable table) =>
        Append($"<details><summary>{Escape(summary)}</summary>").Table(table).Append("</details>");

    public string ToHtml() => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        <title>{Escape(title)}</title>
        <style>
        {Style}
        </style>
        </head>
        <body>
        <h1>{Escape(title)}</h1>
        {_body}</body>
        </html>

        """;

    private static string Escape(string text) => WebUtility.HtmlEncode(Terminal.Printable(text));

    private ReportPage Append(string html)
    {
        _body.Append(html).Append('\n');
        return this;
    }
}
