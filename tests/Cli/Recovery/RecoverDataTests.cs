using XorPod.Analysis.Layouts;
using XorPod.Core;

namespace XorPod.Cli.Tests.Recovery;

public sealed class RecoverDataTests : RecoveryTest
{
    private const string Nand = "w25n01gv";

    [Theory]
    [InlineData("punctured:3", 256, "nor", new[] { 0, 7, 20 })]
    [InlineData("sspiral:3,2", 8192, "nor", new[] { 1, 4 })]
    [InlineData("sspiral:3,2", 2048, Nand, new[] { 0, 3 })]
    [InlineData("sspiral:3,2", 2048, "nor nand pcm", new[] { 0, 2 })]
    [InlineData("sspiral:3,2", 256, "fram", new[] { 2, 5 })]
    [InlineData("shared:2x3", 512, "nor", new[] { 1, 2 })]
    public void Each_kind_of_chip_comes_back_with_chips_missing(string spec, int chipKiB, string parts, int[] missing)
    {
        StoredArray array = new StoredArray(spec, chipKiB, parts.Split(' ')).Write(0, 40).Write(10, 5).Write(50, 1);
        StoredArray.Do(() => array.Pod.Trim(20, 3));
        Assert.All([20, 21, 22], block => Assert.True(array.Blocks.Remove(block)));
        array.Write(0, 0).DumpInto(Dumps, except: missing);

        Run run = RecoverAll(array);

        Assert.Equal(missing, run.Json.GetProperty("missingSockets").EnumerateArray().Select(socket => socket.GetInt32()));
        Assert.Equal(38 * Pod.BlockBytes, run.Json.GetProperty("recoveredBytes").GetInt64());
    }

    [Fact]
    public void Any_set_of_missing_chips_gives_right_bytes_or_names_them_as_lost()
    {
        StoredArray array = new StoredArray("punctured:2").Write(0, 30);
        (byte[] volume, var random, List<int> exitCodes) = (array.Image, new Random(1), []);
        for (int trial = 0; trial < 40; trial++)
        {
            int[] missing = [.. Enumerable.Range(0, 10).OrderBy(_ => random.Next()).Take(3 + trial % 4)];
            array.DumpInto(Dumps);
            Array.ForEach(missing, socket => File.Delete(PathOf($"chip{socket}")));

            Run run = Recover();

            byte[] expected = [.. volume];
            foreach (var range in run.Json.GetProperty("lostRanges").EnumerateArray())
            {
                expected.AsSpan(range.GetProperty("offsetBytes").GetInt32(), range.GetProperty("lengthBytes").GetInt32()).Clear();
            }

            Assert.True(expected.AsSpan().SequenceEqual(File.ReadAllBytes(ImagePath)));
            Assert.Equal(LayoutSpec.Parse("punctured:2").At(3).LosesData(missing) ? 4 : 0, run.ExitCode);
            exitCodes.Add(run.ExitCode);
        }

        Assert.Equal([0, 4], exitCodes.Distinct().Order());
    }

    [Fact]
    public void Dumps_taken_at_each_step_of_a_switch_are_whole()
    {
        StoredArray array = new StoredArray("punctured:2", adjust: plan => plan.Tolerance = 2).Write(0, 40);
        StoredArray.Do(() => array.Pod.SetTolerance(3));
        int steps = 0;
        for (; array.Pod.Step(); steps++)
        {
            array.DumpInto(Dumps, except: [2, 8]);
            RecoverAll(array);
        }

        Assert.InRange(steps, 5, 500);
    }

    [Fact]
    public void Without_the_block_map_no_image_is_written()
    {
        new StoredArray().Write(0, 200).DumpInto(Dumps);
        foreach (string dump in Directory.GetFiles(Dumps))
        {
            Change(dump, bytes => [.. bytes.Select((value, at) => at % 16384 < 128 ? value : (byte)0)]);
        }

        Run run = Recover();

        Assert.Equal(4, run.ExitCode);
        Assert.Contains("whole volume is lost", run.Error);
        Assert.False(File.Exists(ImagePath));
    }

    [Fact]
    public void Old_dumps_with_one_new_one_are_not_passed_off_as_current()
    {
        StoredArray array = new StoredArray().Write(0, 20);
        array.DumpInto(Dumps);
        for (int round = 0; round < 100; round++)
        {
            array.Write(round, 1);
        }

        int warned = 0;
        for (int socket = 0; socket < 21; socket += 4)
        {
            File.WriteAllBytes(PathOf("new"), array.Enclosure.Dump(socket));

            Run run = Recover();

            Assert.Equal(4, run.ExitCode);
            warned += run.Error.Contains("earlier state") ? 1 : 0;
        }

        Assert.NotEqual(0, warned);
    }

    [Theory]
    [InlineData("a", "b")]
    [InlineData("b", "a")]
    public void Of_two_sets_of_dumps_the_later_one_counts(string older, string newer)
    {
        StoredArray array = new StoredArray(chipKiB: 1024).Write(0, 12);
        array.DumpInto(Dumps, older);
        array.Write(6, 12).DumpInto(Dumps, newer, except: [0, 1, 2]);

        Assert.Equal(18, StatesOf(RecoverAll(array)).Values.Count(state => state == "duplicate"));
    }

    [Fact]
    public void Three_bad_reads_of_each_chip_make_one_good_one()
    {
        StoredArray array = new StoredArray("punctured:2").Write(0, 40);
        foreach (int read in (int[])[0, 1, 2])
        {
            array.DumpInto(Dumps, $"read{read}-");
            for (int socket = 0; socket < 10; socket++)
            {
                int goodSlot = (socket + read) % 3;
                Change($"read{read}-{socket}", bytes =>
                    [.. bytes.Select((value, at) => at % 16384 % 4128 == 2000 && at % 16384 / 4128 != goodSlot ? (byte)~value : value)]);
            }

            if (read == 0)
            {
                Assert.Equal(4, Recover().ExitCode);
            }
        }

        RecoverAll(array);
    }

    [Fact]
    public void A_NAND_dump_without_spare_areas_counts_as_a_missing_chip()
    {
        StoredArray array = new StoredArray("sspiral:3,2", 2048, [Nand]).Write(0, 20);
        array.DumpInto(Dumps);
        void Strip(int socket) => Change($"chip{socket}", bytes => [.. bytes.Chunk(2112).SelectMany(page => page[..2048])]);

        Strip(0);
        Assert.Equal("no-spare-areas", StatesOf(RecoverAll(array))["chip0"]);

        Array.ForEach([1, 2, 3, 4, 5], Strip);
        Assert.Equal(2, Recover().ExitCode);
        Assert.Contains("2,112 bytes a page", Recover().Error);
    }

    [Fact]
    public void A_block_beyond_4_GiB_lands_at_its_offset()
    {
        const int Last = (1 << 20) + 9;
        StoredArray array =
            new StoredArray("mirror:1", 16384, ["pcm"], adjust: plan => plan.SizeBlocks = Last + 2).Write(9, 1).Write(Last, 1);
        array.DumpInto(Dumps, except: 0);

        Recover().Succeeded();

        using FileStream image = File.OpenRead(ImagePath);
        Assert.Equal((Last + 2L) * Pod.BlockBytes, image.Length);
        Assert.All(array.Blocks, stored =>
        {
            var block = new byte[Pod.BlockBytes];
            image.Position = (long)stored.Key * Pod.BlockBytes;
            image.ReadExactly(block);
            Assert.Equal(stored.Value, block);
        });
    }
}
