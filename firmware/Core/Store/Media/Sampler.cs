using System;
using XorPod.Core.Chips;
using XorPod.Core.Platform;

namespace XorPod.Core.Store.Media;

/// <summary>Judges from samples whether a chip holds bytes that somebody else wrote. Each sample is in the bank's header.</summary>
internal sealed class Sampler
{
    public const int SampleBytes = 128;

    /// <summary>Where extents are small, or partition tables and boot loaders begin.</summary>
    public const int StartBytes = 128 * 1024;

    private const int SectorBytes = 4096;
    private const int TailBytes = SampleBytes - ExtentHeader.SizeBytes;

    /// <summary>Labels and burn-in's records lie in the first half of such a stretch, and an endurance test wears the last one.</summary>
    private const int StretchBytes = 16 * 1024;

    /// <summary>One sample may be a torn erase of our own, or a stuck bit.</summary>
    private const int SamplesOfLaterUse = 2;

    /// <summary>Where a chunk of a burn-in pattern has its own address.</summary>
    private const int PatternAddressOffset = 8;

    private readonly SocketBank _bank;
    private readonly ExtentHeader _header;
    private readonly IChecksum _checksum;
    private readonly uint _erasedTailCrc;
    private readonly uint _zeroedCrc;

    public Sampler(SocketBank bank, IChecksum checksum)
    {
        _bank = bank;
        _header = bank.Header;
        _checksum = checksum;
        Array.Clear(_header.Buffer, 0, SampleBytes);
        _zeroedCrc = checksum.Crc32(_header.Buffer, 0, SampleBytes);
        LeaveTailErased(_header.Buffer);
        _erasedTailCrc = checksum.Crc32(_header.Buffer, ExtentHeader.SizeBytes, TailBytes);
    }

    /// <summary>Keeps the padding of a chip's first label, which is a whole page on NAND, from making a torn one look like data.</summary>
    public static void LeaveTailErased(byte[] header)
    {
        for (int offset = ExtentHeader.SizeBytes; offset < SampleBytes; offset += 4)
        {
            Numbers.PutWord(header, offset, -1);
        }
    }

    /// <summary>Erased bytes pass for a torn header. A torn label is nobody's data, even where it fails its ECC.</summary>
    public bool IsBlank(ChipPart part)
    {
        if (_header.MayBeTorn && _checksum.Crc32(_header.Buffer, ExtentHeader.SizeBytes, TailBytes) == _erasedTailCrc)
        {
            return true;
        }

        _bank.BlankMark.RemoveFrom(_header.Buffer);
        return !part.NeedsErase && _checksum.Crc32(_header.Buffer, 0, SampleBytes) == _zeroedCrc;
    }

    /// <summary>Looks at the sectors where no extent begins. NAND fills a block from its start, and so has none to look at.</summary>
    public bool StartHoldsData(Socket socket, ChipPart part)
    {
        int end = part.Kind == ChipKind.Nand ? 0 : Numbers.Min(part.SizeBytes, StartBytes);
        for (int address = SectorBytes; address <= end - SampleBytes; address += SectorBytes)
        {
            if (!_bank.Read(socket, address, _header.Buffer, SampleBytes) || !IsBlank(part))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Whether a chip that was left blank but for a mark or labels has been written since, by somebody who did not erase those.
    /// This passes over the places that our own interrupted work may have spoilt.
    /// </summary>
    public bool ShowsLaterUse(Socket socket, IChip device)
    {
        ChipPart part = device.Part;
        int used = 0;
        bool hasSmallBlocks = !part.NeedsErase || part.EraseBytes <= StretchBytes / 2;
        int end = hasSmallBlocks ? Numbers.Min(part.SizeBytes - StretchBytes, StartBytes) : 0;
        for (int address = 0; address < end; address += SectorBytes)
        {
            used += address % StretchBytes >= StretchBytes / 2 && IsUsed(socket, device, address) ? 1 : 0;
        }

        int stride = Numbers.Max(StartBytes, part.EraseBytes);
        for (int address = 2 * stride; address < part.SizeBytes - (2 * stride) && used < SamplesOfLaterUse; address += stride)
        {
            used += IsUsed(socket, device, address) ? 1 : 0;
        }

        return used >= SamplesOfLaterUse;
    }

    private bool IsUsed(Socket socket, IChip device, int address) =>
        _bank.Read(socket, address, _header.Buffer, SampleBytes) && _header[HeaderField.Magic] != ExtentHeader.Magic
        && BitConverter.ToInt32(_header.Buffer, PatternAddressOffset) != address && !IsBlank(device.Part) && !device.IsMarkedBad(address);
}
