using System.Globalization;
using XorPod.Cli.Files;

namespace XorPod.Cli.Fitting;

/// <summary>Reads the column that says whether each device failed.</summary>
internal static class EventCells
{
    private static readonly HashSet<string> Failed = Words("true t yes y wahr vrai ja failed failure fail dead died bad");

    private static readonly HashSet<string> Survived = Words(
        "false no n falsch faux nein s c censored suspended suspension survived alive running working ok pass passed good");

    public static bool[] Read(Column column, IReadOnlyList<string> failedWhen, Action<string> note)
    {
        string[] cells = [.. Enumerable.Range(0, column.Count).Select(row => Column.Plain(column[row]).TrimEnd('.'))];
        if (failedWhen.Count > 0)
        {
            bool[] chosen = Array.ConvertAll(cells, cell => failedWhen.Contains(cell, StringComparer.OrdinalIgnoreCase));
            if (!chosen.Contains(true))
            {
                note($"No cell of '{column.Heading}' is {string.Join(" or ", failedWhen)}. Check --failed-when.");
            }

            return chosen;
        }

        if (column.Heading.Contains("censor", StringComparison.OrdinalIgnoreCase))
        {
            note($"1 in '{column.Heading}' is read as a failure. If it means censored, add --failed-when 0.");
        }

        // F is a failure beside S (suspended) or C (censored), and false beside T.
        bool? meaningOfF = cells.Any(cell => cell is "S" or "s" or "C" or "c") ? true
            : cells.Any(cell => cell is "T" or "t") ? false
            : null;
        return
        [
            .. cells.Select((cell, row) =>
                (cell is "F" or "f" ? meaningOfF : Failed.Contains(cell) ? true : Survived.Contains(cell) ? false : AsNumber(cell))
                    ?? throw column.Bad(
                        row,
                        "does not say whether the device failed. Use 1 and 0, or name the failures with --failed-when.")),
        ];
    }

    /// <summary>Whether the column gives the date of each failure, and is blank for survivors.</summary>
    public static bool HoldsDates(Column column) =>
        Enumerable.Range(0, column.Count).Where(row => !column.IsBlank(row)).Take(1).All(row => DateCells.LooksLikeDate(column[row]));

    /// <summary>A spreadsheet's number format turns 1 into 1.00 or 1E+00.</summary>
    private static bool? AsNumber(string cell) =>
        double.TryParse(cell.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && number is 0 or 1
            ? number == 1
            : null;

    private static HashSet<string> Words(string list) => new(list.Split(' '), StringComparer.OrdinalIgnoreCase);
}
