using System;

namespace XorPod.Core.Chips.Drivers;

/// <summary>Finds a safe erase for a NOR part whose 4 KiB erase does not work everywhere. Sets of erase types are bit masks.</summary>
internal sealed class SectorMapReader(ChipCommands commands, int socket, NorGeometry geometry)
{
    private const int SmallSectorBytes = 4096;
    private const int AllTypes = (1 << NorGeometry.EraseTypes) - 1;
    private const int IsLastBit = 1;
    private const int IsMapBit = 2;
    private const int LargeEraseLimitMicroseconds = 60_000_000;
    private const int SmallEraseLimitMicroseconds = 1_000_000;

    private readonly byte[] _dword = new byte[4];
    private int _usedTypes;
    private int _typesEverywhere = AllTypes;
    private int _typesOfSmallRegions = AllTypes;
    private int _bottomBytes;
    private int _topBytes;

    /// <summary>Leaves only such erases in the geometry as work at every address, and perhaps none.</summary>
    /// <param name="address">Where the sector map is.</param>
    /// <param name="dwords">Its length, or 0 if the part has none.</param>
    public void Apply(int address, int dwords)
    {
        int largeTypes = 0;
        for (int type = 0; type < NorGeometry.EraseTypes; type++)
        {
            largeTypes |= geometry.EraseBytes[type] > SmallSectorBytes ? 1 << type : 0;
        }

        // Small regions are those that the largest erase does not reach, and the first pass finds which erase that is.
        bool hasMap = dwords > 0 && ReadMaps(address, dwords, AllTypes);
        if (!hasMap)
        {
            _usedTypes = AllTypes;
            _typesEverywhere = dwords > 0 ? 0 : largeTypes;
        }

        int largest = Extreme(_usedTypes & largeTypes, isLargest: true);
        int family = largest < 0 ? 0 : SharingOpcodeWith(largest);
        int small = Extreme(_usedTypes & ~family, isLargest: false);
        if (small >= 0)
        {
            geometry.PartialEraseBytes = geometry.EraseBytes[small];
            geometry.PartialEraseOpcode = geometry.EraseOpcodes[small];
        }

        int plainTypes = PlainTypes();
        if (plainTypes != 0 || largest < 0)
        {
            geometry.KeepErases(plainTypes);
            return;
        }

        if (hasMap)
        {
            ReadMaps(address, dwords, family);
        }
        else if (dwords > 0 && small >= 0)
        {
            // The map is unreadable. Makers put the small sectors in the first block or the last.
            _bottomBytes = _topBytes = geometry.EraseBytes[largest];
        }

        geometry.KeepErases(Plan(largest, Extreme(family, isLargest: false), small) ? 1 << largest : 0);
    }

    /// <summary>The types that every region has, but not those whose opcode erases another size somewhere.</summary>
    private int PlainTypes()
    {
        int types = 0;
        for (int type = 0; type < NorGeometry.EraseTypes; type++)
        {
            bool isPlain = geometry.EraseBytes[type] > 0 && SharingOpcodeWith(type) == 1 << type;
            types |= isPlain ? _typesEverywhere & (1 << type) : 0;
        }

        return types;
    }

    private bool Plan(int largest, int step, int small)
    {
        int blockBytes = geometry.EraseBytes[largest];
        int sweptBytes = _bottomBytes > _topBytes ? _bottomBytes : _topBytes;
        bool canSweep = small >= 0 && ((_typesOfSmallRegions >> small) & 1) != 0 && sweptBytes <= blockBytes
            && _bottomBytes % geometry.PartialEraseBytes == 0 && _topBytes % geometry.PartialEraseBytes == 0;
        if ((sweptBytes > 0 && !canSweep) || geometry.SizeBytes < 2 * blockBytes)
        {
            return false;
        }

        geometry.ErasePlan = new NorErasePlan
        {
            ChipBytes = geometry.SizeBytes,
            BlockBytes = blockBytes,
            StepBytes = geometry.EraseBytes[step],
            LargeOpcode = geometry.EraseOpcodes[largest],
            SmallBytes = geometry.PartialEraseBytes,
            SmallOpcode = geometry.PartialEraseOpcode,
            BottomBytes = _bottomBytes,
            TopBytes = _topBytes,
        };

        // The caller's limit is for all the commands of a block.
        long largeLimit = (long)geometry.EraseLimitMicroseconds * (blockBytes / geometry.EraseBytes[step]);
        geometry.EraseLimitMicroseconds = (int)(largeLimit < LargeEraseLimitMicroseconds ? largeLimit : LargeEraseLimitMicroseconds)
            + (sweptBytes / SmallSectorBytes * SmallEraseLimitMicroseconds);
        return true;
    }

