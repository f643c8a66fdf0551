using System.Buffers;
using System.Numerics;
using XorPod.Simulator.Faults;

namespace XorPod.Simulator.Chips;

/// <summary>The physics under a chip's commands: cells that take programs and erases whole or torn, and bits that waver.</summary>
internal sealed class CellArray(Cells cells, int sizeBytes)
{
    private const int BlockBytes = 4096;

    private List<WeakBit>? _weakBits;

    public int SizeBytes => sizeBytes;

    /// <summary>The stored bytes, past every fault of reading.</summary>
    public Cells Raw => cells;

    public CellArray Copy() => new(cells.Copy(), sizeBytes) { _weakBits = _weakBits is null ? null : [.. _weakBits] };

    public void Read(int address, Span<byte> bytes, SeededRandom random)
    {
        cells.Read(address, bytes);
        if (_weakBits is null)
        {
            return;
        }

        foreach (WeakBit bit in _weakBits)
        {
            if (!bit.Dormant && (uint)(bit.Address - address) < (uint)bytes.Length && random.Chance(0.5))
            {
                bytes[bit.Address - address] ^= bit.Mask;
            }
        }
    }

    /// <summary>Carries an operation out. Data is what a program leaves.</summary>
    public void Complete(OperationKind kind, int address, int count, ReadOnlySpan<byte> data)
    {
        if (_weakBits is not null)
        {
            UpdateWeakBits(kind, address, count);
        }

        if (kind == OperationKind.Erase)
        {
            cells.Erase(address, count);
        }
        else
        {
            cells.Write(address, data);
        }
    }

    /// <summary>Leaves an operation unfinished. Data is what a program would have left.</summary>
    public void Interrupt(OperationKind kind, int address, int count, ReadOnlySpan<byte> data, TearKind tear, SeededRandom random)
    {
        byte[] scratch = ArrayPool<byte>.Shared.Rent(2 * count);
        Span<byte> old = scratch.AsSpan(0, count);
        Span<byte> target = scratch.AsSpan(count, count);
        cells.Read(address, old);
        target.Fill(Cells.Blank);
        data.CopyTo(target);
        for (int bits = tear >= TearKind.Unsteady ? 1 + random.Below(kind == OperationKind.Erase ? 16 : 3) : 0; bits > 0; bits--)
        {
            (int offset, byte mask) = Tear.DifferingBit(old, target, random);
            Weaken(address + offset, mask, dormant: tear == TearKind.FalselyBlank);
        }

        Tear.Apply(tear, kind == OperationKind.Erase, old, target, random);
        cells.Write(address, target);
        ArrayPool<byte>.Shared.Return(scratch);
    }

    /// <summary>Turns the data of a program into what it will leave, and says whether that is the data itself.</summary>
    public bool MaskWithStored(int address, Span<byte> data)
    {
        Span<byte> stored = stackalloc byte[data.Length];
        cells.Read(address, stored);
        if (!stored.ContainsAnyExcept(Cells.Blank))
        {
            return true;
        }

        bool lostBits = false;
        int at = 0;
        for (; at + Vector<byte>.Count <= data.Length; at += Vector<byte>.Count)
        {
            var wanted = new Vector<byte>(data[at..]);
            Vector<byte> result = wanted & new Vector<byte>(stored[at..]);
            lostBits |= result != wanted;
            result.CopyTo(data[at..]);
        }

        for (; at < data.Length; at++)
        {
            lostBits |= (data[at] & ~stored[at]) != 0;
            data[at] &= stored[at];
        }

        return !lostBits;
    }

    public void Weaken(int address, byte mask, bool dormant = false)
    {
        if (mask != 0)
        {
            (_weakBits ??= []).Add(new WeakBit(address, mask, dormant));
        }
    }

    public void Flip(int address, byte mask)
    {
        Span<byte> one = stackalloc byte[1];
        cells.Read(address, one);
        one[0] ^= mask;
        cells.Write(address, one);
    }

    /// <summary>The addresses of the 4 KiB blocks that are not blank.</summary>
    public List<int> WrittenBlocks()
    {
        Span<byte> block = stackalloc byte[BlockBytes];
        List<int> written = [];
        for (int address = 0; address + BlockBytes <= sizeBytes; address += BlockBytes)
        {
            cells.Read(address, block);
            if (block.ContainsAnyExcept(Cells.Blank))
            {
                written.Add(address);
            }
        }

        return written;
    }

    /// <summary>A random bit of a byte that holds data, in one of the <see cref="WrittenBlocks"/>.</summary>
    public (int Address, byte Mask) WrittenBit(int blockAddress, SeededRandom random)
    {
        Span<byte> block = stackalloc byte[BlockBytes];
        cells.Read(blockAddress, block);
        int offset = 0;
        for (int skipped = random.Below(BlockBytes - block.Count(Cells.Blank)); skipped > 0 || block[offset] == Cells.Blank; offset++)
        {
            skipped -= block[offset] == Cells.Blank ? 0 : 1;
        }

        return (blockAddress + offset, random.NextBitMask());
    }

    private void UpdateWeakBits(OperationKind kind, int address, int count)
    {
        for (int at = _weakBits!.Count - 1; at >= 0; at--)
        {
            if ((uint)(_weakBits[at].Address - address) >= (uint)count)
            {
                continue;
            }

            if (kind == OperationKind.Program)
            {
                _weakBits[at] = _weakBits[at] with { Dormant = false };
            }
            else
            {
                _weakBits.RemoveAt(at);
            }
        }

        _weakBits = _weakBits.Count > 0 ? _weakBits : null;
    }

    private readonly record struct WeakBit(int Address, byte Mask, bool Dormant);
}
