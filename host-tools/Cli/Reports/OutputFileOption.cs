using System.CommandLine;
using System.CommandLine.Parsing;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Reports;

/// <summary>
/// An option that names a file to write. A path that cannot work, or would cost another file, is refused before the work starts.
/// </summary>
internal sealed class OutputFileOption : Option<string>
{
    public OutputFileOption(string name, string helpName, string description)
        : base(name)
    {
        HelpName = helpName;
        Description = description;
        Validators.Add(result =>
        {
            if (result.Tokens is [.., var path] && ProblemWith(path.Value, result) is { } problem)
            {
                result.AddError($"{name} cannot write '{path.Value}': {problem}.");
            }
        });
    }

    public static OutputFileOption Report() => new("--report", "FILE.html", "Also write a self-contained page with plots.");

    public static OutputFileOption Csv() => new("--csv", "FILE.csv", "Also write the table as CSV.");

    /// <summary>Makes the contents and writes them, if the user gave this option.</summary>
    public void Write(ParseResult parsed, Terminal terminal, Func<string> contents)
    {
        if (parsed.GetValue(this) is { } path)
        {
            File.WriteAllText(path, contents());
            terminal.Note($"Wrote {path}.");
        }
    }

    private static string? ProblemWith(string path, OptionResult result) => path switch
    {
        _ when string.IsNullOrWhiteSpace(path) || path.StartsWith('-') => "it needs a file name",
        _ when Directory.Exists(path) => "that is a folder",
        _ when !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))) => "its folder does not exist",
        _ when OtherFiles(result).Select(Path.GetFullPath).Contains(Path.GetFullPath(path)) =>
            "it is named twice, and would be overwritten",
        _ => null,
    };

    /// <summary>The command's arguments, and its other options that the help shows as taking a file.</summary>
    private static IEnumerable<string> OtherFiles(OptionResult result) => ((CommandResult)result.Parent!).Children
        .Where(other => other != result && other is ArgumentResult or OptionResult { Option.HelpName: ['F', 'I', 'L', 'E', ..] })
        .SelectMany(other => other.Tokens, (_, token) => token.Value)
        .Where(path => !string.IsNullOrWhiteSpace(path));
}
