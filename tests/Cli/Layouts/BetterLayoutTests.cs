using System.Text.Json;
using XorPod.Cli.Tests.Commands;

namespace XorPod.Cli.Tests.Layouts;

public sealed class BetterLayoutTests
{
    [Fact]
    public void Format_keeps_its_choice_and_names_what_is_better_with_the_option_to_type()
    {
        using var pod = new PodFolder(32);

        string said = pod.Tool("format", "--yes").Succeeded().Output;
        long usual = pod.Status.Number("capacityBytes");
        JsonElement flat = pod.Format("--force", "--layout", "flat:32");

        Assert.Contains("as tuned:3 at tolerance 3", said);
        Assert.Contains("--layout flat:32: data on 20 chips (12), tolerance 3 (3)", said);
        Assert.Contains("--layout dense:32 --tolerance 4: data on 22 chips (12), tolerance 4 (3)", said);
        Assert.True(flat.Number("capacityBytes") > 1.5 * usual);
        Assert.Empty(flat.Items("betterLayouts"));
    }

    [Theory]
    [InlineData(8, "", "")]
    [InlineData(21, "", "dense:21 3, flat:21 3, dense:21 4")]
    [InlineData(24, "--spares 3", "dense:21 3, flat:21 3, dense:21 4")]
    [InlineData(21, "--bank-size 6", "flat:21 3")]
    public void What_is_named_fits_the_spares_and_the_banks(int chips, string options, string named)
    {
        using var pod = new PodFolder(chips);

        JsonElement[] better = pod.Format(options.Split(' ', StringSplitOptions.RemoveEmptyEntries)).Items("betterLayouts");

        Assert.Equal(named, string.Join(", ", better.Select(layout => $"{layout.Text("layout")} {layout.Number("tolerance")}")));
    }
}
