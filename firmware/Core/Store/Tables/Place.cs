using XorPod.Core.Store.Media;

namespace XorPod.Core.Store.Tables;

/// <summary>An extent of a chip, packed in a word: the extent in bits 0 to 15, and the chip plus 1 in bits 16 to 28.</summary>
internal static class Place
{
    public const int None = 0;
    public const int MaxExtents = 1 << 16;

    /// <summary>Says that a write to the extent failed or was missed, so that part of it is not as it should be.</summary>
    private const int GapFlag = 1 << 30;

    /// <summary>Says that a read of the extent has failed its check.</summary>
    private const int RotFlag = 1 << 29;

    public static int Of(int chip, int extent) => ((chip + 1) << 16) | extent;

    /// <summary>The chip, or <see cref="Socket.NoChip"/> for <see cref="None"/>.</summary>
    public static int Chip(int place) => ((place & ~(GapFlag | RotFlag)) >> 16) - 1;

    public static int Extent(int place) => place & 0xFFFF;

    public static int AddressOn(Socket socket, int place) => (place & 0xFFFF) * socket.Label.ExtentBytes;

    public static bool IsWhole(int place) => place != None && (place & GapFlag) == 0;

    public static bool HasGap(int place) => (place & GapFlag) != 0;

    public static bool IsDamaged(int place) => (place & (GapFlag | RotFlag)) != 0;

    public static int WithRot(int place) => place == None ? None : place | RotFlag;

    public static int WithGap(int place) => place == None ? None : place | GapFlag;

    public static int CountWhole(int[] places)
    {
        int count = 0;
        foreach (int place in places)
        {
            count += IsWhole(place) ? 1 : 0;
        }

        return count;
    }
}
