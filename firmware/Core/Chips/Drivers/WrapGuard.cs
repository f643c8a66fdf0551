namespace XorPod.Core.Chips.Drivers;

/// <summary>
/// Watches a chip of disputed size that has had no <see cref="SizeProof"/>, as when it joins an array as a spare. An erase
/// beyond its true end would destroy data at its start. By then it has a label there, which shows again one size further on.
/// </summary>
internal sealed class WrapGuard(IChip chip)
{
    private const int SampleBytes = 32;
    private const int StrideBytes = 16 << 10;
    private const int SampledBytes = 512 << 10;

    private readonly byte[] _samples = new byte[2 * SampleBytes];

    /// <summary>Only reads.</summary>
    public bool WouldWrap(int address)
    {
        ChipPart part = chip.Part;
        if (part.IsWrapGuardOff || (address < part.IdSizeBytes && address < part.TableSizeBytes))
        {
            return false;
        }

        // If the chip ends below the address, its size divides the address's highest bit.
        int distance = StrideBytes;
        while (distance <= address / 2)
        {
            distance *= 2;
        }

        // Users' data may repeat by chance, so one difference settles it. Bytes that are all alike would match anywhere.
        bool sawData = false;
        for (int low = 0; low < distance && low < SampledBytes; low += StrideBytes)
        {
            chip.Read(low, _samples, 0, SampleBytes);
            chip.Read(low + distance, _samples, SampleBytes, SampleBytes);
            if (!Repeats(SampleBytes, SampleBytes))
            {
                return false;
            }

            sawData |= !Repeats(1, SampleBytes - 1);
        }

        return sawData;
    }

    /// <summary>Whether the first bytes come again at the offset.</summary>
    private bool Repeats(int offset, int count)
    {
        int same = 0;
        while (same < count && _samples[same] == _samples[offset + same])
        {
            same++;
        }

        return same == count;
    }
}
