using XorPod.Client.Serving;

namespace XorPod.Client.Tests.Serving;

public class QuietLogTests
{
    [Fact]
    public void A_flood_is_cut_short_until_the_next_minute()
    {
        List<string> lines = [];
        var time = new ManualTime();
        var log = new QuietLog(lines.Add, time);

        Array.ForEach(new int[1000], _ => log.Write("flood"));
        time.Seconds = 60;
        log.Write("later");

        Assert.Equal(QuietLog.LinesPerMinute + 2, lines.Count);
        Assert.Contains("left out", lines[^2]);
        Assert.Equal("later", lines[^1]);
    }

    private sealed class ManualTime : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
