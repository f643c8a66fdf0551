using System;
using XorPod.Core.Chips;
using XorPod.Core.Chips.Drivers;

namespace XorPod.OnDevice;

/// <summary>Takes the drivers that RAM chips do not reach through the interpreter. The simulator's tests check their rules.</summary>
[TestClass]
public static class ChipTests
{
    private const int ChipBytes = 1 << 20;

    [TestMethod]
    public static void A_NAND_page_of_4_KiB_comes_back_whole()
    {
        IChip chip = Sockets(new OnePageBus([0xFF, 0x2C, 0x46])).Probe(0)!;
        var page = new byte[chip.Part.PageBytes];
        page[0] = page[4095] = page[4096] = page[4127] = 0x5A;
        var read = new byte[page.Length];

        chip.StartProgram(chip.Part.SizeBytes - page.Length, page, 0, page.Length);
        Assert.IsTrue(chip.Read(chip.Part.SizeBytes - page.Length, read, 0, read.Length) == ChipResult.Done);

        var checksum = new Board.NativeChecksum();
        Assert.IsTrue(checksum.Crc32(page, 0, page.Length) == checksum.Crc32(read, 0, read.Length));
        Assert.AreEqual(4096 * 64 * 4128, chip.Part.SizeBytes);
        Assert.IsFalse(chip.IsMarkedBad(0));
    }

    [TestMethod]
    public static void Parts_are_named_and_refused_by_their_ids()
    {
        IChip fram = Sockets(new OnePageBus([0x03, 0x30, 0xC2, 0x7F, 0x7F, 0x7F, 0x7F, 0x7F, 0x7F])).Probe(0)!;
        Assert.AreEqual(2 << 20, fram.Part.SizeBytes);

        ChipSockets sockets = Sockets(new OnePageBus([0xFF, 0xC2, 0xA6, 0x03]));
        Assert.IsTrue(sockets.Probe(0) == null);
        Assert.IsTrue(sockets.Refusal(0) == "NAND C2A603 is a 1.8 V part by Macronix, which 3.3 V can destroy");
    }

    [TestMethod]
    public static void An_uneven_part_whose_table_understates_its_size_is_proven()
    {
        var board = new RamBoard(1, ChipBytes);
        IChip chip = Sockets(new TableBus(board.Bus)).Probe(0)!;

        Assert.AreEqual(ChipBytes, chip.Part.SizeBytes);
        Assert.AreEqual(ChipBytes / 2, chip.Part.TableSizeBytes);
        Assert.AreEqual(64 << 10, chip.Part.EraseBytes);
        Assert.AreEqual(64 << 10, chip.StartErase(ChipBytes / 2, 64 << 10));
        Assert.IsTrue(chip.Poll() == ChipResult.Done);
        Assert.IsTrue(new SizeProof(chip, board, new Board.NativeChecksum(), null).Holds());
    }

    private static ChipSockets Sockets(IChipBus bus) => new(bus, new RamBoard(0, ChipBytes), 1, new ChipSettings());

    /// <summary>A chip that is always idle, and has one NAND page buffer.</summary>
    private sealed class OnePageBus(byte[] id) : IChipBus
    {
        private readonly byte[] _page = new byte[NandLayout.LargestRawPageBytes + 4];

        public void Send(int socket, byte[] sent, int count)
        {
            if (sent[0] == Opcode.Program)
            {
                Array.Copy(sent, 3, _page, 0, count - 3);
            }
        }

        public void Exchange(int socket, byte[] sent, byte[] received, int count)
        {
            Array.Clear(received, 0, count);
            if (sent[0] == Opcode.ReadId)
            {
                Array.Copy(id, 0, received, 1, id.Length);
            }
            else if (sent[0] == Opcode.Read)
            {
                Array.Copy(_page, (sent[1] << 8) | sent[2], received, 4, count - 4);
            }
        }
    }

    /// <summary>Gives a RAM chip an SFDP table of 512 KiB, with a sector map that has 32 KiB of small sectors at the end.</summary>
    private sealed class TableBus : IChipBus
    {
        private readonly RamBus _bus;
        private readonly byte[] _table = new byte[256];

        public TableBus(RamBus bus)
        {
            _bus = bus;
            uint[] dwords =
            [
                0x50444653, 0xFF010100, 0x09010000, 0xFF000018, 0x03010081, 0xFF00003C,
                0xFF8020E7, 0x003FFFFF, 0, 0, 0, 0, 0, 0xD810200C, 0,
                0xFF0100FF, 0x000F7FF2, 0x00007FF1,
            ];
            for (int index = 0; index < dwords.Length; index++)
            {
                Array.Copy(BitConverter.GetBytes(dwords[index]), 0, _table, 4 * index, 4);
            }
        }

        public void Send(int socket, byte[] sent, int count) => _bus.Send(socket, sent, count);

        public void Exchange(int socket, byte[] sent, byte[] received, int count)
        {
            _bus.Exchange(socket, sent, received, count);
            if (sent[0] == Opcode.ReadSfdp)
            {
                Array.Copy(_table, sent[3], received, 5, count - 5);
            }
        }
    }
}
