namespace XorPod.Core.Protocol.Messages;

/// <summary>What a socket number gives at the slowest clock. The numbers go on the wire.</summary>
internal enum SocketAnswer
{
    /// <summary>All ones, as from an empty socket.</summary>
    Nothing = 0,

    /// <summary>A chip whose write-enable latch sets and clears.</summary>
    Chip = 1,

    Zeros = 2,

    /// <summary>Ones and zeros, but not those of a chip that understands.</summary>
    Garbled = 3,

    /// <summary>A status that stays busy, even after a reset.</summary>
    Busy = 4,
}

/// <summary>What switching the chips off and on did. The numbers go on the wire.</summary>
internal enum PowerResult
{
    /// <summary>There is no switch, or no chip to tell by.</summary>
    NotTried = 0,

    /// <summary>Not tried, since it would drop writes that are not flushed.</summary>
    Unflushed = 1,

    ChipsReset = 2,
    StaysOn = 3,
    StaysOff = 4,
}

/// <summary>What the controller measured on its bus. The host draws the conclusions.</summary>
internal sealed class BusFindings
{
    /// <summary>A <see cref="SocketAnswer"/> for each socket number that the pins can express.</summary>
    public int[] Answers = new int[0];

    /// <summary>For each socket number, the lowest that reaches the same chip.</summary>
    public int[] SameAs = new int[0];

    /// <summary>The fastest clock tried at which every chip read cleanly; 0 if there is none.</summary>
    public int CleanHertz;

    /// <summary>The slowest clock tried at which one did not; 0 if there is none.</summary>
    public int MisreadHertz;

    public int MisreadSocket;
    public PowerResult Power;

    /// <summary>The first socket that stayed on or off.</summary>
    public int PowerSocket;

    public int ShortTransferMicroseconds;
    public int BlockTransferMicroseconds;

    public static BusFindings Read(MessageReader fields) => new()
    {
        Answers = fields.ReadNumbers(),
        SameAs = fields.ReadNumbers(),
        CleanHertz = fields.ReadInt32(),
        MisreadHertz = fields.ReadInt32(),
        MisreadSocket = fields.ReadInt32(),
        Power = (PowerResult)fields.ReadInt32(),
        PowerSocket = fields.ReadInt32(),
        ShortTransferMicroseconds = fields.ReadInt32(),
        BlockTransferMicroseconds = fields.ReadInt32(),
    };

    public void Write(MessageWriter fields)
    {
        fields.WriteNumbers(Answers);
        fields.WriteNumbers(SameAs);
        fields.WriteInt32(CleanHertz);
        fields.WriteInt32(MisreadHertz);
        fields.WriteInt32(MisreadSocket);
        fields.WriteInt32((int)Power);
        fields.WriteInt32(PowerSocket);
        fields.WriteInt32(ShortTransferMicroseconds);
        fields.WriteInt32(BlockTransferMicroseconds);
    }
}
