using System.CommandLine;
using XorPod.Analysis.Layouts;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Layouts;

/// <summary>A layout on the command line: a SPEC, or the path of a layout file.</summary>
internal static class LayoutArgument
{
    private const int MaxFileBytes = 8 << 20;

    public static string Help => $"{SpecParser.Patterns}, or a .json file.";

    public static Argument<string> Spec() => new("SPEC") { Description = Help };

    public static Option<int?> Tolerance() =>
        new("--tolerance") { Description = "The form of an adjustable layout (3 unless given).", HelpName = "2|3" };

    public static LayoutSpec Resolve(string specOrPath)
    {
        bool isFile = specOrPath.EndsWith(".json", StringComparison.OrdinalIgnoreCase) || (!specOrPath.Contains(':') && File.Exists(specOrPath));
        return isFile ? LayoutSpec.FromJson(Path.GetFileName(specOrPath), ReadText(specOrPath)) : LayoutSpec.Parse(specOrPath);
    }

    private static string ReadText(string path)
    {
        if (!File.Exists(path))
        {
            throw new CommandException(ExitCode.BadUsage, $"There is no layout file {path}. `xorpod layout show tuned:3 --json` prints one to start from.");
        }

        using var reader = new StreamReader(path, detectEncodingFromByteOrderMarks: true);
        var text = new char[MaxFileBytes + 1];
        int length = reader.ReadBlock(text);
        return length <= MaxFileBytes
            ? new string(text, 0, length)
            : throw new CommandException(ExitCode.BadUsage, $"{path} is larger than {Units.Size(MaxFileBytes)}, the limit for a layout file.");
    }
}
