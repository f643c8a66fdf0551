using System.Buffers.Binary;
using XorPod.Simulator.Parts;

namespace XorPod.Simulator.Chips;

/// <summary>The W25N01GV: a page buffer with ECC in front of the cells, three registers, and blocks that go bad.</summary>
internal sealed class NandModel(PartModel part, Cells cells) : ChipModel(part, cells)
{
    public const int PagesPerBlock = 64;
    public const int BlockBytes = PagesPerBlock * NandEcc.RawPageBytes;

    private const int EraseFailed = 0x04;
    private const int ProgramFailed = 0x08;
    private const int BufferMode = 0x08;
    private const int EccEnabled = 0x10;
    private const int OtpMode = 0x40;
    private const int LoadMicroseconds = 50;
    private const int ResetMicroseconds = 5;

    private byte[] _buffer = new byte[NandEcc.RawPageBytes];
    private byte[] _nextPageOfBlock = new byte[part.RawBytes / BlockBytes];
    private int _protection;
    private int _configuration;
    private int _failures;
    private int _ecc;

    private int Protection => Faults.WriteProtected ? 0xFD : _protection;

    /// <summary>Writes the maker's mark into a block of a new chip. The block must also be among its faults' bad blocks.</summary>
    public static void MarkBad(Cells cells, int block)
    {
        cells.Write(block * BlockBytes, [0]);
        cells.Write((block * BlockBytes) + NandEcc.DataBytes, [0]);
    }

    public override ChipModel Copy()
    {
        var twin = (NandModel)base.Copy();
        twin._buffer = [.. _buffer];
        twin._nextPageOfBlock = [.. _nextPageOfBlock];
        return twin;
    }

    protected override void ForgetVolatileState()
    {
        base.ForgetVolatileState();
        (_protection, _failures, _ecc) = (0x7C, 0, 0);
        _configuration = Part.StartsInContinuousRead ? EccEnabled : EccEnabled | BufferMode;
    }

    protected override BusUse Answer(ReadOnlySpan<byte> sent, Span<byte> received)
    {
        switch (sent[0])
        {
            case 0x05 or 0x0F when sent.Length > 2:
                Reply(received, 2, Register(sent[1]));
                return BusUse.Status;
            case 0x9F:
                ReplyWithId(received, 2);
                return BusUse.Other;
            case 0xFF:
                Disturbed |= IsBusy;
                Abort();
                (WriteEnabled, _failures, _ecc) = (false, 0, 0);
                _configuration &= ~OtpMode;
                StayBusy(ResetMicroseconds);
                return BusUse.Other;
            case 0x02 or 0x03 or 0x10 or 0x13 or 0x84 or 0xD8 when IsBusy:
                BreakRule($"command {sent[0]:X2} to a busy chip");
                return BusUse.Other;
            default:
                return IsBusy ? BusUse.Other : Command(sent, received);
        }
    }

    private int Register(int address) => address switch
    {
        0xA0 => Protection,
        0xB0 => _configuration,
        0xC0 => IsBusy ? 1 : _ecc | _failures | (WriteEnabled ? 2 : 0),
        _ => 0xFF,
    };

    private BusUse Command(ReadOnlySpan<byte> sent, Span<byte> received)
    {
        switch (sent[0])
        {
            case 0x06 or 0x04:
                WriteEnabled = sent[0] == 0x06;
                break;
            case 0x01 or 0x1F when sent.Length == 3:
                _protection = sent[1] == 0xA0 ? sent[2] : _protection;
                _configuration = sent[1] == 0xB0 ? sent[2] : _configuration;
                break;
            case 0x03 when sent.Length > 4:
                int column = (_configuration & BufferMode) != 0 ? ColumnIn(sent) : 0;
                Reply(received, 4, _buffer.AsSpan(column));
                return BusUse.Data;
            case 0x02 or 0x84 when sent.Length > 3 && MayWrite():
                _buffer.AsSpan(0, sent[0] == 0x02 ? _buffer.Length : 0).Fill(Cells.Blank);
                Reply(_buffer, ColumnIn(sent), sent[3..]);
                return BusUse.Data;
            case 0x13 when sent.Length == 4:
                Load(PageIn(sent));
                break;
            case 0x10 when sent.Length == 4 && MayWrite():
                Program(PageIn(sent));
                break;
            case 0xD8 when sent.Length == 4 && MayWrite():
                Erase(PageIn(sent) / PagesPerBlock);
                break;
        }

        return BusUse.Other;
    }

