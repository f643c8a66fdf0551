namespace XorPod.Core.Chips.Drivers;

internal enum NorAddressing
{
    ThreeBytes,

    /// <summary>Separate opcodes take four bytes, whatever mode the chip is in.</summary>
    FourByteOpcodes,

    /// <summary>The usual opcodes take four bytes after B7.</summary>
    FourByteMode,

    FourByteModeAfterWriteEnable,

    AlwaysFourBytes,
}
