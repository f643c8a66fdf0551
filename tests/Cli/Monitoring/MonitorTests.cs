using XorPod.Cli.Monitoring;
using XorPod.Client;
using XorPod.Core;
using XorPod.Core.Layouts;
using XorPod.Simulator;
using XorPod.Simulator.Faults;

namespace XorPod.Cli.Tests.Monitoring;

public sealed class MonitorTests : IDisposable
{
    private static readonly TimeSpan LongEnoughToNotice = TimeSpan.FromSeconds(15);

    private readonly SimulatedController _sim = new(SimulatedEnclosure.Of(7, 1 << 19));
    private readonly PodClient _pod;
    private readonly Watcher _watcher;

    public MonitorTests()
    {
        _pod = new PodClient(_sim.Connect());
        _watcher = new Watcher(_pod);
    }

    [Fact]
    public void Each_event_is_told_once_also_across_an_outage()
    {
        Assert.Equal(["state"], Look());
        Format();
        Assert.Equal(["formatted", "state"], Look());
        Assert.Empty(Look());

        _sim.Line.Faults = new LineFaults { Unplugged = true };
        Assert.Equal(["disconnected"], Look());
        _sim.Enclosure.Kill(2);
        Assert.Empty(Look());
        _sim.Enclosure.CutPower();
        _sim.Line.Faults = new LineFaults();

        Assert.Equal(["reconnected", "chip-missing", "state"], Look());
        Assert.Empty(Look());
    }

    [Fact]
    public void A_new_array_s_log_is_read_from_its_start()
    {
        Format();
        _pod.Scrub();
        Look();
        Format();

        Assert.Equal(["formatted"], Look());
    }

    [Fact]
    public void Chips_that_no_log_speaks_of_are_told_of_too()
    {
        Look();
        _sim.Enclosure.Kill(3);
        _sim.Enclosure.Kill(4);

        Assert.Equal("Now empty: sockets 3, 4.", _watcher.Look(LongEnoughToNotice).Single().Text);
    }

    [Fact]
    public void Events_that_were_overwritten_unread_are_counted()
    {
        Format();
        Look();
        for (int count = 0; count < 300; count++)
        {
            _pod.LogAdvice(2, 0);
        }

        Assert.Equal("gap", Look()[0]);
    }

    [Fact]
    public void A_controller_that_never_answered_is_an_error()
    {
        _sim.Line.Faults = new LineFaults { Unplugged = true };

        Assert.Throws<PodUnreachableException>(() => _watcher.Look());
    }

    [Fact]
    public void The_map_gives_roles_and_health_without_colour()
    {
        Format();
        _sim.Enclosure.Kill(4);
        Look();

        string screen = string.Join('\n', Draw(_watcher.Latest!, 80, 24));

        Assert.Contains("degraded", screen);
        Assert.Matches(" 0 data .* 3 parity +4 GONE +5 parity +6 blank", screen);
    }

    [Theory]
    [InlineData(80, 24)]
    [InlineData(120, 50)]
    [InlineData(300, 100)]
    public void All_of_253_sockets_fit_the_screen(int width, int height)
    {
        Format();
        Look();
        Snapshot shelf = _watcher.Latest! with { Sockets = [.. Enumerable.Repeat(_watcher.Latest!.Sockets[6], 253)] };

        string[] screen = Draw(shelf, width, height);

        Assert.InRange(screen.Length, 1, height);
        Assert.Equal(253, screen.Sum(line => System.Text.RegularExpressions.Regex.Count(line, "b▁|6 blank")));
        Assert.Contains(screen, line => line.StartsWith("Errors", StringComparison.Ordinal));
    }

    [Fact]
    public void No_screen_is_too_small_to_draw_on()
    {
        Format();
        Look();
        for (int size = 1; size < 30; size++)
        {
            string[] screen = Draw(_watcher.Latest!, size, size / 2);

            Assert.True(screen.Length <= size / 2 && screen.All(line => line.Length <= size));
        }
    }

    public void Dispose() => _pod.Dispose();

    private static string[] Draw(Snapshot snapshot, int width, int height) =>
        [.. new Dashboard("COM5")
            .Draw(snapshot, outage: null, width, height)
            .Select(line => string.Concat(line.Within(width).Select(run => run.Text)))];

    private void Format() => _pod.Format(new FormatPlan(SspiralLayout.Create(3, 2), [0, 1, 2, 3, 4, 5]) { Overwrite = true });

    private string[] Look() => [.. _watcher.Look(LongEnoughToNotice).Select(notice => notice.Kind)];
}
