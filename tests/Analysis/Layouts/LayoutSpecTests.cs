using System.Text.Json;
using XorPod.Analysis.Layouts;

namespace XorPod.Analysis.Tests.Layouts;

public sealed class LayoutSpecTests
{
    [Theory]
    [InlineData("Tuned:03", "tuned:3", 21)]
    [InlineData(" RAID:3X5+2 ", "raid:3x5+2", 21)]
    [InlineData("shared:2×7", "shared:2x7", 15)]
    [InlineData("sspiral:4, 3", "sspiral:4,3", 8)]
    [InlineData("raid:1100x8+2", "raid:1100x8+2", 11_000)]
    public void A_spec_is_read_as_people_type_it(string text, string name, int devices) =>
        Assert.Equal((name, devices), (LayoutSpec.Parse(text).Name, LayoutSpec.Parse(text).DeviceCount));

    [Theory]
    [InlineData("", "not a layout")]
    [InlineData("zfs:3", "tuned:D")]
    [InlineData("tuned", "Write tuned:D")]
    [InlineData("tuned:-3", "Write tuned:D")]
    [InlineData("raid:3x5", "Write raid:GxK+P")]
    [InlineData("punctured:12", "2 to 11")]
    [InlineData("amended:1", "2 to 11")]
    [InlineData("square:100000", "2 to 15")]
    [InlineData("sspiral:4,5", "X from 1 to N")]
    [InlineData("mirror:0", "N must be")]
    [InlineData("shared:16x16", "not 257")]
    [InlineData("raid:3x5+0", "P must be")]
    [InlineData("raid:10000x200+2", "20000")]
    [InlineData("raid:1x2147483647+1", "K must be")]
    [InlineData("mirror:99999999999999999999", "too large")]
    public void Nonsense_is_refused_by_name(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<FormatException>(() => LayoutSpec.Parse(text)).Message);

    [Theory]
    [InlineData("raid:3x5+2", "analysis only")]
    [InlineData("amended:11", "264 devices")]
    [InlineData("mirror:129", "258 devices")]
    public void What_no_controller_can_store_is_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<ArgumentException>(LayoutSpec.Parse(text).ToForms).Message);

    [Fact]
    public void The_tolerance_of_a_file_comes_from_its_stripes()
    {
        LayoutSpec boast = LayoutSpec.FromJson(
            "mine",
            """{ "tolerance": 3, "Devices": 3.0, /* by hand */ "stripes": [{ "parity": "2", "data": [0, 1] },] }""");
        LayoutSpec bare = LayoutSpec.FromJson("mine", """{ "devices": 3, "stripes": [{ "parity": 2, "data": [0] }] }""");
        LayoutSpec sixCopies = LayoutSpec.FromJson("mine", JsonSerializer.Serialize(
            new { devices = 6, stripes = Enumerable.Range(1, 5).Select(copy => new { parity = copy, data = new[] { 0 } }) }));

        Assert.Equal([1, 0, 5], new[] { boast, bare, sixCopies }.Select(spec => spec.At().Tolerance));
        Assert.Contains("single device", Assert.Throws<ArgumentException>(bare.ToForms).Message);
    }

    [Fact]
    public void A_file_whose_higher_form_has_a_fatal_triple_is_refused()
    {
        LayoutSpec spec = LayoutSpec.Parse("tuned:3");
        StripeEntry[] punctured = StripeEntry.AllOf(spec.At(3));
        punctured[^1] = punctured[^1] with { Data = punctured[^1].Data[1..] };
        string json = JsonSerializer.Serialize(new { devices = 21, stripes = punctured, otherFormStripes = StripeEntry.AllOf(spec.At(2)) });

        Assert.Contains("survive 2 and 2", Assert.Throws<FormatException>(() => LayoutSpec.FromJson("mine", json)).Message);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("```json", "one complete JSON object")]
    [InlineData("""{ "devices": 3, "stripes": 2 }""", "line 1, stripes")]
    [InlineData("""{ "devices": 3, "stripes": [{ "parity": 2, "data": [0, null] }] }""", "stripes[0].data[1] must be a whole number")]
    [InlineData("null", "needs \"devices\"")]
    [InlineData("""{ "devices": 2.5, "stripes": [] }""", "devices must be a whole number, not '2.5'")]
    [InlineData("""{ "devices": 3, "stripes": [] }""", "one stripe")]
    [InlineData("""{ "devices": 2000000000, "stripes": [] }""", "2 to 256")]
    [InlineData("""{ "devices": 4, "rowsPerDevice": 2000000000, "stripes": [] }""", "1024 cells")]
    [InlineData("""{ "devices": 3, "stripes": [null] }""", "Stripe 0 needs")]
    [InlineData("""{ "devices": 3, "stripes": [{ "data": [1] }] }""", "Stripe 0 needs")]
    [InlineData("""{ "devices": 3, "stripes": [{ "parity": 3, "data": [1] }] }""", "device 3")]
    [InlineData("""{ "devices": 3, "stripes": [{ "parity": 2, "data": [1, 1] }] }""", "twice")]
    [InlineData("""{ "devices": 3, "rowsPerDevice": 2, "stripes": [{ "parity": 2, "data": [1] }] }""", "parityRow")]
    [InlineData("""{ "devices": 3, "xor": false, "stripes": [{ "parity": 2, "data": [1] }] }""", "not XOR")]
    public void A_broken_file_is_refused_with_its_name_and_the_cause(string json, string cause)
    {
        string message = Assert.Throws<FormatException>(() => LayoutSpec.FromJson("mine.json", json)).Message;

        Assert.StartsWith("mine.json", message);
        Assert.Contains(cause, message);
    }
}
