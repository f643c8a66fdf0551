using XorPod.Core.Store;
using XorPod.Core.Store.Journaling;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.Health;

/// <summary>The newest events, in a ring within the image.</summary>
internal sealed class EventLog(ArrayTables tables)
{
    public const int EntryWords = 4;
    public const int NoSocket = -1;

    private readonly Image _image = tables.Image;

    public int Next => tables.Settings[Setting.NextEvent];

    public int Oldest => Numbers.Max(0, Next - tables.Geometry.EventEntries);

    public void Add(EventKind kind, int socket = NoSocket, int value = 0, int detail = 0)
    {
        if (!_image.HasAllowanceFor(EntryWords + 1))
        {
            return;
        }

        int word = WordOf(Next);
        _image.SetIfRoom(word, tables.Time.Seconds);
        _image.SetIfRoom(word + 1, ((socket + 1) << 16) | (int)kind);
        _image.SetIfRoom(word + 2, value);
        _image.SetIfRoom(word + 3, detail);
        _image.SetIfRoom((int)Setting.NextEvent, Next + 1);
        tables.HasNews = true;
    }

    public PodEvent? Read(int number)
    {
        if (number < Oldest || number >= Next)
        {
            return null;
        }

        int word = WordOf(number);
        int subject = _image.Get(word + 1);
        return new PodEvent(number, _image.Get(word), (EventKind)(subject & 0xFFFF), (subject >> 16) - 1, _image.Get(word + 2), _image.Get(word + 3));
    }

    private int WordOf(int number) => tables.Geometry.EventsStart + ((int)((uint)number % (uint)tables.Geometry.EventEntries) * EntryWords);
}
