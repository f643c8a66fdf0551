using System.Text.RegularExpressions;
using Mono.Cecil;

namespace XorPod.Core.Tests.DeviceBuild;

public class LoadTests
{
    private const int MostCodeBytes = ushort.MaxValue;

    private static readonly ModuleDefinition Core = Read("XorPod.Core.Nano.dll");

    // The compiler's own types, which it adds to each assembly that needs them, have no namespace of ours.
    private static readonly Dictionary<TypeDefinition, NanoProject> LibraryOfType = Core.GetTypes()
        .Where(type => Outermost(type).Namespace.StartsWith("XorPod.", StringComparison.Ordinal)).ToDictionary(type => type, FindLibrary);

    [Fact]
    public void Core_uses_nothing_that_nanoFramework_cannot_load() => Assert.Empty(Core.GetTypes().SelectMany(LoadRules.Violations));

    // Only .NET's Board can be built here. It has Span where nanoFramework has SpanByte, and formats strings by generics.
    [Fact]
    public void Nor_does_Board() => Assert.DoesNotContain(
        Read("XorPod.Board.dll").GetTypes().SelectMany(LoadRules.Violations),
        violation => !violation.Contains("Span`1")
            && !violation.Contains("DefaultInterpolatedStringHandler")
            && !violation.EndsWith(" uses !0", StringComparison.Ordinal)
            && !violation.EndsWith(" uses !!0", StringComparison.Ordinal));

    [Theory]
    [InlineData(typeof(GenericClass<>))]
    [InlineData(typeof(GenericMethod))]
    [InlineData(typeof(GenericCall))]
    [InlineData(typeof(NullableNumber))]
    [InlineData(typeof(RectangularArray))]
    [InlineData(typeof(ArrayOfRectangularArrays))]
    public void The_rules_catch(Type offender) =>
        Assert.NotEmpty(LoadRules.Violations((TypeDefinition)Read("XorPod.Core.Tests.dll").LookupToken(offender.MetadataToken)));

    [Fact]
    public void Each_library_fits_one_pe_file() => Assert.All(LibraryOfType.GroupBy(pair => pair.Value, pair => pair.Key), library =>
    {
        int bytes = library.Sum(LoadRules.CodeBytes);
        Assert.True(bytes <= MostCodeBytes, $"{library.Key.Name} has {bytes} bytes of code. Move a folder to another library.");
    });

    [Fact]
    public void Libraries_depend_one_way() => Assert.Empty(
        from user in LibraryOfType
        from used in LoadRules.TypesUsedBy(user.Key).OfType<TypeDefinition>().Distinct()
        where LibraryOfType.TryGetValue(used, out NanoProject library) && library != user.Value && !user.Value.References.Contains(library)
        select $"{user.Key} uses {used}, which {user.Value.Name} does not reference");

    private static ModuleDefinition Read(string file) => ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, file));

    private static TypeDefinition Outermost(TypeDefinition type) => type.IsNested ? Outermost(type.DeclaringType) : type;

    // Public types keep their namespaces in whichever folder they lie, so the declaration itself is looked for.
    private static NanoProject FindLibrary(TypeDefinition nested)
    {
        TypeDefinition type = Outermost(nested);
        var declaration = new Regex($@"(class|struct|enum|interface|delegate \S+) {type.Name}\b");
        bool Declares(string source) => source.Contains($"namespace {type.Namespace};") && declaration.IsMatch(source);

        return NanoProject.Application.References.Single(library => library.Sources.Select(File.ReadAllText).Any(Declares));
    }

    private sealed class GenericClass<T>;

    private static class GenericMethod
    {
        public static int Size<T>() => 0;
    }

    private static class GenericCall
    {
        public static int Size() => GenericMethod.Size<int>();
    }

    private static class NullableNumber
    {
        public static int? None() => null;
    }

    private static class RectangularArray
    {
        public static int Count() => new int[2, 2].Length;
    }

    private static class ArrayOfRectangularArrays
    {
        public static int Count(int[][,] arrays) => arrays.Length;
    }
}
