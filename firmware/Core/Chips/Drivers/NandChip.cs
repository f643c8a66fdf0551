using System;

namespace XorPod.Core.Chips.Drivers;

/// <summary>
/// Winbond's W25N01GV. A page of the address space is its 2,048 data bytes and then the four runs of four spare
/// bytes that the chip's ECC covers. The rest of the spare area, with the maker's bad-block mark, is never written.
/// </summary>
internal sealed class NandChip(ChipCommands commands, int socket) : SpiChip(commands, socket)
{
    public const int W25n01gv = 0xEFAA21;

    public const int DataBytes = 2048;
    public const int SpareBytes = 64;
    private const int SpareGroups = 4;
    public const int SpareGroupBytes = 16;
    public const int CoveredOffset = 4;
    public const int CoveredBytes = 4;
    public const int PageBytes = DataBytes + (SpareGroups * CoveredBytes);
    public const int BlockBytes = 64 * PageBytes;
    private const int MaxBlocks = 1024;

    private const int ExecuteProgram = 0x10;
    private const int LoadPage = 0x13;
    private const int ProtectionRegister = 0xA0;
    private const int ConfigurationRegister = 0xB0;

    private const int BlockProtectBits = 0x78;
    private const int EccAndBufferMode = 0x18;
    private const int ParameterPageMode = 0x40;
    private const int EraseFailed = 0x04;
    private const int ProgramFailed = 0x08;
    private const int EccCorrected = 0x10;
    private const int EccFailed = 0x20;

    private const int LoadMicroseconds = 60;
    private const int LoadPolls = 20;
    private const int ResetLimitMicroseconds = 4_000;
    private const uint OnfiSignature = 0x49464E4F;
    private const int OnfiBlockCountOffset = 96;

    private readonly byte[] _spare = new byte[SpareBytes];
    private readonly byte[] _spareToWrite = new byte[SpareBytes];
    private int _failureBit;

    public override string? Prepare()
    {
        Part.Name = "W25N01GV";
        Commands.Send(Socket, Opcode.ResetNand);
        Commands.Clock.Wait(LoadMicroseconds);
        if (Commands.AwaitIdle(Socket, ResetLimitMicroseconds) != ChipResult.Done)
        {
            return Refuse("does not come out of reset");
        }

        Part.Kind = ChipKind.Nand;
        Part.JedecId = W25n01gv;
        Part.SizeBytes = CountBlocks() * BlockBytes;
        Part.PageBytes = PageBytes;
        Part.ProgramUnitBytes = PageBytes;
        Part.EraseBytes = BlockBytes;
        Part.RatedCycles = 100_000;
        Part.ProgramMicroseconds = 250;
        Part.ProgramLimitMicroseconds = 5_000;
        Part.EraseLimitMicroseconds = 50_000;
        for (int at = 0; at < SpareBytes; at++)
        {
            _spareToWrite[at] = 0xFF;
        }

        // Every power-up protects the whole array, and parts ending in IT start in a mode that ignores the column.
        SetRegister(ProtectionRegister, 0);
        SetRegister(ConfigurationRegister, EccAndBufferMode);
        return Responds() ? null : Refuse(WriteProtected);
    }

    public override ChipResult Read(int address, byte[] buffer, int offset, int count)
    {
        int statusBits = 0;
        for (int done = 0; done < count;)
        {
            int column = (address + done) % PageBytes;
            int length = Least(count - done, PageBytes - column);
            int status = Load((address + done) / PageBytes);
            if ((status & ChipCommands.BusyBit) != 0)
            {
                return ChipResult.Silent;
            }

            ReadLoaded(column, buffer, offset + done, length);
            statusBits |= status;
            done += length;
        }

        if ((statusBits & EccFailed) != 0)
        {
            return ChipResult.Failed;
        }

        if (buffer[offset] == 0 && buffer[offset + count - 1] == 0 && !Responds())
        {
            return ChipResult.Silent;
        }

        return (statusBits & EccCorrected) != 0 ? ChipResult.Corrected : ChipResult.Done;
    }

