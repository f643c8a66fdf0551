using XorPod.Analysis.Fitting;
using XorPod.Cli.Files;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Fitting;

/// <summary>Reads the files given to <c>fit</c>: one CSV file, or any number of burn-in reports.</summary>
internal static class LifeFiles
{
    public static (LifeData Data, TimeUnit? Unit) Read(string[] paths, LifeColumns columns, Action<string> note)
    {
        (string Path, string Text)[] files = [.. paths.Distinct().Select(path => (path, TextFile.Read(path, note)))];
        if (files.All(file => BurnInTable.IsJson(file.Text)))
        {
            LifeColumns ofChips = columns with { Time = columns.Time ?? BurnInTable.Cycles, Event = columns.Event ?? BurnInTable.Failed };
            return new LifeTable(BurnInTable.Parse(files, ofChips.Names), ofChips, note).Read();
        }

        if (files is not [(string csvPath, string text)])
        {
            throw new CommandException(
                ExitCode.BadUsage,
                "fit reads one CSV file, or several burn-in reports. Join the CSV files into one.");
        }

        Table table = CsvFile.Parse(text, csvPath, columns.Names, note);
        return columns.Time is null && columns.Start is null
            ? throw new CommandException(
                ExitCode.BadUsage,
                $"Name the lifetimes with --time, or with --start and --end. {table.ColumnList}")
            : new LifeTable(table, columns, note).Read();
    }
}
