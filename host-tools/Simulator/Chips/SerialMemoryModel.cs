using XorPod.Simulator.Parts;

namespace XorPod.Simulator.Chips;

/// <summary>The commands that NOR, PCM and RAM parts have in common.</summary>
internal abstract class SerialMemoryModel(PartModel part, Cells cells) : ChipModel(part, cells)
{
    private const int StatusWriteMicroseconds = 10_000;
    private const int BlockProtectZero = 0x04;

    private long _awakeAt;

    /// <summary>The non-volatile bits 2 to 7 of the status register.</summary>
    public int StatusBits { get; set; }

    protected abstract int ProtectionMask { get; }

    protected virtual int WakeMicroseconds => 30;

    protected virtual bool HasBusyTime => true;

    // Which blocks each setting covers differs from part to part, so any setting covers them all.
    protected virtual bool IsProtected => (StatusBits & ProtectionMask) != 0 || Faults.WriteProtected;

    protected sealed override BusUse Answer(ReadOnlySpan<byte> sent, Span<byte> received)
    {
        byte opcode = sent[0];
        if (IsAsleep || Now < _awakeAt)
        {
            WhileAsleep(opcode);
        }
        else if (opcode == 0x05)
        {
            Reply(received, 1, StatusBits | (Faults.WriteProtected ? 0x80 | BlockProtectZero : 0) | (IsBusy ? 3 : WriteEnabled ? 2 : 0));
            return BusUse.Status;
        }
        else if (IsBusy)
        {
            return WhileBusy(opcode, received);
        }
        else
        {
            return Command(sent, received);
        }

        return BusUse.Other;
    }

    protected virtual BusUse WhileBusy(byte opcode, Span<byte> received)
    {
        if (TouchesCells(opcode))
        {
            BreakRule($"command {opcode:X2} to a busy chip");
        }

        return BusUse.Other;
    }

    protected virtual BusUse Command(ReadOnlySpan<byte> sent, Span<byte> received)
    {
        switch (sent[0])
        {
            case 0x06 or 0x04 when sent.Length == 1:
                WriteEnabled = sent[0] == 0x06;
                break;
            case 0x9F when Part.JedecId != 0:
                ReplyWithId(received, 1);
                break;
            case 0xB9 when Part.HasPowerDown:
                IsAsleep = true;
                break;
            case 0x01 when sent.Length > 1 && WriteRegister():
                StatusBits = sent[1] & 0xFC;
                break;
        }

        return BusUse.Other;
    }

    protected bool WriteRegister()
    {
        bool allowed = MayWrite() && !Faults.WriteProtected;
        WriteEnabled = false;
        StayBusy(allowed && HasBusyTime ? StatusWriteMicroseconds : 0);
        return allowed;
    }

    protected BusUse Read(ReadOnlySpan<byte> sent, Span<byte> received, int addressBytes, int dummyBytes = 0)
    {
        int headerBytes = 1 + addressBytes + dummyBytes;
        if (received.Length > headerBytes)
        {
            ReadCells(AddressIn(sent, addressBytes), received[headerBytes..]);
        }

        return BusUse.Data;
    }

    protected BusUse Write(OperationKind kind, ReadOnlySpan<byte> sent, int addressBytes, int pageBytes)
    {
        if (sent.Length <= 1 + addressBytes || !MayChangeCells())
        {
            return BusUse.Other;
        }

        int address = AddressIn(sent, addressBytes);
        ReadOnlySpan<byte> data = sent[(1 + addressBytes)..];
        int column = address % pageBytes;
        if (column + data.Length <= pageBytes)
        {
            Report(BeginWrite(kind, address, data));
            return BusUse.Data;
        }

        BreakRule($"a program at 0x{address:X} that wraps around its page");
        byte[] page = new byte[pageBytes];
        Array.Raw.Read(address - column, page);
        for (int at = 0; at < data.Length; at++)
        {
            page[(column + at) % pageBytes] = data[at];
        }

        Report(BeginWrite(kind, address - column, page));
        return BusUse.Data;
    }

    protected void Erase(ReadOnlySpan<byte> sent, int addressBytes, EraseType type)
    {
        if (sent.Length != 1 + addressBytes)
        {
            BreakRule($"an erase with {sent.Length - 1} address bytes where the chip expects {addressBytes}");
        }
        else if (MayChangeCells())
        {
            (int start, int end) = EraseReach(AddressIn(sent, addressBytes), type);
            if (start < end)
            {
                Report(BeginErase(start, Math.Min(end, Part.RawBytes) - start, type.Microseconds));
            }
        }
    }

    /// <summary>The bytes that an erase clears, which are none if the chip ignores it at this address.</summary>
    protected virtual (int Start, int End) EraseReach(int address, EraseType type) => AlignedBlock(address, type.Bytes);

    protected static (int Start, int End) AlignedBlock(int address, int bytes) =>
        (address / bytes * bytes, (address / bytes * bytes) + bytes);

    /// <summary>Told whether an operation was sound, which only some parts pass on.</summary>
    protected virtual void Report(bool sound)
    {
    }

    private static bool TouchesCells(byte opcode) =>
        opcode is 0x02 or 0x03 or 0x0B or 0x12 or 0x13 or 0x20 or 0x21 or 0x22 or 0x52 or 0x5C or 0xD8 or 0xDC;

    private bool MayChangeCells()
    {
        bool allowed = MayWrite();
        WriteEnabled = false;
        if (IsProtected)
        {
            BreakRule("a write to a protected block");
        }

        return allowed && !IsProtected;
    }

    private int AddressIn(ReadOnlySpan<byte> sent, int addressBytes)
    {
        uint address = 0;
        foreach (byte next in sent.Slice(1, addressBytes))
        {
            address = (address << 8) | next;
        }

        if (address >= Part.RawBytes && !Part.MayOverstateSize)
        {
            BreakRule($"address 0x{address:X} beyond the chip");
        }

        return (int)(address % (uint)Part.RawBytes);
    }

    private void WhileAsleep(byte opcode)
    {
        if (opcode == 0xAB && IsAsleep)
        {
            IsAsleep = false;
            _awakeAt = Now + (1000L * WakeMicroseconds);
        }
        else if (TouchesCells(opcode))
        {
            BreakRule($"command {opcode:X2} to a chip in deep power-down");
        }
    }
}