    private static int ColumnIn(ReadOnlySpan<byte> sent) => Math.Min(BinaryPrimitives.ReadUInt16BigEndian(sent[1..]) & 0xFFF, NandEcc.RawPageBytes);

    private int PageIn(ReadOnlySpan<byte> sent)
    {
        int page = BinaryPrimitives.ReadUInt16BigEndian(sent[2..]);
        int pages = Part.RawBytes / NandEcc.RawPageBytes;
        if (page >= pages)
        {
            BreakRule($"page {page} beyond the chip");
        }

        return page % pages;
    }

    private void Load(int page)
    {
        (WriteEnabled, _ecc) = (false, 0);
        StayBusy(LoadMicroseconds);
        if ((_configuration & OtpMode) == 0)
        {
            ReadCells(page * NandEcc.RawPageBytes, _buffer);
            _ecc = (_configuration & EccEnabled) != 0 ? NandEcc.Correct(_buffer) : 0;
            return;
        }

        _buffer.AsSpan().Clear();
        "ONFI"u8.CopyTo(_buffer);
        BinaryPrimitives.WriteInt32LittleEndian(_buffer.AsSpan(96), _nextPageOfBlock.Length);
    }

    private void Program(int page)
    {
        (int block, int pageInBlock) = Math.DivRem(page, PagesPerBlock);
        if (!Accepts(block, ProgramFailed))
        {
            return;
        }

        if (pageInBlock < _nextPageOfBlock[block])
        {
            BreakRule($"page {page} programmed again or out of order");
        }

        _nextPageOfBlock[block] = (byte)(pageInBlock + 1);
        if ((_configuration & EccEnabled) != 0)
        {
            NandEcc.Seal(_buffer);
        }

        GoBadUnless(BeginWrite(OperationKind.Program, page * NandEcc.RawPageBytes, _buffer), block, ProgramFailed);
    }

    private void Erase(int block)
    {
        if (Accepts(block, EraseFailed))
        {
            _nextPageOfBlock[block] = 0;
            GoBadUnless(BeginErase(block * BlockBytes, BlockBytes, Part.Erases[0].Microseconds), block, EraseFailed);
            return;
        }

        // The erase of a block that was shipped bad fails, yet it destroys the mark.
        Span<byte> mark = stackalloc byte[1];
        Array.Raw.Read((block * BlockBytes) + NandEcc.DataBytes, mark);
        if (mark[0] == 0 && (Protection & 0x78) == 0)
        {
            BreakRule($"an erase of block {block}, which is marked bad");
            Array.Raw.Erase(block * BlockBytes, NandEcc.RawPageBytes);
        }
    }

    private bool Accepts(int block, int failureBit)
    {
        bool isProtected = (Protection & 0x78) != 0;
        if (isProtected || (_configuration & OtpMode) != 0)
        {
            BreakRule(isProtected ? "a write to a protected block" : "a write to the one-time programmable pages");
        }

        WriteEnabled = false;
        _failures = isProtected || Faults.BadBlocks?.Contains(block) == true ? failureBit : 0;
        return _failures == 0;
    }

    private void GoBadUnless(bool sound, int block, int failureBit)
    {
        if (!sound)
        {
            _failures = failureBit;
            Faults = Faults with { BadBlocks = [.. Faults.BadBlocks ?? [], block] };
        }
    }
}
