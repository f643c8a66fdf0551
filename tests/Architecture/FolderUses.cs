using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace XorPod.Architecture.Tests;

/// <summary>Which folders of a project use which. A type belongs to the folder of its file, whatever its namespace.</summary>
internal sealed class FolderUses
{
    private const int MostExamples = 8;

    private readonly ILookup<string, Use> _usesFrom;

    public FolderUses(SourceProject project)
    {
        SemanticModel[] files = [.. project.Files];
        Folders = [.. files.Select(file => SourceProject.FolderOf(file.SyntaxTree)).Distinct()];
        _usesFrom = files.AsParallel().AsOrdered().SelectMany(UsesIn).Distinct().ToArray().ToLookup(use => use.From);
    }

    public string[] Folders { get; }

    /// <summary>Each use from which others lead back to where it started.</summary>
    public IEnumerable<string> Cycles() => Describe(_usesFrom.SelectMany(uses => uses).Where(use => Reached(use.To).Contains(use.From)));

    /// <summary>What departs from an order in which each folder is listed once, and uses only those before it.</summary>
    public IEnumerable<string> DeparturesFrom(List<string> order) =>
    [
        .. Folders.Except(order).Select(folder => $"{folder} is not listed"),
        .. order.Except(Folders).Select(folder => $"{folder} is listed, and has no sources"),
        .. order.CountBy(folder => folder).Where(listed => listed.Value > 1).Select(listed => $"{listed.Key} is listed twice"),
        .. Describe(order.Distinct().SelectMany(folder => _usesFrom[folder]).Where(use => order.IndexOf(use.To) > order.IndexOf(use.From))),
    ];

    // The pair with the fewest uses is most often the one to mend.
    private static IEnumerable<string> Describe(IEnumerable<Use> uses) => uses
        .GroupBy(use => $"{use.From} uses {use.To}", use => $"{use.File} -> {use.Type}")
        .OrderBy(pair => pair.Count())
        .Select(pair => $"{pair.Key}: {string.Join(", ", pair.Take(MostExamples))} ({pair.Count()} in all)");

    private static IEnumerable<Use> UsesIn(SemanticModel file) =>
        from node in file.SyntaxTree.GetRoot().DescendantNodes()
        let symbol = SymbolAt(file, node)
        let type = symbol as INamedTypeSymbol ?? symbol?.ContainingType
        where type is { IsAnonymousType: false, IsTupleType: false }
        from declaration in type.OriginalDefinition.DeclaringSyntaxReferences
        let use = new Use(
            SourceProject.FolderOf(file.SyntaxTree),
            SourceProject.FolderOf(declaration.SyntaxTree),
            Path.GetFileName(file.SyntaxTree.FilePath),
            type.Name)
        where use.From != use.To
        select use;

    // A declaration counts too, so the parts of a partial type cannot lie in two folders.
    private static ISymbol SymbolAt(SemanticModel file, SyntaxNode node) => node switch
    {
        SimpleNameSyntax or ImplicitObjectCreationExpressionSyntax or ElementAccessExpressionSyntax => file.GetSymbolInfo(node).Symbol,
        TypeDeclarationSyntax => file.GetDeclaredSymbol(node),
        _ => null,
    };

    private HashSet<string> Reached(string start)
    {
        HashSet<string> reached = [];
        var waiting = new Stack<string>([start]);
        while (waiting.TryPop(out string folder))
        {
            foreach (Use use in _usesFrom[folder])
            {
                if (reached.Add(use.To))
                {
                    waiting.Push(use.To);
                }
            }
        }

        return reached;
    }

    private sealed record Use(string From, string To, string File, string Type);
}
