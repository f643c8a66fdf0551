using XorPod.Cli.Shell;
using XorPod.Client.Recovery;
using XorPod.Simulator.Folder;

namespace XorPod.Cli.Recovery;

/// <summary>A line for each kind of file that is not simply a member's dump.</summary>
internal static class FileNotes
{
    private const int NamesShown = 8;

    public static IEnumerable<string> Of(IEnumerable<FileReport> files) =>
        from file in files
        where file.State != FileState.Member && !(file.State == FileState.NoLabel && EnclosureFolder.IsBookkeeping(file.Name))
        orderby file.State
        group file.Name by Heading(file) into kind
        let more = kind.Count() - NamesShown
        select $"{kind.Key}: {string.Join(", ", kind.Take(NamesShown))}{(more > 0 ? $" and {Words.Count(more, "more file")}" : "")}";

    private static string Heading(FileReport file) => file.State switch
    {
        FileState.Truncated => "Shorter than the chip, and used as far as it goes",
        FileState.Duplicate => "Further dumps of a chip, used where the first is wrong",
        FileState.Spare => "Spare chips",
        FileState.Stale => "Chips whose place another has taken",
        FileState.SetAside => "Set aside, with writes that this image lacks",
        FileState.Foreign => $"Left out, from array {file.ArrayId:X8}",
        FileState.NewerFormat => "Left out, written by a newer release",
        FileState.NoSpareAreas => "Left out, NAND dumps without their spare areas",
        FileState.Unreadable => $"Left out, unreadable ({file.Problem?.TrimEnd('.')})",
        _ => "Left out, with no array's label (a blank chip, a failed read or not a dump)",
    };
}
