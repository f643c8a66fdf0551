namespace XorPod.Architecture.Tests;

/// <summary>Shows on small projects that the rules of <see cref="StructureTests"/> can fail.</summary>
public class RuleTests
{
    private const string Upper = """
        class Upper : Lower { public const int Size = 1; }
        enum Kind { One }
        static class Extensions { public static int Twice(this int number) => 2 * number; }
        partial class Split;
        """;

    [Theory]
    [InlineData("class Lower { int Size => Upper.Size; }")]
    [InlineData("class Lower { int Number => (int)Kind.One; }")]
    [InlineData("class Lower { string Name => nameof(Upper); }")]
    [InlineData("class Lower { List<Upper> All => null; }")]
    [InlineData("class Lower { int Two => 1.Twice(); }")]
    [InlineData("class Lower; partial class Split;")]
    [InlineData("class Lower;\n#if NANOFRAMEWORK_1_0\nclass Nano : Upper;\n#endif")]
    public void Two_folders_of_one_namespace_are_seen_to_use_each_other(string lower) =>
        Assert.Equal(["A uses B", "B uses A"], PairsOf(Uses(("A/Lower.cs", lower), ("B/Upper.cs", Upper)).Cycles()));

    [Fact]
    public void A_mention_in_a_comment_is_no_use() =>
        Assert.Empty(Uses(("A/Lower.cs", "/// <see cref=\"Upper\"/>\nclass Lower;"), ("B/Upper.cs", Upper)).Cycles());

    [Fact]
    public void A_longer_cycle_is_found_without_the_folders_that_only_lead_to_it()
    {
        FolderUses uses = Uses(
            ("A.cs", "class A { B b; }"),
            ("B/B.cs", "class B { C c; }"),
            ("B/C/C.cs", "class C { A a; }"),
            ("D/D.cs", "class D { A a; }"));
        Assert.Equal([". uses B", "B uses B/C", "B/C uses ."], PairsOf(uses.Cycles()));
    }

    [Theory]
    [InlineData("A/B .", "")]
    [InlineData(". A/B", ". uses A/B")]
    [InlineData("A/B", ". is not listed")]
    [InlineData("A/B A .", "A is listed, and has no sources")]
    [InlineData("A/B . A/B", "A/B is listed twice")]
    public void A_page_is_held_against_the_folders(string rows, string departure)
    {
        string[] page =
        [
            "| `Earlier` | |", DesignPage.OrderHeading, "", "Text.", "", "| Folder | Job |", "|---|---|",
            .. rows.Split(' ').Select(folder => $"| `{folder}` | Holds `Type` |"),
            "", "| `Later` | |",
        ];
        FolderUses uses = Uses(("A/B/Lower.cs", "class Lower;"), ("Upper.cs", Upper));
        Assert.Equal(departure, string.Concat(PairsOf(uses.DeparturesFrom(DesignPage.FolderOrder(page)))));
    }

    [Theory]
    [InlineData("class Wide(SEVEN);", 0)]
    [InlineData("class Wide(SEVEN, int h);", 1)]
    [InlineData("class Outer { struct Wide { Wide(SEVEN, int h) { } } }", 1)]
    [InlineData("record Wide(SEVEN, IReadOnlyList<Row> h); record Row(string Text, double? Number, Row[] Below);", 0)]
    [InlineData("record Wide(SEVEN, Stream h);", 1)]
    [InlineData("record Wide(SEVEN, Func<int> h);", 1)]
    [InlineData("record Wide(SEVEN, Bag[] h); record Bag(Part Part); class Part;", 1)]
    public void Only_a_record_of_data_may_have_more_than_7_parameters(string source, int offenders)
    {
        var project = SourceProject.Of(("Wide.cs", source.Replace("SEVEN", "int a, int b, int c, int d, int e, int f, int g")));
        Assert.Empty(project.UnresolvedNames);
        Assert.Equal(offenders, Constructors.WithTooManyParts(project).Count());
    }

    [Fact]
    public void A_name_that_is_not_resolved_is_reported() =>
        Assert.NotEmpty(SourceProject.Of(("A.cs", "class A : Absent;")).UnresolvedNames);

    private static FolderUses Uses(params (string Path, string Text)[] files)
    {
        var project = SourceProject.Of(files);
        Assert.Empty(project.UnresolvedNames);
        return new FolderUses(project);
    }

    private static string[] PairsOf(IEnumerable<string> faults) =>
        [.. faults.Select(fault => fault.Split(':')[0]).Order(StringComparer.Ordinal)];
}
