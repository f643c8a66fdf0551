using Spectre.Console;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Reports;

/// <summary>A table that goes to the terminal, to a report page or to CSV. Its text stays text in all three.</summary>
internal sealed class ResultTable(params string[] columns)
{
    private readonly List<Cell[]> _rows = [];

    public IReadOnlyList<string> Columns => columns;

    public IReadOnlyList<Cell[]> Rows => _rows;

    public ResultTable Add(params Cell[] row)
    {
        _rows.Add(row);
        return this;
    }

    public bool IsNumeric(int column) => _rows.Any(row => row[column].Number is not null);

    public void Print(Terminal terminal)
    {
        var table = new Table { Border = TableBorder.Simple };
        foreach ((int index, string name) in columns.Index())
        {
            table.AddColumn(
                new TableColumn(new Text(Terminal.Printable(name))) { Alignment = IsNumeric(index) ? Justify.Right : Justify.Left });
        }

        foreach (Cell[] row in _rows)
        {
            table.AddRow(row.Select(cell => new Text(Terminal.Printable(cell.Text))));
        }

        terminal.Results.Write(table);
    }

    public string ToCsv() => string.Concat(_rows.Prepend([.. columns]).Select(row => string.Join(',', row.Select(CsvField)) + "\r\n"));

    private static string CsvField(Cell cell)
    {
        if (cell.Number is not null)
        {
            return cell.Number;
        }

        // A spreadsheet would run text that starts like a formula.
        string text = Terminal.Printable(cell.Text);
        text = text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;
        return text.AsSpan().ContainsAny(",;\"\n") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }
}
