namespace XorPod.Client.Recovery;

/// <summary>The files of a folder, told apart by their labels. Names play no part.</summary>
internal sealed class DumpFolder : IDisposable
{
    public const int MostFiles = 10_000;

    private readonly List<(string Name, Dump Dump)> _dumps = [];
    private readonly List<FileReport> _others = [];
    private readonly string[] _paths;

    public DumpFolder(string path)
    {
        if (!Directory.Exists(path))
        {
            throw new DirectoryNotFoundException(
                File.Exists(path) ? $"{path} is a file. Name the folder that holds the dumps." : $"There is no folder {path}.");
        }

        _paths = [.. Directory.EnumerateFiles(path).Take(MostFiles + 1).Order(StringComparer.Ordinal)];
        if (_paths.Length > MostFiles)
        {
            throw new ArgumentException($"{path} has more than the limit of {MostFiles:N0} files. Put the dumps in a folder of their own.");
        }

        Array.ForEach(_paths, Add);
    }

    /// <summary>Each array that has dumps here, with its number of different chips, the largest first.</summary>
    public IReadOnlyList<(int Id, int Chips)> Arrays =>
    [
        .. _dumps.Select(entry => entry.Dump).Where(dump => !dump.IsNewerFormat).GroupBy(dump => dump.ArrayId, dump => dump.Identity)
            .Select(array => (Id: array.Key, Chips: array.Distinct().Count())).OrderByDescending(array => array.Chips),
    ];

    public int NewerFormatDumps => _dumps.Count(entry => entry.Dump.IsNewerFormat);

    /// <summary>The dumps that can be read, of whichever array.</summary>
    public IReadOnlyList<(string Name, Dump Dump)> Usable => [.. _dumps.Where(entry => WhyNot(entry.Dump, entry.Dump.ArrayId) is null)];

    public bool HasNewerFormatOf(int arrayId) => _dumps.Exists(entry => entry.Dump.NewerArrayId == arrayId);

    public IReadOnlyList<(string Name, Dump Dump)> UsableFor(int arrayId) =>
        [.. _dumps.Where(entry => WhyNot(entry.Dump, arrayId) is null)];

    public IEnumerable<FileReport> UnusableFor(int arrayId) => _others.Concat(
        from entry in _dumps
        let state = WhyNot(entry.Dump, arrayId)
        where state is not null
        select new FileReport(entry.Name, state.Value, ArrayId: entry.Dump.IsNewerFormat ? null : entry.Dump.ArrayId));

    /// <summary>
    /// Whether a path leads to a file of the folder. .NET has no file identity, so a second name is known by length and time.
    /// </summary>
    public bool Holds(string path)
    {
        static (long, DateTime)? MarkOf(string path) =>
            Dump.Target(path) is { Exists: true } file ? (file.Length, file.LastWriteTimeUtc) : null;

        return MarkOf(path) is { } mark && _paths.Any(other => Try(() => MarkOf(other), out _) == mark);
    }

    public void Dispose() => _dumps.ForEach(entry => entry.Dump.Dispose());

    private static FileState? WhyNot(Dump dump, int arrayId) =>
        dump.IsNewerFormat ? FileState.NewerFormat
        : dump.ArrayId != arrayId ? FileState.Foreign
        : dump.Form == DumpForm.NandWithoutSpare ? FileState.NoSpareAreas
        : null;

    private static T? Try<T>(Func<T> read, out string? problem)
    {
        try
        {
            problem = null;
            return read();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            problem = error.Message;
            return default;
        }
    }

    private void Add(string path)
    {
        string name = Path.GetFileName(path);
        Dump? dump = Try(() => Dump.Open(path), out string? problem);
        if (dump is { ArrayId: not 0 } or { IsNewerFormat: true })
        {
            _dumps.Add((name, dump));
            return;
        }

        dump?.Dispose();
        _others.Add(new FileReport(name, problem is null ? FileState.NoLabel : FileState.Unreadable, Problem: problem));
    }
}
