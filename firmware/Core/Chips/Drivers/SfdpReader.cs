using System;

namespace XorPod.Core.Chips.Drivers;

/// <summary>Reads a NOR part's geometry from its JESD216 tables, whose DWORDs are numbered from 1.</summary>
internal sealed class SfdpReader(ChipCommands commands, int socket, int idSizeBytes, NorGeometry geometry)
{
    private const uint Signature = 0x50444653;
    private const int BasicTable = 0xFF00;
    private const int SectorMapTable = 0xFF81;
    private const int FourByteTable = 0xFF84;
    private const int ResizedModel = 0x52;
    private const int MaxHeaders = 16;
    private const int MaxDwords = 16;
    private const int ThreeByteLimit = 16 << 20;
    private const int MaxEraseLimitMilliseconds = 60_000;

    private readonly byte[] _bytes = new byte[4 * MaxDwords];
    private int _basicAddress;
    private int _basicDwords;
    private int _fourByteAddress;
    private int _sectorMapAddress;
    private int _sectorMapDwords;
    private bool _isResizedModel;

    /// <summary>Finds the tables, and says whether the part has the basic one.</summary>
    public bool FindTables()
    {
        commands.ReadSfdp(socket, 0, _bytes, 0, 8);
        if (Dword(1) != Signature || _bytes[5] != 1)
        {
            return false;
        }

        // A simulated part keeps its id in any size. It says so by an access protocol that JESD216 leaves unassigned.
        _isResizedModel = _bytes[7] == ResizedModel;
        int headers = _bytes[6] + 1;
        for (int header = 1; header <= headers && header <= MaxHeaders; header++)
        {
            commands.ReadSfdp(socket, 8 * header, _bytes, 0, 8);
            int table = (_bytes[7] << 8) | _bytes[0];
            int address = Bits(2, 0, 24);
            if (table == BasicTable && _bytes[2] == 1 && _bytes[3] >= _basicDwords)
            {
                _basicAddress = address;
                _basicDwords = _bytes[3];
            }

            _fourByteAddress = table == FourByteTable ? address : _fourByteAddress;
            if (table == SectorMapTable)
            {
                _sectorMapAddress = address;
                _sectorMapDwords = _bytes[3] > 0 ? _bytes[3] : 1;
            }
        }

        return _basicDwords >= 9;
    }

    /// <returns>Why the part cannot be used, or null.</returns>
    public string? ReadGeometry()
    {
        commands.ReadSfdp(socket, _basicAddress, _bytes, 0, _bytes.Length);
        int tableBytes = SizeByTable();
        if (tableBytes < 64 << 10)
        {
            return "is not of 64 KiB to 1 GiB by its SFDP table";
        }

        ChooseSize(tableBytes);

        // Without a sector map, only a plain "no" counts: the other two values of the field are reserved.
        bool is4KiBUniform = _sectorMapDwords > 0 ? Bits(1, 0, 2) == 1 : Bits(1, 0, 2) != 3;
        ReadEraseTypes(is4KiBUniform);
        if (_basicDwords >= 16)
        {
            ReadTimes();
            geometry.PageBytes = 1 << Bits(11, 4, 4);
            geometry.CanPowerDown = Bits(14, 31, 1) == 0 && Bits(14, 23, 8) == Opcode.PowerDown && Bits(14, 15, 8) == Opcode.Wake;
        }

        if (geometry.PageBytes < 16 || geometry.PageBytes > 4096)
        {
            return "has no page of 16 to 4,096 bytes";
        }

        if (!ChooseAddressing())
        {
            return "is over 16 MiB with no known way to 4-byte addresses";
        }

        if (!is4KiBUniform)
        {
            new SectorMapReader(commands, socket, geometry).Apply(_sectorMapAddress, _sectorMapDwords);
        }

        int smallest = geometry.SmallestEraseBytes;
        return smallest == 0 || geometry.SizeBytes % smallest != 0 ? "has no erase that works at every address" : null;
    }

    private int SizeByTable()
    {
        int density = Bits(2, 0, 31);
        if (Bits(2, 31, 1) == 0)
        {
            return (density >> 3) + 1;
        }

        return density is >= 3 and <= 33 ? 1 << (density - 3) : 0;
    }

    // Tables get copied from one part to the next, so the id outranks the table.
    private void ChooseSize(int tableBytes)
    {
        geometry.SizeBytes = geometry.ReachBytes = tableBytes;
        if (idSizeBytes == 0 || idSizeBytes == tableBytes || _isResizedModel)
        {
            return;
        }

        // Four address bytes sent to a chip that takes three would program another place. So the table must vouch for
        // them, and in both its fields if the id alone needs them.
        geometry.TableSizeBytes = tableBytes;
        bool offersFourBytes = Bits(1, 17, 2) == 2 || (WaysToFourBytes() & 0x23) != 0;
        if (idSizeBytes < tableBytes)
        {
            geometry.SizeBytes = idSizeBytes;
            bool deniesFourBytes = !offersFourBytes && Bits(1, 17, 2) == 0;
            geometry.ReachBytes = tableBytes > ThreeByteLimit && deniesFourBytes ? idSizeBytes : tableBytes;
        }
        else if (idSizeBytes <= ThreeByteLimit || tableBytes > ThreeByteLimit || (offersFourBytes && Bits(1, 17, 2) != 0))
        {
            geometry.SizeBytes = geometry.ReachBytes = idSizeBytes;
        }
    }

