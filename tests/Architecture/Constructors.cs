using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace XorPod.Architecture.Tests;

/// <summary>Finds the types that are made of too many parts. Every parameter is a part, except in a plain record of data.</summary>
internal static class Constructors
{
    public const int MostParts = 7;

    public static IEnumerable<string> WithTooManyParts(SourceProject project) => (
        from file in project.Files
        from declaration in file.SyntaxTree.GetRoot().DescendantNodes().OfType<TypeDeclarationSyntax>()
        let type = (INamedTypeSymbol)file.GetDeclaredSymbol(declaration)
        from constructor in type.InstanceConstructors
        where constructor.Parameters.Length > MostParts && !(type.IsRecord && IsData(type, []))
        select $"{type} takes {constructor.Parameters.Length} parts").Distinct();

    /// <summary>
    /// Numbers, text and enums, and records and collections of them. A record that holds working parts is a bag of parts.
    /// </summary>
    private static bool IsData(ITypeSymbol type, HashSet<string> seen) => type switch
    {
        IArrayTypeSymbol array => IsData(array.ElementType, seen),
        { TypeKind: TypeKind.Delegate } => false,
        { TypeKind: TypeKind.Enum } or { SpecialType: SpecialType.System_String } => true,
        INamedTypeSymbol { IsRecord: true } record => !seen.Add(record.ToString())
            || record.InstanceConstructors.SelectMany(constructor => constructor.Parameters).All(part => IsData(part.Type, seen)),
        INamedTypeSymbol { IsGenericType: true } collection when IsOfSystem(collection) =>
            collection.TypeArguments.All(item => IsData(item, seen)),
        _ => type.IsValueType && IsOfSystem(type),
    };

    private static bool IsOfSystem(ITypeSymbol type) => type.ContainingNamespace.ToString().Split('.')[0] == "System";
}
