using XorPod.Cli.Shell;
using XorPod.Client.Recovery;

namespace XorPod.Cli.Recovery;

/// <summary>Where a recovered image goes: a file, a device, a pipe or standard output.</summary>
internal static class ImageFile
{
    private const int BufferBytes = 1 << 20;

    /// <summary>A damaged dump may have no label left, so every file of the folder is spared, and so is a dump elsewhere.</summary>
    public static void RefuseDumps(string path, DumpFolder folder)
    {
        if (UserFile.IsStandardOutput(path) || !File.Exists(path))
        {
            return;
        }

        if (folder.Holds(path))
        {
            throw new CommandException(
                ExitCode.BadUsage,
                $"{path} is one of the files in the folder of dumps, and those are never written. Give the image a new name.");
        }

        using Dump? dump = Dump.Target(path).Exists ? Dump.Open(path) : null;
        if (dump is not null)
        {
            throw new CommandException(
                ExitCode.BadUsage,
                $"{path} is a dump of a chip, and those are never written. Give the image a new name.");
        }
    }

    public static ImageSummary Write(string path, DumpedArray array, Terminal terminal)
    {
        ImageSummary Copy(Stream output, bool leavesHoles) =>
            ProgressBar.Run(terminal, "Recovering", report => new ImageWriter(output, leavesHoles).Write(array, report));

        if (UserFile.IsStandardOutput(path))
        {
            return Copy(terminal.BinaryOutput, leavesHoles: false);
        }

        try
        {
            using FileStream file = UserFile.Create(path, BufferBytes);
            ImageSummary image = Copy(file, IsRegular(file));
            file.Flush(flushToDisk: true);
            return image;
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException { ParamName: "value" })
        {
            throw new CommandException(ExitCode.Failed, $"The image in {path} is not complete. {error.Message}");
        }
    }

    /// <summary>A disk seeks too, but would keep its old bytes where a file has holes. Only a file can be cut to length.</summary>
    private static bool IsRegular(FileStream file)
    {
        try
        {
            file.SetLength(0);
            return true;
        }
        catch (Exception error) when (error is IOException or NotSupportedException)
        {
            return false;
        }
    }
}
