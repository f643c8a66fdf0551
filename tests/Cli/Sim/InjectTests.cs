using XorPod.Simulator.Faults;
using XorPod.Simulator.Folder;

namespace XorPod.Cli.Tests.Sim;

public class InjectTests
{
    [Fact]
    public void Killed_chips_come_back_or_are_replaced()
    {
        using SimFolder pod = new SimFolder().Filled();

        pod.Inject("kill 1,2 7-7").Succeeded();
        Assert.Equal([0, 3, 4, 5, 6, 8, 9], pod.OfChips("probe", "socket"));
        pod.Inject("revive 1").Succeeded();
        pod.Inject("replace 2 7").Succeeded();
        pod.Inject("swap 0 12").Succeeded();
        pod.Inject("swap 3 4").Succeeded();
        pod.On("rebuild").Succeeded();
        pod.Inject("clone 5 0").Succeeded();

        Assert.Equal(File.ReadAllBytes(pod.Chip(5)), File.ReadAllBytes(pod.Chip(0)));
        Assert.Equal("healthy", pod.State);
        pod.AssertDataIsWhole();
    }

    [Theory]
    [InlineData("age", 80_000, 3)]
    [InlineData("age --wear 30", 30_000, 2)]
    [InlineData("age --uncounted", 0, 2)]
    public void Age_adds_to_the_counts_unless_told_not_to(string line, int erases, int tolerance)
    {
        using SimFolder pod = new SimFolder().Filled(tolerance: 2);

        pod.Inject(line).Succeeded();
        Run.Tool("sim", "run", pod.Folder).Succeeded();

        Assert.All(pod.OfChips("status", "maxEraseCount"), count => Assert.InRange(count, erases, erases + 3));
        Assert.Equal(tolerance, pod.On("status --json").Json.GetProperty("tolerance").GetInt32());
    }

    [Fact]
    public void Rot_follows_its_seed_and_a_scrub_charges_it_to_the_chip()
    {
        using SimFolder pod = new SimFolder().Filled();
        pod.Inject("clone 4 20").Succeeded();

        pod.Inject("rot 4 --bits 30 --seed 5").Succeeded();
        Assert.NotEqual(File.ReadAllBytes(pod.Chip(4)), File.ReadAllBytes(pod.Chip(20)));
        pod.Inject("rot 20 --bits 30 --seed 5").Succeeded();
        Assert.Equal(File.ReadAllBytes(pod.Chip(4)), File.ReadAllBytes(pod.Chip(20)));

        pod.Inject("kill 20").Succeeded();
        pod.On("scrub").Succeeded();
        Assert.Equal([4], pod.OfChips("status", "errors").Index().Where(chip => chip.Item > 0).Select(chip => chip.Index));
    }

    [Fact]
    public void Lasting_faults_add_up_and_are_there_in_later_runs_until_healed()
    {
        using var pod = new SimFolder("--chips 3 --chip-size 512KiB --part nand");
        ChipFaults[] Faults()
        {
            using var folder = EnclosureFolder.Open(pod.Folder);
            return [.. folder.Enclosure.Chips.Select(chip => chip.Faults)];
        }

        string[] lines =
        [
            "fake-capacity 0 --real-size 128KiB --wrap", "fake-capacity 1", "flaky 1 --kind program read --rate 0.05",
            "erase-size 1 --factor 0.5",
            "slow 1", "stuck-busy 1", "write-protect 1", "stuck-bits 2 --bits 4", "bad-blocks 2 --blocks 3 --factory",
        ];
        Array.ForEach(lines, line => pod.Inject(line).Succeeded());

        ChipFaults[] faults = Faults();
        Assert.Equal(new ChipFaults { WrapBytes = 64 * 2112 }, faults[0]);
        Assert.Equal(
            new ChipFaults
            {
                RealBytes = 128 * 2112,
                ProgramFailureRate = 0.05,
                ReadGlitchRate = 0.05,
                EraseScale = 0.5,
                Slowness = 3,
                AlwaysBusy = true,
                WriteProtected = true,
            },
            faults[1]);
        Assert.Equal(4, faults[2].StuckBits.Distinct().Count());
        Assert.Equal([1, 2, 3], faults[2].BadBlocks.Order());
        Assert.Equal([0, 2], pod.OfChips("probe", "socket"));

        pod.Inject("heal").Succeeded();
        Assert.All(Faults(), healed => Assert.Equal(ChipFaults.None, healed));
    }

    [Fact]
    public void A_planned_power_cut_ends_one_command_and_loses_nothing_flushed()
    {
        using SimFolder pod = new SimFolder().Filled();
        pod.Inject("power-cut --at 300").Succeeded();

        Run cut = pod.Write("1MiB");

        Assert.Equal((5, true), (cut.ExitCode, cut.Error.Contains("power was cut")));
        pod.Write("1MiB").Succeeded();
        pod.AssertDataIsWhole();
    }

    [Fact]
    public void Faults_of_the_wiring_last_until_it_is_mended()
    {
        using var pod = new SimFolder();

        pod.Inject("wiring --miso ones").Succeeded();
        Assert.Empty(pod.OfChips("probe", "socket"));
        pod.Inject("wiring").Succeeded();
        Assert.Equal(10, pod.OfChips("probe", "socket").Length);
    }

    [Theory]
    [InlineData("kill 3 15", "no chip in socket 15")]
    [InlineData("kill 300", "not a socket")]
    [InlineData("kill 5-2", "not a socket")]
    [InlineData("revive 3", "No chip was killed")]
    [InlineData("swap 3 3", "two different")]
    [InlineData("replace 3 --part tape", "no part")]
    [InlineData("age --wear NaN", "from 0 to 400")]
    [InlineData("flaky 3 --rate 2", "from 0 to 1")]
    [InlineData("fake-capacity 3 --real-size 2MiB", "less than the chip's")]
    [InlineData("bad-blocks 3", "Only NAND")]
    public void A_bad_request_changes_nothing(string line, string message)
    {
        using var pod = new SimFolder("--chips 6 --chip-size 64KiB");
        string[] Contents() =>
            [.. Directory.GetFileSystemEntries(pod.Folder).Order(), File.ReadAllText(Path.Combine(pod.Folder, "enclosure.json"))];
        string[] before = Contents();

        Run run = pod.Inject(line);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(message, run.Error);
        Assert.Equal(before, Contents());
    }
}
