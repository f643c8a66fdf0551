using XorPod.Analysis.Fitting;
using XorPod.Cli.Files;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Fitting;

/// <summary>Reads the files given to <c>fit</c>.</summary>
internal static class LifeFiles
{
    public static (LifeData Data, TimeUnit? Unit) Read(string[] paths, LifeColumns columns, Action<string> note)
    {
        string text = TextFile.Read(paths[0], note);
        if (paths.Length > 1)
        {
            throw new CommandException(ExitCode.BadUsage, "fit reads one CSV file at a time. Join the files, or separate column names with commas.");
        }

        Table table = CsvFile.Parse(text, paths[0], columns.Names, note);
        if (columns.Time is null && columns.Start is null)
        {
            throw new CommandException(ExitCode.BadUsage, $"Name the lifetimes with --time, or with --start and --end. {table.ColumnList}");
        }

        return new LifeTable(table, columns, note).Read();
    }
}
