namespace XorPod.Core.Store.Media;

/// <summary>What a chip's extent headers say of it.</summary>
internal sealed class Label
{
    public int ArrayId;
    public int Chip;
    public int Serial;
    public int ExtentBytes;
    public int UnitBytes;
    public int BurnIn;
    public int MaxEraseCount;

    /// <summary>The newest stamp on the chip, and the socket that the chip was in at the time.</summary>
    public int Stamp;
    public int StampSocket;

    /// <summary>The newest stamp among the group extents, or 0 if there are none.</summary>
    public int GroupStamp;

    /// <summary>The address of a header that is known to be there.</summary>
    public int AnchorAddress;

    public BurnInVerdict Verdict => (BurnInVerdict)(BurnIn & 0xFF);

    public bool Names(ExtentHeader header) =>
        header[HeaderField.ArrayId] == ArrayId && header[HeaderField.ChipSerial] == Serial
        && header[HeaderField.Chip] == Chip && header[HeaderField.ExtentBytes] == ExtentBytes;

    public void Take(ExtentHeader header)
    {
        ArrayId = header[HeaderField.ArrayId];
        Chip = header[HeaderField.Chip];
        Serial = header[HeaderField.ChipSerial];
        ExtentBytes = header[HeaderField.ExtentBytes];
        UnitBytes = header[HeaderField.UnitBytes];
        BurnIn = header[HeaderField.BurnIn];
        AnchorAddress = header[HeaderField.Address];
        MaxEraseCount = Stamp = GroupStamp = 0;
    }

    public void Note(ExtentHeader header)
    {
        int stamp = header[HeaderField.Stamp];
        MaxEraseCount = Numbers.Max(MaxEraseCount, header[HeaderField.EraseCount]);
        if (header.Kind == ExtentKind.Group)
        {
            GroupStamp = Numbers.Max(GroupStamp, stamp);
        }

        if (stamp >= Stamp)
        {
            Stamp = stamp;
            StampSocket = header[HeaderField.Socket];
        }
    }

    public void Clear()
    {
        ArrayId = Serial = BurnIn = MaxEraseCount = Stamp = GroupStamp = 0;
    }
}
