using System.CommandLine;
using XorPod.Analysis.Layouts;
using XorPod.Cli.Files;

namespace XorPod.Cli.Layouts;

/// <summary>A layout on the command line: a SPEC, or the path of a layout file.</summary>
internal static class LayoutArgument
{
    private const int MaxFileBytes = 8 << 20;

    public static string Help => $"{SpecParser.Patterns}, or a .json file.";

    public static Argument<string> Spec() => new("SPEC") { Description = Help };

    public static Option<int?> Tolerance() =>
        new("--tolerance") { Description = "The form of an adjustable layout (3 unless given).", HelpName = "T" };

    public static LayoutSpec Resolve(string specOrPath)
    {
        bool isFile = specOrPath.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
            || (!specOrPath.Contains(':') && File.Exists(specOrPath));
        return isFile
            ? LayoutSpec.FromJson(Path.GetFileName(specOrPath), TextFile.Read(specOrPath, limitBytes: MaxFileBytes))
            : LayoutSpec.Parse(specOrPath);
    }
}
