namespace XorPod.Core.Protocol.Messages;

/// <summary>A side of a fork or a conflict on the wire. New fields go last.</summary>
internal static class SideMessage
{
    public static void Write(MessageWriter fields, PodSide side)
    {
        fields.WriteInt32(side.ArrayId);
        fields.WriteBool(side.IsServed);
        fields.WriteBool(side.IsWhole);
        fields.WriteInt32(side.SizeBlocks);
        fields.WriteInt32(side.UsedBlocks);
        fields.WriteInt64(side.LastWriteSeconds);
        fields.WriteInt32(side.ChangedBlocks);
        WriteSockets(fields, side.Sockets);
        WriteSockets(fields, side.MissingSockets);
    }

    public static PodSide Read(MessageReader fields) => new()
    {
        ArrayId = fields.ReadInt32(),
        IsServed = fields.ReadBool(),
        IsWhole = fields.ReadBool(),
        SizeBlocks = fields.ReadInt32(),
        UsedBlocks = fields.ReadInt32(),
        LastWriteSeconds = fields.ReadInt64(),
        ChangedBlocks = fields.ReadInt32(),
        Sockets = ReadSockets(fields.ReadRecord()),
        MissingSockets = ReadSockets(fields.ReadRecord()),
    };

    private static void WriteSockets(MessageWriter fields, int[] sockets)
    {
        int record = fields.BeginRecord();
        foreach (int socket in sockets)
        {
            fields.WriteUInt16(socket);
        }

        fields.EndRecord(record);
    }

    private static int[] ReadSockets(MessageReader record)
    {
        var sockets = new int[record.RemainingBytes / 2];
        for (int index = 0; index < sockets.Length; index++)
        {
            sockets[index] = record.ReadUInt16();
        }

        return sockets;
    }
}
