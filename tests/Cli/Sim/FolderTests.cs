using XorPod.Simulator;
using XorPod.Simulator.Folder;

namespace XorPod.Cli.Tests.Sim;

public class FolderTests
{
    [Fact]
    public void Files_are_chips_that_can_be_renamed_changed_deleted_and_used_without_the_manifest()
    {
        using SimFolder pod = new SimFolder().Filled();
        File.Move(pod.Chip(2), pod.Chip(40));
        File.Delete(Path.Combine(pod.Folder, "enclosure.json"));
        Assert.Equal("healthy", pod.State);

        File.Delete(pod.Chip(0));
        File.WriteAllBytes(pod.Chip(1), new byte[1 << 20]);
        Assert.Equal("degraded", pod.State);
        pod.AssertDataIsWhole();
    }

    [Theory]
    [InlineData("--chips 10 --chip-size 64MiB", "--size 1MiB", false)]
    [InlineData("--chips 33", "--layout punctured:2 --spares 0", true)]
    [InlineData("--chips 4 --part nand", "", true)]
    public void A_large_enclosure_of_a_usual_part_opens_from_its_short_files_alone(string chips, string layout, bool isUsual)
    {
        using var pod = new SimFolder(chips);
        pod.On($"format --yes {layout}".TrimEnd()).Succeeded();
        pod.Write().Succeeded();
        string manifest = Path.Combine(pod.Folder, "enclosure.json");
        string described = File.ReadAllText(manifest);
        File.Delete(manifest);

        // Chips that are taken for too small a part must come to no harm.
        Assert.Equal(isUsual, pod.On("status").ExitCode == 0);
        if (!isUsual)
        {
            File.WriteAllText(manifest, described);
        }

        Assert.Equal("healthy", pod.State);
        pod.AssertDataIsWhole();
    }

    [Fact]
    public void A_file_takes_its_part_along_where_its_length_tells()
    {
        using var pod = new SimFolder("--chips 2 --chip-size 1MiB");
        pod.Inject("replace 1 --part nand --chip-size 2MiB").Succeeded();
        File.Move(pod.Chip(1), pod.Chip(0), overwrite: true);

        Assert.Equal([2048], pod.OfChips("probe", "pageBytes"));
    }

    [Fact]
    public void Large_enclosures_take_disk_space_only_as_they_are_written()
    {
        using var small = new SimFolder("--chips 1 --chip-size 64KiB");
        Assert.Equal(Enumerable.Repeat((byte)0xFF, 64 << 10), File.ReadAllBytes(small.Chip(0)));

        using SimFolder pod = new SimFolder("--chips 10 --part w25n01gv").Filled();
        pod.AssertDataIsWhole();
        Assert.All(pod.OfChips("probe", "sizeBytes"), size => Assert.Equal(128 << 20, size));
        Assert.InRange(new FileInfo(pod.Chip(0)).Length, 1, 16 << 20);
    }

    [Fact]
    public void Cells_in_a_file_behave_like_an_array()
    {
        using var scratch = new ScratchFolder();
        FileCells.Create(scratch.PathOf("cells"), 0);
        using var cells = new FileCells(scratch.PathOf("cells"));
        byte[] model = [.. Enumerable.Repeat((byte)0xFF, 64)];
        var random = new Random(1);
        for (int step = 0; step < 3000; step++)
        {
            int address = random.Next(model.Length);
            Span<byte> range = model.AsSpan(address, random.Next(1, Math.Min(16, model.Length - address) + 1));
            byte[] read = new byte[range.Length];
            cells.Read(address, read);
            Assert.Equal(range.ToArray(), read);
            if (random.Next(2) == 0)
            {
                range.Fill(0xFF);
                cells.Erase(address, range.Length);
            }
            else
            {
                random.NextBytes(range);
                cells.Write(address, range);
            }
        }
    }

    [Fact]
    public void A_second_user_is_refused_while_files_come_and_go_under_the_first()
    {
        using SimFolder pod = new SimFolder().Filled();
        using (var folder = EnclosureFolder.Open(pod.Folder))
        {
            Assert.All(
                [pod.On("status"), pod.Inject("kill 1")],
                run => Assert.Equal((5, true), (run.ExitCode, run.Error.Contains("in use"))));
            SimulatedController controller = folder.PowerOn();
            bool Eventually(Func<bool> holds) => SpinWait.SpinUntil(() => !controller.Step() && holds(), TimeSpan.FromSeconds(30));

            File.Move(pod.Chip(3), pod.Chip(3) + ".out");
            Assert.True(Eventually(() => controller.Pod.Status().State == Core.PodState.Degraded));
            File.Move(pod.Chip(3) + ".out", pod.Chip(20));
            Assert.True(Eventually(() => controller.Pod.Status().State == Core.PodState.Healthy));
        }

        pod.AssertDataIsWhole();
    }

    [Theory]
    [InlineData("{", "is damaged")]
    [InlineData("null", "is damaged")]
    [InlineData("""{"chips":{"0":null}}""", "is damaged")]
    [InlineData("""{"chips":{"999":{"part":"p5q","sizeBytes":65536}}}""", "is damaged")]
    [InlineData("""{"chips":{"0":{"part":"tape","sizeBytes":65536}}}""", "no part 'tape'")]
    [InlineData("""{"version":2}""", "newer xorpod")]
    public void A_bad_manifest_is_named_and_left_alone(string text, string message)
    {
        using var pod = new SimFolder("--chips 1 --chip-size 64KiB");
        string manifest = Path.Combine(pod.Folder, "enclosure.json");
        File.WriteAllText(manifest, text);

        Assert.Contains(message, pod.On("probe").Error);
        Assert.Equal(text, File.ReadAllText(manifest));
    }

    [Theory]
    [InlineData("--chips 0", "from 1 to 256")]
    [InlineData("--chips 257", "from 1 to 256")]
    [InlineData("--chips 2 --part tape", "Choose from w25q128jv")]
    [InlineData("--chips 2 --chip-size 1000", "multiple of 64 KiB")]
    [InlineData("--chips 2 --heap 0", "--heap")]
    [InlineData("--chips 2 --jedec-id EF4018", "go together")]
    [InlineData("--chips 2 --sfdp none.hex --jedec-id EF40", "not a JEDEC id")]
    [InlineData("--chips 2 --sfdp none.hex --jedec-id EF4018", "no file none.hex")]
    public void Bad_options_make_no_folder(string options, string message)
    {
        using var scratch = new ScratchFolder();

        var run = Run.Tool(["sim", "create", scratch.PathOf("pod"), .. options.Split(' ')]);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(message, run.Error);
        Assert.False(Directory.Exists(scratch.PathOf("pod")));
    }

    [Fact]
    public void An_enclosure_is_never_made_over_another_nor_a_link_over_a_file()
    {
        using SimFolder pod = new SimFolder().Filled();

        Assert.Contains("already holds", Run.Tool("sim", "create", pod.Folder, "--chips", "3").Error);
        Assert.Equal(1, Run.Tool("sim", "serve", pod.Folder, "--pty", pod.Chip(0)).ExitCode);
        Assert.Equal(5, Run.Tool("status", "-d", $"sim:{pod.Folder}-absent").ExitCode);
        Assert.Equal("healthy", pod.State);
    }
}
