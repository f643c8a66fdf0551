using System.Xml.Linq;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace XorPod.Architecture.Tests;

/// <summary>
/// A project's sources, as the compiler sees them. Its assembly would not do: constants and enum values leave no trace there.
/// </summary>
internal sealed class SourceProject
{
    public static readonly string Repository = FindRepository();

    private const string NanoSymbol = "NANOFRAMEWORK_1_0";

    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Net.Http;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    /// <summary>The compiler's errors for a name not found. Others come of the source generators, which do not run here.</summary>
    private static readonly string[] NameNotFound = ["CS0012", "CS0103", "CS0122", "CS0234", "CS0246", "CS1061"];

    private static readonly PortableExecutableReference[] Assemblies =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
            .Select(file => MetadataReference.CreateFromFile(file)),
    ];

    private readonly CSharpCompilation[] _builds;

    private SourceProject(string assemblyName, (string Path, string Text)[] files, bool hasImplicitUsings)
    {
        files = hasImplicitUsings ? [.. files, ("Usings.cs", ImplicitUsings)] : files;
        _builds = files.Any(file => file.Text.Contains(NanoSymbol))
            ? [Compile(assemblyName, files), Compile(assemblyName, files, NanoSymbol)]
            : [Compile(assemblyName, files)];
    }

    /// <summary>Each project of firmware and host-tools that has sources of its own, by its folder, such as firmware/Core.</summary>
    public static IReadOnlyDictionary<string, SourceProject> All { get; } = new[] { "firmware", "host-tools" }
        .SelectMany(top => Directory.EnumerateDirectories(Path.Combine(Repository, top)))
        .Where(folder => Directory.EnumerateFiles(folder, "*proj").Any() && SourcesIn(folder).Any())
        .ToDictionary(folder => Relative(Repository, folder), Load);

    /// <summary>The files as .NET builds them, and again as nanoFramework does where that differs.</summary>
    public IEnumerable<SemanticModel> Files => _builds.SelectMany(build => build.SyntaxTrees.Select(tree => build.GetSemanticModel(tree)));

    /// <summary>Names that do not resolve in the .NET build. The uses behind them would go unseen.</summary>
    public IEnumerable<string> UnresolvedNames => _builds[0].GetDiagnostics()
        .Where(found => NameNotFound.Contains(found.Id))
        .Select(found => found.ToString());

    public static SourceProject Of(params (string Path, string Text)[] files) => new("Example", files, hasImplicitUsings: true);

    /// <summary>The folder of a file within its project, such as Store/Media. The top folder is a dot.</summary>
    public static string FolderOf(SyntaxTree file) => file.FilePath.LastIndexOf('/') is > 0 and int end ? file.FilePath[..end] : ".";

    private static SourceProject Load(string folder)
    {
        string projectFile = Directory.EnumerateFiles(folder, "*proj").Single();
        var settings = XDocument.Load(projectFile);
        return new SourceProject(
            settings.Descendants("AssemblyName").SingleOrDefault()?.Value ?? Path.GetFileNameWithoutExtension(projectFile),
            [.. SourcesIn(folder).Select(file => (file, File.ReadAllText(Path.Combine(folder, file))))],
            hasImplicitUsings: settings.Descendants("ImplicitUsings").SingleOrDefault()?.Value != "disable");
    }

    private static CSharpCompilation Compile(string assemblyName, (string Path, string Text)[] files, params string[] symbols)
    {
        var language = new CSharpParseOptions(LanguageVersion.Latest, preprocessorSymbols: symbols);
        SyntaxTree[] trees = [.. files.Select(file => CSharpSyntaxTree.ParseText(file.Text, language, file.Path))];
        bool isProgram = trees.Any(tree => tree.GetRoot().ChildNodes().Any(node => node.IsKind(SyntaxKind.GlobalStatement)));
        return CSharpCompilation.Create(
            assemblyName,
            trees,
            Assemblies.Where(assembly => Path.GetFileNameWithoutExtension(assembly.FilePath) != assemblyName),
            new CSharpCompilationOptions(
                isProgram ? OutputKind.ConsoleApplication : OutputKind.DynamicallyLinkedLibrary,
                allowUnsafe: true,
                nullableContextOptions: NullableContextOptions.Annotations));
    }

    private static IEnumerable<string> SourcesIn(string folder) => Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories)
        .Select(file => Relative(folder, file))
        .Where(file => !file.Split('/').Any(part => part is "bin" or "obj"))
        .Order(StringComparer.Ordinal);

    private static string Relative(string folder, string path) => Path.GetRelativePath(folder, path).Replace('\\', '/');

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!Path.Exists(Path.Combine(folder.FullName, "Controller.sln")))
        {
            folder = folder.Parent;
        }

        return folder.FullName;
    }
}
