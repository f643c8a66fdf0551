using System.CommandLine;
using System.Globalization;
using XorPod.Cli.Shell;
using XorPod.Client.Recovery;

namespace XorPod.Cli.Recovery;

internal sealed class RecoverCommand(Terminal terminal)
{
    private readonly Argument<string> _folder = new("DIR")
    {
        Description = "The folder of raw chip dumps, under any names. They are only read.",
    };

    private readonly Argument<string> _file = new("FILE") { Description = "The volume image to write, or - for standard output." };

    private readonly Option<string> _array = new("--array")
    {
        HelpName = "ID",
        Description = "The array to recover, if the folder has dumps of several.",
    };

    public static Command Create(Terminal terminal) => new RecoverCommand(terminal).Build();

    private ExampleCommand Build()
    {
        var command = new ExampleCommand(
            "recover",
            "Rebuilds the volume's image from dumps of its chips, with no controller.",
            "xorpod recover dumps volume.img")
        {
            _folder, _file, _array,
        };
        command.SetAction(Run);
        return command;
    }

    private void Run(ParseResult parsed)
    {
        (string folderPath, string path) = (parsed.GetRequiredValue(_folder), parsed.GetRequiredValue(_file));
        if (UserFile.IsStandardOutput(path) && parsed.WantsJson())
        {
            throw new CommandException(
                ExitCode.BadUsage,
                "The image and --json cannot both go to standard output. Name a file for the image.");
        }

        using var folder = new DumpFolder(folderPath);
        int arrayId = ChooseArray(folder, folderPath, parsed.GetValue(_array));
        ImageFile.RefuseDumps(path, folder);
        FileReport[] unusable = [.. folder.UnusableFor(arrayId)];
        IReadOnlyList<(string Name, Dump Dump)> dumps = folder.UsableFor(arrayId);
        if (DumpedArray.Mount(dumps) is not { } array)
        {
            FileNotes.Of(unusable).ToList().ForEach(terminal.Note);
            throw dumps.Count == 0
                ? new CommandException(
                    ExitCode.BadUsage,
                    "No dump has its spare areas, and they hold 16 bytes of every block. Dump the chips again, with 2,112 bytes a page.")
                : new CommandException(
                    ExitCode.DataLost,
                    $"The whole volume is lost for now: no complete copy of the block map of array {arrayId:X8} "
                        + $"is in its {Words.Count(dumps.Count, "usable dump")}.\nNo image was written. Add dumps of more chips.");
        }

        ImageSummary image = ImageFile.Write(path, array, terminal);
        var output =
            new RecoveryOutput(arrayId, array, [.. array.Files.Concat(unusable).OrderBy(file => file.Name, StringComparer.Ordinal)], image);
        output.Print(terminal, path, parsed.WantsJson());
        if (output.Loss() is { } loss)
        {
            throw new CommandException(ExitCode.DataLost, loss);
        }
    }

    /// <summary>
    /// A few strays are passed over. Between two sets of like size, such as before and after a format, only the user can choose.
    /// </summary>
    private int ChooseArray(DumpFolder folder, string path, string? wanted)
    {
        IReadOnlyList<(int Id, int Chips)> arrays = folder.Arrays;
        if (folder.NewerFormatDumps > 0 && (arrays.Count == 0 || (wanted is null && folder.NewerFormatDumps >= arrays[0].Chips)))
        {
            throw new CommandException(
                ExitCode.Failed,
                "The chips were written by a newer release of XorPod. Recover them with that release's xorpod.");
        }

        if (arrays.Count == 0)
        {
            FileNotes.Of(folder.UnusableFor(0)).ToList().ForEach(terminal.Note);
            throw new CommandException(
                ExitCode.BadUsage,
                $"No file in {path} is a dump of an array's chip. Dumps must be raw and unpacked; folders within it are not searched.");
        }

        string found = string.Join(", ", arrays.Select(array => $"{array.Id:X8} ({Words.Count(array.Chips, "chip")})"));
        if (wanted is not null)
        {
            return int.TryParse(wanted, NumberStyles.HexNumber, CultureInfo.InvariantCulture, out int id)
                && arrays.Any(array => array.Id == id)
                ? id
                : throw new CommandException(ExitCode.BadUsage, $"{path} has no dump of an array '{wanted}'. It has {found}.");
        }

        return arrays.Count == 1 || arrays[0].Chips > 2 * arrays[1].Chips
            ? arrays[0].Id
            : throw new CommandException(ExitCode.BadUsage, $"{path} has dumps of several arrays: {found}. Choose one with --array.");
    }
}
