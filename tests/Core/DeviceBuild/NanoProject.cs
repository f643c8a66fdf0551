using System.Xml.Linq;

namespace XorPod.Core.Tests.DeviceBuild;

/// <summary>An .nfproj, read without the tools that build it.</summary>
internal sealed class NanoProject
{
    public static readonly string Repository = FindRepository();
    public static readonly string Firmware = Path.Combine(Repository, "firmware");

    private static readonly string Esp32 = Path.Combine(Firmware, "Esp32");

    public static readonly NanoProject[] All = [.. FilesUnder(Repository, "*.nfproj").Select(file => new NanoProject(file))];
    public static readonly NanoProject Application = All.Single(project => project.Folder == Esp32);

    private readonly XElement[] _elements;

    private NanoProject(string file)
    {
        File = file;
        _elements = [.. XDocument.Load(Path.Combine(Esp32, "Nano.props")).Descendants(), .. XDocument.Load(file).Descendants()];
        Sources = [.. Includes("Compile").SelectMany(Expand)];
        Packages = XDocument.Load(Path.Combine(Folder, "packages.config")).Descendants("package")
            .ToDictionary(package => package.Attribute("id").Value, package => package.Attribute("version").Value);
    }

    public string File { get; }

    public string Name => Path.GetFileName(File);

    public HashSet<string> Sources { get; }

    public Dictionary<string, string> Packages { get; }

    public IEnumerable<NanoProject> References => Includes("ProjectReference").Select(file => All.Single(project => project.File == file));

    /// <summary>The folder under packages that each referenced assembly comes from.</summary>
    public IEnumerable<string> PackageFolders => Named("HintPath").Select(hint => hint.Value.Split('\\')[1]).Distinct();

    private string Folder => Path.GetDirectoryName(File);

    public static IEnumerable<string> FilesUnder(string folder, string pattern) =>
        Directory.EnumerateFiles(folder, pattern).Concat(Directory.EnumerateDirectories(folder)
            .Where(child => Path.GetFileName(child) is not ("bin" or "obj" or "artifacts" or "packages" or ['.', ..]))
            .SelectMany(child => FilesUnder(child, pattern)));

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!Path.Exists(Path.Combine(folder.FullName, "Controller.sln")))
        {
            folder = folder.Parent;
        }

        return folder.FullName;
    }

    private static IEnumerable<string> Expand(string include)
    {
        string folder = Path.GetDirectoryName(include);
        return Path.GetFileName(folder) != "**" ? Directory.EnumerateFiles(folder, Path.GetFileName(include))
            : Path.Exists(folder[..^2]) ? FilesUnder(folder[..^2], Path.GetFileName(include))
            : [];
    }

    private IEnumerable<XElement> Named(string name) => _elements.Where(element => element.Name.LocalName == name);

    private IEnumerable<string> Includes(string item) => Named(item).Select(element => Path.GetFullPath(
        element.Attribute("Include").Value
            .Replace('\\', '/')
            .Replace("$(Firmware)", Firmware)
            .Replace("$(Libraries)", Path.Combine(Esp32, "Libraries")),
        Folder));
}
