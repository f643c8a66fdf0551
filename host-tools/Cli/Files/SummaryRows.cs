using System.Text.RegularExpressions;

namespace XorPod.Cli.Files;

/// <summary>
/// Finds the totals, subtotals and averages among a table's rows. A label alone does not make one, since a load may
/// be "average" and a loss "total": the row must also end the table, or hold the sum or the mean of the rows before it.
/// </summary>
internal sealed partial class SummaryRows
{
    private const string Totals = "totals?|sum|summe|gesamt|gesamtergebnis|ergebnis";
    private const string Subtotals = "sub[- ]?totals?|grand totals?|zwischensumme|sous-total";
    private const string Means = "average|avg|mean|mittelwert|moyenne";
    private const string Statistics = @"median|min|max|minimum|maximum|count|std|st(d|andard)?\.? ?dev(iation)?|variance";
    private const int LongestLabel = 60;

    private readonly List<Candidate> _candidates = [];

    private enum Label
    {
        /// <summary>Nothing else is called so.</summary>
        Subtotal,
        Total,
        Statistic,

        /// <summary>With a name, as in "B Total".</summary>
        OfGroup,

        /// <summary>Only the numbers can tell.</summary>
        Doubtful,
    }

    /// <param name="row">From 0, among the table's rows.</param>
    public void Consider(int row, string[] cells)
    {
        bool isFirst = true;
        foreach (string cell in cells)
        {
            if (cell.Length is > 2 and < LongestLabel && LabelOf(cell, isFirst) is { } label)
            {
                _candidates.Add(new Candidate(row, cell, label));
                return;
            }

            isFirst &= cell.Length == 0;
        }
    }

    public Table TakeFrom(Table table, IReadOnlyList<int> fileRows, Remarks remarks)
    {
        if (_candidates.Count == 0)
        {
            return table;
        }

        var sums = new Arithmetic(table, [.. _candidates.Select(candidate => candidate.Row)]);
        HashSet<Candidate> closing = Closing(table.RowCount);
        bool IsSummary(Candidate candidate) => candidate.Label == Label.Subtotal
            || closing.Contains(candidate)
            || sums.Confirms(candidate.Row, leastRows: candidate.Label == Label.OfGroup ? 1 : 2);

        // One row that is data shows that its label is a value of the column.
        ILookup<bool, Candidate> verdicts = _candidates.GroupBy(candidate => candidate.Text, StringComparer.OrdinalIgnoreCase)
            .Select(same => (Rows: same, AreSummaries: same.All(IsSummary)))
            .SelectMany(same => same.Rows.Select(candidate => (candidate, same.AreSummaries)))
            .ToLookup(verdict => verdict.AreSummaries, verdict => verdict.candidate);
        if (verdicts[false].FirstOrDefault(candidate => IsSuspect(candidate, table.RowCount)) is { } doubted)
        {
            remarks.Warn($"{table.Path}, row {fileRows[doubted.Row]} says '{Column.Shorten(doubted.Text)}', but does not add up the rows "
                + "above it, so it is read as data. Delete it if it is a summary.");
        }

        Candidate[] summaries = [.. verdicts[true].OrderBy(candidate => candidate.Row)];
        if (summaries.Length == 0)
        {
            return table;
        }

        remarks.Note($"{table.Path}: totals and averages left out: {summaries.Length:N0} "
            + $"({Remarks.Listed(summaries.Select(summary => $"row {fileRows[summary.Row]}: {summary.Text}"))}).");
        HashSet<int> left = [.. summaries.Select(summary => summary.Row)];
        return table.Pick([.. Enumerable.Range(0, table.RowCount).Where(row => !left.Contains(row))]);
    }

    private static bool IsSuspect(Candidate candidate, int rows) =>
        candidate.Label is Label.Total or Label.OfGroup || (candidate.Row == rows - 1 && candidate.Label == Label.Statistic);

    /// <summary>The labelled rows that end the table, each with a label of its own. One statistic alone could be a value.</summary>
    private HashSet<Candidate> Closing(int rows)
    {
        Candidate[] last = [.. _candidates.Where((each, index) => rows - each.Row == _candidates.Count - index)
            .GroupBy(each => each.Text)
            .Where(same => same.Count() == 1)
            .Select(same => same.Single())];
        return last is [{ Label: Label.Statistic }] ? [] : [.. last.Where(each => each.Label is Label.Total or Label.Statistic)];
    }

    private static Label? LabelOf(string cell, bool isFirst)
    {
        if (!AnyLabel().IsMatch(cell))
        {
            return null;
        }

        Match match = WholeLabel().Match(cell.Trim(':', '*', '.', ' '));
        return match switch
        {
            { Success: false } => null,
            _ when match.Groups["sub"].Success => Label.Subtotal,
            _ when !isFirst => Label.Doubtful,
            _ when match.Groups["total"].Success => Label.Total,
            _ when match.Groups["statistic"].Success => Label.Statistic,
            _ => match.Groups["group"].Success ? Label.OfGroup : Label.Doubtful,
        };
    }

    [GeneratedRegex($@"\b({Totals}|{Subtotals}|{Means}|{Statistics})\b", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex AnyLabel();

    [GeneratedRegex(
        $@"^((?<sub>(.* )?({Subtotals})\b.*)|(?<total>{Totals})|(?<statistic>{Means}|{Statistics})"
            + $@"|(?<group>.* ({Totals})|({Totals})\b.*)|.* ({Means})|({Means})\b.*)$",
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex WholeLabel();

    private sealed record Candidate(int Row, string Text, Label Label);

    /// <param name="labelled">The rows that may be summaries, which no sum counts.</param>
    private sealed class Arithmetic(Table table, HashSet<int> labelled)
    {
        private readonly Dictionary<Column, (double Sum, int Rows)> _wholes = [];

        /// <summary>
        /// Whether the row's largest number is the sum or mean of all the data, or of a run of rows that ends just above it.
        /// </summary>
        public bool Confirms(int row, int leastRows)
        {
            if (table.Named.All(column => column.IsBlank(row)))
            {
                return true;
            }

            Column column = table.Named.MaxBy(each => each.RoughNumber(row) ?? 0)!;
            if (column.RoughNumber(row) is not (> 0 and double value))
            {
                return false;
            }

            (double sum, int rows, bool varies) = (0, 0, false);
            bool Matches(double total, int count) => count >= leastRows
                && (IsNear(value, total) || (varies && IsNear(value, total / count)));
            int above = row - 1;

            // A group's average may follow its total.
            above -= labelled.Contains(above) ? 1 : 0;
            for (; above >= 0 && !labelled.Contains(above); above--)
            {
                double number = column.RoughNumber(above) ?? 0;
                (sum, rows, varies) = (sum + number, rows + 1, varies || number != value);
                if (Matches(sum, rows))
                {
                    return true;
                }
            }

            (sum, rows) = WholeOf(column);
            return Matches(sum, rows);
        }

        /// <summary>A spreadsheet may show a figure rounded to a whole number.</summary>
        private static bool IsNear(double shown, double exact) => Math.Abs(shown - exact) <= Math.Min(0.5, 0.005 * exact) + 1e-9 * exact;

        private (double Sum, int Rows) WholeOf(Column column)
        {
            if (!_wholes.TryGetValue(column, out (double, int) whole))
            {
                double sum = Enumerable.Range(0, column.Count).Sum(row => labelled.Contains(row) ? 0 : column.RoughNumber(row) ?? 0);
                _wholes[column] = whole = (sum, column.Count - labelled.Count);
            }

            return whole;
        }
    }
}
