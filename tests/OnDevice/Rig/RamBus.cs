using System;
using XorPod.Core.Chips;
using XorPod.Core.Chips.Drivers;

namespace XorPod.OnDevice;

/// <summary>
/// Chips in the managed heap that answer the NOR driver's commands at once. Only what was programmed takes memory.
/// They check none of a real chip's rules: that is the simulator's job, and it does not run on nanoFramework.
/// </summary>
internal sealed class RamBus : IChipBus
{
    private const int ChunkBytes = 8192;
    private const int HeaderBytes = 4;
    private const byte Winbond = 0xEF;
    private const byte W25qFamily = 0x40;

    private readonly byte[] _erased = new byte[ChunkBytes];
    private readonly byte[]?[]?[] _chips;
    private readonly int _sizeLog2;

    public RamBus(int sockets, int chipBytes)
    {
        _chips = new byte[sockets][][];
        while (1 << _sizeLog2 < chipBytes)
        {
            _sizeLog2++;
        }

        _erased[0] = 0xFF;
        for (int filled = 1; filled < ChunkBytes; filled *= 2)
        {
            Array.Copy(_erased, 0, _erased, filled, filled);
        }

        for (int socket = 0; socket < sockets; socket++)
        {
            InsertBlank(socket);
        }
    }

    public int Sockets => _chips.Length;

    public void InsertBlank(int socket) => _chips[socket] = new byte[(1 << _sizeLog2) / ChunkBytes][];

    public void Remove(int socket) => _chips[socket] = null;

    public void Send(int socket, byte[] sent, int count)
    {
        if (count < HeaderBytes || _chips[socket] is not { } chip)
        {
            return;
        }

        int opcode = sent[0];
        int address = (sent[1] << 16) | (sent[2] << 8) | sent[3];
        if (opcode == Opcode.Program)
        {
            Array.Copy(sent, HeaderBytes, chip[address / ChunkBytes] ?? Allocate(chip, address), address % ChunkBytes, count - HeaderBytes);
        }
        else if (opcode is Opcode.Erase4KiB or Opcode.EraseBlock)
        {
            Erase(chip, address, opcode == Opcode.Erase4KiB ? 4 << 10 : 64 << 10);
        }
    }

    public void Exchange(int socket, byte[] sent, byte[] received, int count)
    {
        if (_chips[socket] is not { } chip)
        {
            Array.Copy(_erased, received, count);
        }
        else if (sent[0] == Opcode.Read)
        {
            Read(chip, (sent[1] << 16) | (sent[2] << 8) | sent[3], received, count);
        }
        else if (sent[0] == Opcode.ReadId)
        {
            received[1] = Winbond;
            received[2] = W25qFamily;
            received[3] = (byte)_sizeLog2;
        }
        else
        {
            // Idle, unprotected, and without SFDP tables.
            Array.Clear(received, 0, count);
        }
    }

    private byte[] Allocate(byte[]?[] chip, int address)
    {
        var chunk = new byte[ChunkBytes];
        Array.Copy(_erased, chunk, ChunkBytes);
        chip[address / ChunkBytes] = chunk;
        return chunk;
    }

    private void Erase(byte[]?[] chip, int address, int count)
    {
        for (int at = address; at < address + count; at += ChunkBytes)
        {
            if (chip[at / ChunkBytes] is { } chunk)
            {
                Array.Copy(_erased, 0, chunk, at % ChunkBytes, count < ChunkBytes ? count : ChunkBytes);
            }
        }
    }

    private void Read(byte[]?[] chip, int address, byte[] received, int count)
    {
        for (int done = HeaderBytes, length; done < count; done += length, address += length)
        {
            int offset = address % ChunkBytes;
            length = count - done < ChunkBytes - offset ? count - done : ChunkBytes - offset;
            Array.Copy(chip[address / ChunkBytes % chip.Length] ?? _erased, offset, received, done, length);
        }
    }
}
