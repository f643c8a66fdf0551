using XorPod.Core.Chips;
using XorPod.Simulator;
using XorPod.Simulator.Chips;
using XorPod.Simulator.Parts;

namespace XorPod.Board.Tests;

public class NandTests
{
    public static TheoryData<string> Parts => [.. NandCatalog.Parts.Select(entry => entry.Name)];

    // From Linux's tables in drivers/mtd/nand/spi.
    [Theory]
    [InlineData("W25N01GV", 0xEFAA21, 128, 2048, 1)]
    [InlineData("W25M02GV", 0xEFAB21, 256, 2048, 1)]
    [InlineData("W25N01KV", 0xEFAE21, 128, 2048, 4)]
    [InlineData("W25N02KV", 0xEFAA22, 256, 2048, 8)]
    [InlineData("W25N04KV", 0xEFAA23, 512, 2048, 8)]
    [InlineData("GD5F1GQ4UE", 0xC8D100, 128, 2048, 8)]
    [InlineData("GD5F2GQ4UE", 0xC8D200, 256, 2048, 8)]
    [InlineData("GD5F1GQ4UF", 0xC8B148, 128, 2048, 8)]
    [InlineData("GD5F4GQ4UC", 0xC8B468, 512, 4096, 8)]
    [InlineData("GD5F1GQ5UE", 0xC85100, 128, 2048, 4)]
    [InlineData("GD5F2GQ5UE", 0xC85200, 256, 2048, 4)]
    [InlineData("GD5F4GQ6UE", 0xC85500, 512, 2048, 4)]
    [InlineData("GD5F1GM7UE", 0xC89100, 128, 2048, 8)]
    [InlineData("GD5F2GM7UE", 0xC89200, 256, 2048, 8)]
    [InlineData("GD5F4GM8UE", 0xC89500, 512, 2048, 8)]
    [InlineData("MX35LF1GE4AB", 0xC21200, 128, 2048, 4)]
    [InlineData("MX35LF2GE4AB", 0xC22200, 256, 2048, 4)]
    [InlineData("MX35LF2GE4AD", 0xC22603, 256, 2048, 8)]
    [InlineData("MX35LF4GE4AD", 0xC23703, 512, 4096, 8)]
    [InlineData("MT29F1G01ABAFD", 0x2C1400, 128, 2048, 8)]
    [InlineData("MT29F2G01ABAGD", 0x2C2400, 256, 2048, 8)]
    [InlineData("MT29F4G01ADAGD", 0x2C3600, 512, 2048, 8)]
    [InlineData("MT29F4G01ABAFD", 0x2C3400, 512, 4096, 8)]
    [InlineData("MT29F8G01ADAFD", 0x2C4600, 1024, 4096, 8)]
    public void A_part_has_its_geometry_and_mends_as_many_bits_as_its_maker_says(string name, int id, int mib, int dataBytes, int eccBits)
    {
        var enclosure = SimulatedEnclosure.Of(1, part: name);
        var work = new ChipWork(enclosure.Boot());
        ChipPart part = work.Part;
        Assert.Equal((name, id, dataBytes / 128 * 129), (part.Name, part.JedecId, part.PageBytes));
        Assert.Equal(((long)mib << 20) / dataBytes, part.SizeBytes / part.PageBytes);

        byte[] page = ChipWork.Pattern(part.PageBytes);
        work.Program(0, page);
        Assert.Equal(ChipResult.Done, work.TryRead(0));
        for (int bits = 1; bits <= eccBits; bits++)
        {
            enclosure.FlipBits(0, dataBytes - (60 * bits), 0x10);
            Assert.Equal(ChipResult.Corrected, work.TryRead(0));
            Assert.Equal(page, work.Read(0, page.Length));
        }

        enclosure.FlipBits(0, dataBytes - 1, 0x01);
        Assert.Equal(ChipResult.Failed, work.TryRead(0));
    }

    [Theory]
    [MemberData(nameof(Parts))]
    public void Each_block_lies_in_its_own_place_whatever_its_plane_and_die(string name)
    {
        SimulatedEnclosure enclosure = SmallParts.One(name);
        NandPart nand = enclosure[0].Part.Nand;
        var work = new ChipWork(enclosure.Boot());
        byte[][] pages = [.. Enumerable.Range(0, nand.Blocks).Select(block => ChipWork.Pattern(2 * work.Part.PageBytes, block))];

        Assert.All(pages, (two, block) => Assert.Equal(ChipResult.Done, work.Program(block * work.Part.EraseBytes, two)));

        byte[] raw = enclosure.Dump(0);
        Assert.All(pages, (two, block) =>
        {
            Assert.Equal(two[..nand.DataBytes], raw[(block * nand.RawBlockBytes)..][..nand.DataBytes]);
            Assert.False(work.Chip.IsMarkedBad(block * work.Part.EraseBytes));
            foreach (int start in (int[])[1, nand.DataBytes - 1, nand.DataBytes, nand.DataBytes + 7, work.Part.PageBytes - 1])
            {
                Assert.Equal(two[start..][..2060], work.Read((block * work.Part.EraseBytes) + start, 2060));
            }
        });
    }

    [Theory]
    [MemberData(nameof(Parts))]
    public void Every_spare_byte_in_use_is_covered_by_the_ECC(string name)
    {
        SimulatedEnclosure enclosure = SmallParts.One(name);
        NandPart nand = enclosure[0].Part.Nand;
        var work = new ChipWork(enclosure.Boot());
        byte[] page = ChipWork.Pattern(work.Part.PageBytes);
        work.Program(0, page);

        for (int address = nand.DataBytes; address < nand.RawPageBytes; address++)
        {
            enclosure.FlipBits(0, address, 0x04);
            Assert.Equal(page[nand.DataBytes..], work.Read(nand.DataBytes, page.Length - nand.DataBytes));
            enclosure.FlipBits(0, address, 0x04);
        }
    }