    public override int StartProgram(int address, byte[] buffer, int offset, int count)
    {
        for (int group = 0; group < SpareGroups; group++)
        {
            Array.Copy(buffer, offset + DataBytes + (group * CoveredBytes), _spareToWrite, (group * SpareGroupBytes) + CoveredOffset, CoveredBytes);
        }

        Commands.Send(Socket, Opcode.WriteEnable);
        int headerBytes = Commands.Header(Opcode.Program, 0, 2);
        Array.Copy(buffer, offset, Commands.Sent, headerBytes, DataBytes);
        Array.Copy(_spareToWrite, 0, Commands.Sent, headerBytes + DataBytes, SpareBytes);
        Commands.Transmit(Socket, headerBytes + DataBytes + SpareBytes);
        Commands.Send(Socket, ExecuteProgram, address / PageBytes, 3);
        _failureBit = ProgramFailed;
        return PageBytes;
    }

    public override int StartErase(int address, int count)
    {
        Commands.Send(Socket, Opcode.WriteEnable);
        Commands.Send(Socket, Opcode.EraseBlock, address / PageBytes, 3);
        _failureBit = EraseFailed;
        return BlockBytes;
    }

    public override ChipResult Poll()
    {
        int status = Commands.Status(Socket);
        if ((status & ChipCommands.BusyBit) != 0)
        {
            return status == ChipCommands.NoAnswer ? ChipResult.Silent : ChipResult.Busy;
        }

        return (status & _failureBit) != 0 ? ChipResult.Failed : ChipResult.Done;
    }

    /// <summary>A chip that lost power has lost its settings too, and needs another probe.</summary>
    public override bool Responds() =>
        Commands.Id(Socket, 1) == W25n01gv && (Commands.NandRegister(Socket, ProtectionRegister) & BlockProtectBits) == 0;

    // The maker also marks the first data byte, but that one is the store's once the block has been written.
    public override bool IsMarkedBad(int address)
    {
        if ((Load(address / BlockBytes * (BlockBytes / PageBytes)) & ChipCommands.BusyBit) != 0)
        {
            return false;
        }

        ReadColumn(DataBytes, _spare, 0, 1);
        return _spare[0] != 0xFF;
    }

    private int CountBlocks()
    {
        SetRegister(ConfigurationRegister, EccAndBufferMode | ParameterPageMode);
        if ((Load(1) & ChipCommands.BusyBit) != 0)
        {
            return MaxBlocks;
        }

        ReadColumn(0, _spare, 0, 4);
        ReadColumn(OnfiBlockCountOffset, _spare, 4, 4);
        int blocks = BitConverter.ToInt32(_spare, 4);
        return BitConverter.ToUInt32(_spare, 0) == OnfiSignature && blocks > 0 && blocks < MaxBlocks ? blocks : MaxBlocks;
    }

    /// <summary>Moves a page into the chip's buffer. The status that it returns shows busy if the chip is stuck or absent.</summary>
    private int Load(int page)
    {
        Commands.Send(Socket, LoadPage, page, 3);
        int status = ChipCommands.BusyBit;
        for (int poll = 0; poll < LoadPolls && status != ChipCommands.NoAnswer && (status & ChipCommands.BusyBit) != 0; poll++)
        {
            Commands.Clock.Wait(LoadMicroseconds);
            status = Commands.Status(Socket);
        }

        return status;
    }

    private void ReadLoaded(int column, byte[] buffer, int offset, int count)
    {
        int fromData = column < DataBytes ? Least(count, DataBytes - column) : 0;
        if (fromData > 0)
        {
            ReadColumn(column, buffer, offset, fromData);
        }

        if (fromData < count)
        {
            ReadColumn(DataBytes, _spare, 0, SpareBytes);
            for (int group = 0; group < SpareGroups; group++)
            {
                Array.Copy(_spare, (group * SpareGroupBytes) + CoveredOffset, _spare, group * CoveredBytes, CoveredBytes);
            }

            Array.Copy(_spare, column + fromData - DataBytes, buffer, offset + fromData, count - fromData);
        }
    }

    // Two bytes of column, then a dummy byte.
    private void ReadColumn(int column, byte[] buffer, int offset, int count) =>
        Commands.Read(Socket, Commands.Header(Opcode.Read, column << 8, 3), buffer, offset, count);

    private void SetRegister(int register, int value) => Commands.Send(Socket, Opcode.WriteStatus, (register << 8) | value, 2);
}
