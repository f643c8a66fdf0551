using System.Globalization;
using System.Text.RegularExpressions;
using XorPod.Cli.Shell;
using XorPod.Client.Recovery;
using XorPod.Core;

namespace XorPod.Cli.Recovery;

/// <summary>Finds the array and the side that the user means. Where the store's own rules do not decide, the user must.</summary>
internal sealed partial class DumpChoice(DumpFolder folder, string path)
{
    /// <summary>A dump has no socket, so a number stands for the file whose name ends in it, such as chip-003.bin.</summary>
    public (string Name, Dump Dump) FindSide(string wanted)
    {
        var matches = folder.Usable.Where(entry => entry.Name == Path.GetFileName(wanted)).ToList();
        if (matches.Count == 0 && NumberOf(wanted) is { } socket)
        {
            matches = [.. folder.Usable.Where(entry => NumberOf(LastNumber().Match(entry.Name).Value) == socket)];
        }

        return matches is [var only]
            ? only
            : throw new CommandException(
                ExitCode.BadUsage,
                $"--side {wanted} names {Words.Count(matches.Count, "dump")} in {path}. Give the file name of one dump of that side.");
    }

    public int FindArray(string wanted) =>
        int.TryParse(wanted, NumberStyles.HexNumber, CultureInfo.InvariantCulture, out int id) && folder.Arrays.Any(array => array.Id == id)
            ? id
            : throw new CommandException(ExitCode.BadUsage, $"{path} has no dump of an array '{wanted}'. It has {ListArrays()}.");

    public int ChooseArray()
    {
        if (folder is { Arrays: [var only], NewerFormatDumps: 0 })
        {
            return only.Id;
        }

        PodStatus? status = folder.Usable.Count > 0 ? new DumpedChips(folder.Usable).Status : null;
        bool isWhole = status is { SizeBlocks: > 0, LostBlocks: 0 };
        if (folder.NewerFormatDumps > 0 && (!isWhole || folder.HasNewerFormatOf(status!.ArrayId)))
        {
            throw NewerFormat();
        }

        return status is { ArrayId: not 0 }
            ? status.ArrayId
            : throw new CommandException(
                ExitCode.BadUsage,
                $"{path} has dumps of several arrays: {ListArrays()}. Choose one with --array.");
    }

    public static CommandException NewerFormat() =>
        new(ExitCode.Failed, "The chips were written by a newer release of XorPod. Recover them with that release's xorpod.");

    private static int? NumberOf(string digits) =>
        int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;

    [GeneratedRegex("[0-9]+", RegexOptions.RightToLeft)]
    private static partial Regex LastNumber();

    private string ListArrays() => string.Join(", ", folder.Arrays.Select(array => $"{array.Id:X8} ({Words.Count(array.Chips, "chip")})"));
}