    [Theory]
    [MemberData(nameof(Parts))]
    public void The_makers_mark_is_found_and_the_ECC_works_afterwards(string name)
    {
        SimulatedEnclosure enclosure = SmallParts.One(name);
        enclosure.MarkFactoryBad(0, 3);
        var work = new ChipWork(enclosure.Boot());

        Assert.Equal([3], Enumerable.Range(0, 4).Where(block => work.Chip.IsMarkedBad(block * work.Part.EraseBytes)));

        work.Program(2 * work.Part.EraseBytes, ChipWork.Pattern(work.Part.PageBytes));
        enclosure.FlipBits(0, 2 * enclosure[0].Part.Nand.RawBlockBytes, 0x01);
        Assert.Equal(ChipResult.Corrected, work.TryRead(2 * work.Part.EraseBytes));
    }

    [Theory]
    [MemberData(nameof(Parts))]
    public void A_brown_out_is_noticed_and_changes_no_block(string name)
    {
        SimulatedEnclosure enclosure = SmallParts.One(name);
        SimulatedBoard board = enclosure.Boot();
        var work = new ChipWork(board);
        byte[] page = ChipWork.Pattern(work.Part.PageBytes);
        int[] blocks = [work.Part.EraseBytes, 3 * work.Part.EraseBytes];
        Array.ForEach(blocks, block => work.Program(block, page));

        enclosure[0].Vanish(TimeSpan.Zero);

        Assert.Equal(ChipResult.Failed, work.Erase(blocks[1], work.Part.EraseBytes));
        Assert.False(work.Chip.Responds());
        Assert.All(blocks, block => Assert.Equal(page, new ChipWork(board).Read(block, page.Length)));
    }

    [Theory]
    [InlineData("w25n02kv", 0x00)]
    [InlineData("gd5f1gq5ue", 0xFF)]
    [InlineData("mx35lf1ge4ab", 0xFF)]
    [InlineData("mt29f1g01abafd", 0xFF)]
    public void Only_Winbond_answers_the_status_opcode_of_NOR_yet_the_boot_finds_them_all(string name, byte answer)
    {
        SimulatedEnclosure enclosure = SmallParts.One(name);
        using var bench = new Bench(enclosure, new BoardSettings());
        Assert.Equal(name, bench.Host.GetSockets()[0].Part.Name, ignoreCase: true);

        enclosure.Clock.Advance(TimeSpan.FromMilliseconds(1));
        byte[] received = [0xFF, 0xFF, 0xFF];
        enclosure[0].Transfer([0x05, 0xC0, 0x00], received);
        Assert.Equal(answer, received[2]);
    }

    [Theory]
    [InlineData("C21403", false, "MX35LF1G24AD has no ECC of its own")]
    [InlineData("C23503", false, "MX35LF4G24AD has no ECC of its own")]
    [InlineData("EFBA22", false, "NAND EFBA22 is a 1.8 V part by Winbond")]
    [InlineData("2C25", false, "is a 1.8 V part by Micron")]
    [InlineData("C8A468", true, "NAND C8A468 is a 1.8 V part by GigaDevice")]
    [InlineData("C8B248", true, "NAND C8B248 is not a known part")]
    [InlineData("C8517F", false, "NAND C8517F is not a known part")]
    [InlineData("98C2", false, "is not a known part")]
    [InlineData("EFAA24", false, "NAND EFAA24 is not a known part")]
    public void A_part_that_cannot_be_driven_safely_is_refused_by_name(string id, bool sendsIdAtOnce, string reason)
    {
        PartModel like = SmallParts.Get(sendsIdAtOnce ? "gd5f1gq4uf" : "gd5f1gq5ue", 0);
        var enclosure = new SimulatedEnclosure([like with { Nand = like.Nand with { Id = Convert.FromHexString(id) } }]);
        SimulatedBoard board = enclosure.Boot();

        Assert.Null(board.Sockets.Probe(0));
        Assert.Contains(reason, board.Sockets.Refusal(0));
        Assert.Equal(0, enclosure.Operations);
    }

    [Theory]
    [InlineData(4, 7)]
    [InlineData(8, 13)]
    public void The_models_code_mends_any_bits_up_to_its_strength_and_seldom_mistakes_more(int strength, int checkBytes)
    {
        var random = new Random(strength);
        var code = new BchCode(strength);
        int mistaken = 0;
        for (int trial = 0; trial < 200; trial++)
        {
            byte[] word = [.. trial % 10 == 0 ? ChipWork.Blank(524) : ChipWork.Pattern(524, trial), .. new byte[checkBytes]];
            code.Seal(word.AsSpan(0, 524), word.AsSpan(524));
            byte[] read = [.. word];
            int wrongBits = trial % (strength + 3);
            HashSet<int> bits = [];
            while (bits.Count < wrongBits)
            {
                bits.Add(random.Next((8 * 524) + (13 * strength)));
            }

            bits.ToList().ForEach(bit => read[bit / 8] ^= (byte)(0x80 >> (bit % 8)));
            int mended = code.Correct(read.AsSpan(0, 524), read.AsSpan(524));
            Assert.True(wrongBits > strength || (mended == wrongBits && read.SequenceEqual(word)));
            mistaken += wrongBits > strength && mended != ISectorCode.Uncorrectable ? 1 : 0;
        }

        Assert.InRange(mistaken, 0, 2);
    }
}
