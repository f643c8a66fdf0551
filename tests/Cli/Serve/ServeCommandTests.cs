using System.Net;
using System.Net.Sockets;
using System.Text;
using XorPod.Cli.Serve;
using XorPod.Client;
using XorPod.Client.Serving;
using XorPod.Core;
using XorPod.Core.Layouts;
using XorPod.Simulator;

namespace XorPod.Cli.Tests.Serve;

public class ServeCommandTests
{
    [Theory]
    [InlineData("7", "127.0.0.1:7", false)]
    [InlineData("localhost:7", "127.0.0.1:7", false)]
    [InlineData("[::1]:7", "[::1]:7", false)]
    [InlineData("0.0.0.0:7", "0.0.0.0:7", true)]
    [InlineData("[::]:7", "[::]:7", true)]
    [InlineData("192.0.2.1:7", "192.0.2.1:7", true)]
    public void An_address_is_loopback_unless_given_and_any_other_is_warned_of(string text, string expected, bool warns)
    {
        var option = new AddressOption("--nbd", "Serves.", 1, "read");

        IPEndPoint address = option.Parse(text);

        Assert.Equal((expected, warns), ($"{address}", option.WarningFor(address)?.Contains("does not authenticate") == true));
    }

    [Theory]
    [InlineData("", "Say what to serve")]
    [InlineData("--nbd 65536", "--nbd takes a port")]
    [InlineData("--nbd :7", "--nbd takes a port")]
    [InlineData("--nbd 0:7", "--nbd takes a port")]
    [InlineData("--control 127.0.0.1", "--control takes a port")]
    [InlineData("--metrics ::1", "--metrics takes a port")]
    [InlineData("--nbd --wait 60", "A bare number is hours")]
    public void Bad_usage_is_refused_before_the_device_is_opened(string options, string message)
    {
        var run = Run.Tool(["serve", "-d", "sim:absent", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(message, run.Error);
    }

    [Fact]
    public void Blank_chips_and_a_port_that_is_taken_are_refused_and_leave_the_enclosure_free()
    {
        using var folder = new ScratchFolder();
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        string device = $"sim:{folder.PathOf("pod")}";
        Run.Tool("sim", "create", folder.PathOf("pod"), "--chips", "4", "--chip-size", "256KiB").Succeeded();

        var blank = Run.Tool("serve", "-d", device, "--nbd", "0");
        var busy = Run.Tool("serve", "-d", device, "--control", "0", "--metrics", $"{taken.LocalEndpoint}");

        Assert.Equal((1, 1), (blank.ExitCode, busy.ExitCode));
        Assert.Contains("xorpod format", blank.Error);
        Assert.Contains($"--metrics cannot listen on {taken.LocalEndpoint}", busy.Error);
        Run.Tool("status", "-d", device).Succeeded();
    }

    [Fact]
    public async Task The_metrics_follow_the_array_and_show_nothing_stale()
    {
        var sim = new SimulatedController(SimulatedEnclosure.Of(10, 256 << 10));
        using var pod = new PodClient(sim.Connect());
        using var shared = new SharedPod(pod, TimeSpan.Zero, _ => { });
        var page = new MetricsPage(shared);
        async Task<string[]> ScrapeAsync() =>
            [.. Encoding.UTF8.GetString(await page.RenderAsync()).Split('\n').Where(line => line is ['x', ..])];

        Assert.DoesNotContain(await ScrapeAsync(), line => line.StartsWith("xorpod_safe_failures", StringComparison.Ordinal));

        pod.Format(new FormatPlan(PuncturedLayout.Create(2), [.. Enumerable.Range(0, 10)]));
        pod.Write(0, Enumerable.Repeat((byte)1, 8192).ToArray());
        pod.Flush();
        sim.Enclosure.Kill(4);
        sim.Run(TimeSpan.FromSeconds(15));
        string[] expected =
        [
            "xorpod_up 1", "xorpod_state{state=\"degraded\"} 1", "xorpod_state{state=\"healthy\"} 0", "xorpod_tolerance 3",
            "xorpod_safe_failures 2", "xorpod_used_bytes 8192", "xorpod_chip_state{socket=\"4\",state=\"missing\"} 1",
            "xorpod_chip_errors_total{socket=\"0\",kind=\"read\"} 0", "xorpod_failures_total 1", "xorpod_spares 0", "xorpod_writable 1",
        ];
        Assert.Empty(expected.Except(await ScrapeAsync()));

        Assert.Equal(["xorpod_problem{kind=\"chip-missing\"} 1"], (await ScrapeAsync()).Where(IsListedProblem));

        sim.Line.Faults = new() { Unplugged = true };
        Assert.Equal(["xorpod_up 0", "xorpod_restarts_total 0", "xorpod_nbd_clients 0"], await ScrapeAsync());
    }

    [Theory]
    [InlineData(0, "unformatted", "unformatted")]
    [InlineData(4, "lost", "no-chips")]
    public async Task The_metrics_tell_silent_chips_from_blank_ones(int dead, string state, string problem)
    {
        var enclosure = SimulatedEnclosure.Of(4, 256 << 10);
        Array.ForEach([.. Enumerable.Range(0, dead)], enclosure.Kill);
        using var pod = new PodClient(new SimulatedController(enclosure).Connect());
        using var shared = new SharedPod(pod, TimeSpan.Zero, _ => { });

        string[] page = Encoding.UTF8.GetString(await new MetricsPage(shared).RenderAsync()).Split('\n');

        Assert.Contains($"xorpod_state{{state=\"{state}\"}} 1", page);
        Assert.Contains($"xorpod_answering_chips {4 - dead}", page);
        Assert.Equal([$"xorpod_problem{{kind=\"{problem}\"}} 1"], page.Where(IsListedProblem));
    }

    private static bool IsListedProblem(string line) => line.StartsWith("xorpod_problem", StringComparison.Ordinal) && line[^1] == '1';
}
