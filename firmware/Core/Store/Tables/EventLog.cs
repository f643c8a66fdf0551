using XorPod.Core.Health;

namespace XorPod.Core.Store.Tables;

/// <summary>The newest events, in a ring within the image.</summary>
internal sealed class EventLog(Image image, Geometry geometry, PowerOnTime time)
{
    public const int EntryWords = 4;
    public const int NoSocket = -1;
    public const int MaxKind = 0xFFFF;

    public int Next => image.Get((int)Setting.NextEvent);

    public int Oldest => Numbers.Max(0, Next - geometry.EventEntries);

    public void Add(EventKind kind, int socket = NoSocket, int value = 0, int detail = 0)
    {
        if (!image.HasAllowanceFor(EntryWords + 1))
        {
            return;
        }

        int word = WordOf(Next);
        image.SetIfRoom(word, time.Seconds);
        image.SetIfRoom(word + 1, ((socket + 1) << 16) | (int)kind);
        image.SetIfRoom(word + 2, value);
        image.SetIfRoom(word + 3, detail);
        image.SetIfRoom((int)Setting.NextEvent, Next + 1);
        image.HasNews = true;
    }

    public PodEvent? Read(int number)
    {
        if (number < Oldest || number >= Next)
        {
            return null;
        }

        int word = WordOf(number);
        int subject = image.Get(word + 1);
        var kind = (EventKind)(subject & MaxKind);
        return new PodEvent(number, image.Get(word), kind, (subject >> 16) - 1, image.Get(word + 2), image.Get(word + 3));
    }

    private int WordOf(int number) => geometry.EventsStart + ((int)((uint)number % (uint)geometry.EventEntries) * EntryWords);
}