    private void ReadEraseTypes(bool is4KiBUniform)
    {
        // With a sector map, what a larger erase does depends on the address, so a uniform 4 KiB one is all that is used.
        // A table that is wrong about the size is not trusted with the rare erases below 4 KiB.
        int least = _sectorMapDwords > 0 || geometry.TableSizeBytes > 0 ? 12 : 8;
        int most = _sectorMapDwords > 0 && is4KiBUniform ? 12 : 18;
        for (int type = 0; type < NorGeometry.EraseTypes; type++)
        {
            int sizeLog2 = _bytes[28 + (2 * type)];
            geometry.SetErase(type, sizeLog2 >= least && sizeLog2 <= most ? 1 << sizeLog2 : 0, _bytes[29 + (2 * type)]);
        }
    }

    // The defaults stay as floors: a limit that is too tight would condemn a good chip.
    private void ReadTimes()
    {
        geometry.ProgramMicroseconds = (Bits(11, 8, 5) + 1) * (Bits(11, 13, 1) == 0 ? 8 : 64);
        int programLimit = 2 * (Bits(11, 0, 4) + 1) * geometry.ProgramMicroseconds;
        if (programLimit > geometry.ProgramLimitMicroseconds)
        {
            geometry.ProgramLimitMicroseconds = programLimit;
        }

        for (int type = 0; type < NorGeometry.EraseTypes; type++)
        {
            int unitMilliseconds = Bits(10, 9 + (7 * type), 2) switch { 0 => 1, 1 => 16, 2 => 128, _ => 1000 };
            int milliseconds = 2 * (Bits(10, 0, 4) + 1) * (Bits(10, 4 + (7 * type), 5) + 1) * unitMilliseconds;
            int limit = 1000 * (milliseconds < MaxEraseLimitMilliseconds ? milliseconds : MaxEraseLimitMilliseconds);
            if (geometry.EraseBytes[type] > 0 && limit > geometry.EraseLimitMicroseconds)
            {
                geometry.EraseLimitMicroseconds = limit;
            }
        }
    }

    // The size and DWORD 16 outrank DWORD 1, where the IS25WP256 wrongly claims three bytes only.
    private bool ChooseAddressing()
    {
        int claimed = Bits(1, 17, 2);
        int waysIn = WaysToFourBytes();
        if (claimed == 2)
        {
            geometry.Addressing = NorAddressing.AlwaysFourBytes;
        }
        else if (geometry.ReachBytes <= ThreeByteLimit)
        {
            geometry.Addressing = NorAddressing.ThreeBytes;
        }
        else if (TakeListedFourByteOpcodes() || ((waysIn & 0x20) != 0 && TakeUsualFourByteOpcodes()))
        {
            geometry.Addressing = NorAddressing.FourByteOpcodes;
        }
        else
        {
            geometry.Addressing = (waysIn & 0x01) != 0 ? NorAddressing.FourByteMode : NorAddressing.FourByteModeAfterWriteEnable;
            return (waysIn & 0x03) != 0;
        }

        return true;
    }

    // A table from before DWORD 16 can mean only B7.
    private int WaysToFourBytes()
    {
        if (_basicDwords >= 16)
        {
            return Bits(16, 24, 8);
        }

        return Bits(1, 17, 2) == 1 ? 0x01 : 0;
    }

    private bool TakeListedFourByteOpcodes()
    {
        if (_fourByteAddress == 0)
        {
            return false;
        }

        commands.ReadSfdp(socket, _fourByteAddress, _bytes, 0, 8);
        if (Dword(2) == uint.MaxValue || Bits(1, 0, 1) == 0 || Bits(1, 6, 1) == 0)
        {
            return false;
        }

        for (int type = 0; type < NorGeometry.EraseTypes; type++)
        {
            bool listed = Bits(1, 9 + type, 1) == 1 && _bytes[4 + type] != 0xFF;
            geometry.SetErase(type, listed ? geometry.EraseBytes[type] : 0, _bytes[4 + type]);
        }

        return true;
    }

    // The 32 KiB erase is left out, as the W25Q256JV has no 4-byte form of it.
    private bool TakeUsualFourByteOpcodes()
    {
        for (int type = 0; type < NorGeometry.EraseTypes; type++)
        {
            int opcode = geometry.EraseOpcodes[type] switch { Opcode.Erase4KiB => 0x21, Opcode.EraseBlock => 0xDC, _ => 0 };
            geometry.SetErase(type, opcode == 0 ? 0 : geometry.EraseBytes[type], opcode);
        }

        return true;
    }

    private uint Dword(int number) => BitConverter.ToUInt32(_bytes, 4 * (number - 1));

    private int Bits(int dword, int lowest, int count) => (int)((Dword(dword) >> lowest) & ((1u << count) - 1));
}
