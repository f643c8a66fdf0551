namespace XorPod.Architecture.Tests;

public class StructureTests
{
    /// <summary>Its nanoFramework packages are not restored by a .NET build.</summary>
    private const string NanoOnlyProject = "firmware/Esp32";

    public static TheoryData<string> Projects => [.. SourceProject.All.Keys];

    [Theory]
    [MemberData(nameof(Projects))]
    public void No_folder_uses_one_that_leads_back_to_it(string project) =>
        AssertNone(new FolderUses(SourceProject.All[project]).Cycles());

    [Fact]
    public void Cores_folders_are_in_the_order_of_the_design_page() =>
        AssertNone(new FolderUses(SourceProject.All["firmware/Core"]).DeparturesFrom(DesignPage.FolderOrder(DesignPage.Lines)));

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_constructor_takes_at_most_7_parts(string project) =>
        AssertNone(Constructors.WithTooManyParts(SourceProject.All[project]));

    [Fact]
    public void Every_name_in_the_sources_is_resolved() =>
        AssertNone(SourceProject.All.Where(project => project.Key != NanoOnlyProject).SelectMany(project => project.Value.UnresolvedNames));

    // Assert.Empty would cut the list short.
    private static void AssertNone(IEnumerable<string> faults)
    {
        string report = string.Join('\n', faults);
        Assert.True(report.Length == 0, report);
    }
}
