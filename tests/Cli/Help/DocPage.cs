namespace XorPod.Cli.Tests.Help;

/// <summary>A Markdown page of the repository, and the command lines in its fences.</summary>
internal sealed record DocPage(string Name)
{
    public static string Repository { get; } = FindRepository();

    public static IEnumerable<DocPage> All => Directory.GetFiles(Repository, "*.md")
        .Concat(Directory.GetFiles(Path.Combine(Repository, "docs"), "*.md", SearchOption.AllDirectories))
        .Select(path => new DocPage(Path.GetRelativePath(Repository, path)));

    /// <summary>The lines after a prompt in console fences. The other lines there are output.</summary>
    public IEnumerable<string> LinesToRun =>
        LinesIn("console").Where(line => line.StartsWith("$ ", StringComparison.Ordinal)).Select(line => line[2..]);

    public IEnumerable<string> LinesToParse =>
        LinesIn("sh", "bash", "powershell").Select(line => line.TrimStart('$', ' ')).Concat(LinesToRun);

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Controller.sln")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("The tests are not inside the repository.");
        }

        return folder.FullName;
    }

    private IEnumerable<string> LinesIn(params string[] languages)
    {
        string fence = null;
        string page = File.ReadAllText(Path.Combine(Repository, Name)).ReplaceLineEndings("\n").Replace("\\\n", " ");
        foreach (string line in page.Split('\n', StringSplitOptions.TrimEntries))
        {
            if (line.StartsWith("```", StringComparison.Ordinal))
            {
                fence = fence is null ? line[3..] : null;
            }
            else if (languages.Contains(fence))
            {
                yield return line;
            }
        }
    }
}
