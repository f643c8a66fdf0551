namespace XorPod.Core.Store.Tables;

/// <summary>
/// The other arrays whose chips this one has set aside, each with a rank. When nothing else tells which of two arrays to mount,
/// the one that ranks itself higher over the other wins.
/// </summary>
internal sealed class Strangers(Image image)
{
    public const int Entries = 4;
    public const int Words = 2 * Entries;

    /// <summary>The rank that an array takes over another by being mounted beside it.</summary>
    public const int FirstRank = 1;

    /// <summary>
    /// The rank of a format over an array whose data it overwrote, and the least that the host's choice of an array gives.
    /// </summary>
    public const int FormatRank = 2;
    public const int ChosenRank = 3;

    private const int Start = (int)Setting.Strangers;

    public int IdAt(int entry) => image.Get(Start + (2 * entry));

    public int RankAt(int entry) => image.Get(Start + (2 * entry) + 1);

    /// <summary>The entry that has an array, or -1.</summary>
    public int Find(int arrayId)
    {
        int entry = Entries - 1;
        while (entry >= 0 && IdAt(entry) != arrayId)
        {
            entry--;
        }

        return entry;
    }

    /// <summary>Puts an array first. The oldest entry gives way if there is no room.</summary>
    public void Add(int arrayId, int rank)
    {
        int known = Find(arrayId);
        for (int entry = known < 0 ? Entries - 1 : known; entry > 0; entry--)
        {
            Put(entry, IdAt(entry - 1), RankAt(entry - 1));
        }

        Put(0, arrayId, rank);
    }

    private void Put(int entry, int arrayId, int rank)
    {
        image.Set(Start + (2 * entry), arrayId);
        image.Set(Start + (2 * entry) + 1, rank);
    }
}
