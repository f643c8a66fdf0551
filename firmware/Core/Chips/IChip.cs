namespace XorPod.Core.Chips;

/// <summary>
/// One memory chip as a flat run of bytes. No call waits for a program or an erase, so that the store can keep
/// many chips busy at once; after starting one, the caller makes no other call than <see cref="Poll"/> until that
/// stops answering <see cref="ChipResult.Busy"/>. A chip may lie: the store reads back and checksums everything.
/// No call throws for a chip's fault.
/// </summary>
public interface IChip
{
    /// <summary>What the chip is, and its geometry.</summary>
    ChipPart Part { get; }

    /// <summary>Reads 1 to 8,192 bytes from any address.</summary>
    /// <returns>Done, Corrected or Failed by the chip's own ECC, or Silent.</returns>
    ChipResult Read(int address, byte[] buffer, int offset, int count);

    /// <summary>
    /// Starts to program as many of the bytes as one command takes, usually up to the end of the page. Address and
    /// count are multiples of <see cref="ChipPart.ProgramUnitBytes"/>. Where the part needs erasing, the caller
    /// programs each byte once between erases, and an erase block in rising order.
    /// </summary>
    /// <returns>The number of bytes taken, at least one unit.</returns>
    int StartProgram(int address, byte[] buffer, int offset, int count);

    /// <summary>
    /// Starts the largest erase that begins at the address and stays within the count. Both are multiples of
    /// <see cref="ChipPart.EraseBytes"/>. Never called for a part that needs no erasing.
    /// </summary>
    /// <returns>The number of bytes being erased.</returns>
    int StartErase(int address, int count);

    /// <summary>Asks how the last program or erase is going. The caller keeps the time limit.</summary>
    /// <returns>Busy, Done, Failed where the chip reports it, or Silent.</returns>
    ChipResult Poll();

    /// <summary>Whether the idle chip still answers as the part that was probed.</summary>
    bool Responds();

    /// <summary>Whether the maker marked the erase block at this address as bad. Such a block is never erased.</summary>
    bool IsMarkedBad(int address);
}
