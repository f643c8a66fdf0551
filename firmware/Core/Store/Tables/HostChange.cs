using XorPod.Core.Store.Media;

namespace XorPod.Core.Store.Tables;

/// <summary>Names the last commit of a history that carried a host's change.</summary>
internal sealed class HostChange
{
    /// <summary>The session that made it, or 0 if the host has changed nothing since the array was in format version 1.</summary>
    public int Session;

    /// <summary>The blocks that the host has changed in all, with this commit and without. They wrap, so compare by subtracting.</summary>
    public int Count;
    public int CountBefore;

    /// <summary>The serial number of its segment while a power cut may have torn it; 0 if it is known to have been acknowledged.</summary>
    public int Serial;

    public void ReadFrom(ExtentHeader header)
    {
        Session = header[HeaderField.ChangeSession];
        Count = header[HeaderField.ChangeCount];
        CountBefore = header[HeaderField.ChangeCountBefore];
        Serial = header[HeaderField.ChangeSerial];
    }

    public void WriteTo(ExtentHeader header)
    {
        header[HeaderField.ChangeSession] = Session;
        header[HeaderField.ChangeCount] = Count;
        header[HeaderField.ChangeCountBefore] = CountBefore;
        header[HeaderField.ChangeSerial] = Serial;
    }
}
