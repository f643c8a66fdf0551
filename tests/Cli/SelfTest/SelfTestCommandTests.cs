using System.Text.Json;
using XorPod.Cli.Tests.Commands;

namespace XorPod.Cli.Tests.SelfTest;

public class SelfTestCommandTests
{
    [Theory]
    [InlineData("reference", 24, false)]
    [InlineData("breadboard", 8, true)]
    [InlineData("select-pins", 6, true)]
    public void A_sound_board_passes_with_its_array_untouched(string wiring, int sockets, bool skipsPower)
    {
        using PodFolder pod = NewPod(wiring);
        pod.Format("--layout", "sspiral:3,2");
        byte[] data = pod.Store(100_000);
        string before = pod.Digest();

        JsonElement report = pod.Tool("selftest", "--expect", "6", "--json").Succeeded().Json;

        Assert.All(report.Items("checks"), check => Assert.True(check.GetProperty("passed").GetBoolean(), check.Text("detail")));
        Assert.Equal(skipsPower, report.Items("checks").Single(check => check.Text("name") == "power").GetProperty("skipped").GetBoolean());
        Assert.Equal(before, pod.Digest());
        Assert.Equal(sockets, pod.Tool("probe", "--json").Json.Number("sockets"));
        pod.AssertHolds(data);
    }

    [Theory]
    [InlineData("reference", "--miso zeros", "miso: FAILED   MISO (GPIO 13)")]
    [InlineData("reference", "--open-address 0", "a0: FAILED   A0 (GPIO 4)")]
    [InlineData("reference", "--stuck-high 21", "power: FAILED   The power switch (GPIO 21)")]
    [InlineData("breadboard", "--fastest-clock 5000000", "clock: FAILED   Reads are clean at 5 MHz")]
    [InlineData("breadboard", "--noisy-clock 10000000", "clock: FAILED   Reads are clean at 10 MHz")]
    [InlineData("select-pins", "--bridge 1 4", "doubles: FAILED   One chip answers at sockets 1, 4 (GPIO 5, 15)")]
    [InlineData("select-pins", "--stuck-low 6", "cs2: FAILED   The select of socket 2 (GPIO 6)")]
    public void A_fault_is_named_and_exits_with_3_until_it_is_mended(string wiring, string fault, string line)
    {
        using PodFolder pod = NewPod(wiring);
        pod.Inject(["wiring", .. fault.Split(' ')]);

        Run run = pod.Tool("selftest");

        Assert.Contains(line, run.Output);
        Assert.Equal(3, run.ExitCode);
        pod.Inject("wiring");
        Assert.Contains("No check failed.", pod.Tool("selftest").Succeeded().Output);
    }

    [Theory]
    [InlineData("select-pins", "wiring --open-address 1", "no such address line")]
    [InlineData("breadboard", "wiring --open-address 3", "no such address line")]
    [InlineData("breadboard", "wiring --stuck-low 21", "GPIO 4, 5, 6, 10, 11, 12")]
    [InlineData("reference", "wiring --stuck-low 4 --stuck-high 4", "different outputs")]
    [InlineData("select-pins", "replace 16", "only sockets 0 to 15")]
    [InlineData("breadboard", "swap 1 40", "only sockets 0 to 31")]
    public void A_wire_or_socket_that_the_board_lacks_is_refused(string wiring, string fault, string words)
    {
        using PodFolder pod = NewPod(wiring);

        pod.AssertRefused(2, words, () => Run.Tool(["sim", "inject", pod.Folder, .. fault.Split(' ')]));
    }

    private static PodFolder NewPod(string wiring) => new(6, "--chip-size", "512KiB", "--wiring", wiring);
}
