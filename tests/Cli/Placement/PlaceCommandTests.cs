using System.Text.Json;

namespace XorPod.Cli.Tests.Placement;

public class PlaceCommandTests
{
    [Fact]
    public void The_table_comes_with_its_measures()
    {
        JsonElement json = Run.Tool("place", "o-sodp", "--devices", "16", "--width", "4", "--json").Succeeded().Json;

        Assert.Equal(
            Enumerable.Repeat(4, 20),
            json.GetProperty("stripesets").EnumerateArray().Select(stripeset => stripeset.GetArrayLength()));
        Assert.Equal(1, json.GetProperty("maxOverlap").GetInt32());
        Assert.Equal(15, json.GetProperty("rebuildHelpers").GetProperty("min").GetInt32());
    }
}
