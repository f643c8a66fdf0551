namespace XorPod.Simulator.Chips;

internal enum OperationKind
{
    /// <summary>Clears bits only.</summary>
    Program,

    /// <summary>Sets the bytes to any value, as PCM and RAM do.</summary>
    Overwrite,

    Erase,
}

/// <summary>A program or an erase that has just started. The address counts raw bytes.</summary>
internal readonly record struct ChipOperation(int Socket, OperationKind Kind, int Address, int Count);