    /// <summary>Goes through every region of every map, past the commands that would ask the chip which map holds.</summary>
    /// <returns>False unless there are maps, and each covers the chip.</returns>
    private bool ReadMaps(int address, int dwords, int largeTypes)
    {
        int end = address + (4 * dwords);
        while (address < end)
        {
            int descriptor = Read(address);
            int regions = (descriptor & IsMapBit) == 0 ? 0 : ((descriptor >> 16) & 0xFF) + 1;
            if (regions > 0 && (address + (4 * regions) >= end || !ReadRegions(address + 4, regions, largeTypes)))
            {
                return false;
            }

            if (regions > 0 && (descriptor & IsLastBit) != 0)
            {
                return true;
            }

            address += regions == 0 ? 8 : 4 + (4 * regions);
        }

        return false;
    }

    private bool ReadRegions(int address, int regions, int largeTypes)
    {
        int start = 0;
        for (int region = 0; region < regions; region++)
        {
            int dword = Read(address + (4 * region));
            long end = start + ((((uint)dword >> 8) + 1L) * 256);
            if (end > geometry.SizeBytes || (dword & AllTypes) == 0)
            {
                return false;
            }

            NoteRegion(start, (int)end, dword & AllTypes, largeTypes);
            start = (int)end;
        }

        return start == geometry.SizeBytes;
    }

    private void NoteRegion(int start, int end, int types, int largeTypes)
    {
        _usedTypes |= types;
        _typesEverywhere &= types;
        for (int type = 0; type < NorGeometry.EraseTypes; type++)
        {
            // A region that ends inside a sector is what small sectors leave of a large one.
            _typesEverywhere &= ((start | end) & (geometry.EraseBytes[type] - 1)) == 0 ? AllTypes : ~(1 << type);
        }

        if ((types & largeTypes) != 0)
        {
            return;
        }

        _typesOfSmallRegions &= types;
        if (start < geometry.SizeBytes / 2)
        {
            _bottomBytes = end > _bottomBytes ? end : _bottomBytes;
        }
        else if (geometry.SizeBytes - start > _topBytes)
        {
            _topBytes = geometry.SizeBytes - start;
        }
    }

    private int SharingOpcodeWith(int type)
    {
        int types = 0;
        for (int other = 0; other < NorGeometry.EraseTypes; other++)
        {
            types |= geometry.EraseBytes[other] > 0 && geometry.EraseOpcodes[other] == geometry.EraseOpcodes[type] ? 1 << other : 0;
        }

        return types & _usedTypes;
    }

    /// <returns>The largest or the smallest of some types, or -1.</returns>
    private int Extreme(int types, bool isLargest)
    {
        int found = -1;
        for (int type = 0; type < NorGeometry.EraseTypes; type++)
        {
            int bytes = geometry.EraseBytes[type];
            if (((types >> type) & 1) != 0 && bytes >= SmallSectorBytes && (found < 0 || bytes > geometry.EraseBytes[found] == isLargest))
            {
                found = type;
            }
        }

        return found;
    }

    private int Read(int address)
    {
        commands.ReadSfdp(socket, address, _dword, 0, _dword.Length);
        return BitConverter.ToInt32(_dword, 0);
    }
}
