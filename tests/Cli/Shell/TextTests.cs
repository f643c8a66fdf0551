using XorPod.Cli.Shell;

namespace XorPod.Cli.Tests.Shell;

public class TextTests
{
    [Fact]
    public void Json_is_readable_and_holds_only_printable_ASCII() =>
        Assert.Equal("""{"name":"raid:1x8+2 \u00E9\u001B\u009B"}""", Terminal.ToJsonLine(new { Name = "raid:1x8+2 \u00E9\e\u009B" }));

    [Theory]
    [InlineData("sim:a/pod", "sim:a/pod")]
    [InlineData("sim:Al's pod", @"'sim:Al'\''s pod'")]
    public void A_suggested_command_can_be_pasted(string word, string quoted) => Assert.Equal(quoted, Words.ForShell(word));

    [Theory]
    [InlineData("0x1000", 4096)]
    [InlineData("4.1MB", 4_100_000)]
    [InlineData("1.5 MiB", 1_572_864)]
    [InlineData("562949953421311", 562_949_953_421_311)]
    public void A_size_is_read_exactly(string text, long bytes) => Assert.Equal(bytes, Units.ParseBytes(text));

    [Theory]
    [InlineData("0.5")]
    [InlineData("0x")]
    [InlineData("0xFFFFFFFFFFFFFFFF")]
    [InlineData("1e999")]
    public void What_is_no_count_of_bytes_is_refused(string text) => Assert.Throws<FormatException>(() => Units.ParseBytes(text));
}
