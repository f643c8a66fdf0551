namespace XorPod.Core.Chips.Drivers;

/// <summary>How to address, program and erase a NOR part. It starts with the values to assume where SFDP is silent.</summary>
internal sealed class NorGeometry
{
    public const int EraseTypes = 4;

    /// <summary>The size of each erase type, in any order; 0 for one that is not to be used.</summary>
    public int[] EraseBytes { get; } = new int[EraseTypes];

    public int[] EraseOpcodes { get; } = new int[EraseTypes];

    public int SizeBytes { get; set; }

    /// <summary>The size by the SFDP table, if the id gives another.</summary>
    public int TableSizeBytes { get; set; }

    /// <summary>How far the addressing was chosen to reach.</summary>
    public int ReachBytes { get; set; }

    /// <summary>The size of a small erase that works only in places, or 0.</summary>
    public int PartialEraseBytes { get; set; }

    public int PartialEraseOpcode { get; set; }

    /// <summary>Null where one command erases a block.</summary>
    public NorErasePlan? ErasePlan { get; set; }

    public int PageBytes { get; set; } = 256;

    public int ProgramMicroseconds { get; set; } = 700;

    public int ProgramLimitMicroseconds { get; set; } = 5_000;

    public int EraseLimitMicroseconds { get; set; } = 3_000_000;

    public NorAddressing Addressing { get; set; }

    public bool CanPowerDown { get; set; }

    public int SmallestEraseBytes
    {
        get
        {
            int smallest = 0;
            foreach (int bytes in EraseBytes)
            {
                smallest = bytes > 0 && (smallest == 0 || bytes < smallest) ? bytes : smallest;
            }

            return smallest;
        }
    }

    /// <summary>Drops every erase type but those whose bit is set.</summary>
    public void KeepErases(int types)
    {
        for (int type = 0; type < EraseTypes; type++)
        {
            EraseBytes[type] *= (types >> type) & 1;
        }
    }

    public void SetErase(int type, int bytes, int opcode)
    {
        EraseBytes[type] = bytes;
        EraseOpcodes[type] = opcode;
    }
}
