using XorPod.Core;
using XorPod.Core.Health;
using XorPod.Core.Layouts;
using XorPod.Core.Protocol;
using XorPod.Core.Protocol.Messages;

namespace XorPod.Client;

public sealed partial class PodClient
{
    /// <summary>The array's status. It is answered in any state, also without an array.</summary>
    public PodStatus GetStatus() => Parse(Ask(Operation.Status), StatusMessage.Read);

    /// <summary>Every socket in order, as of the controller's last look at them. <see cref="GetStatus"/> makes it look again.</summary>
    public IReadOnlyList<SocketStatus> GetSockets()
    {
        List<SocketStatus> sockets = [];
        while (true)
        {
            MessageReader page = AskFrom(Operation.Sockets, sockets.Count);
            int socketCount = page.ReadInt32();
            List<SocketStatus> listed = Records(page, SocketMessage.Read);
            sockets.AddRange(listed);
            if (sockets.Count >= socketCount || listed.Count == 0)
            {
                return sockets;
            }
        }
    }

    /// <summary>The ranges that are known to be unreadable, in rising order.</summary>
    public IReadOnlyList<ByteRange> GetLostRanges()
    {
        List<ByteRange> ranges = [];
        PodStatus status = GetStatus();
        for (int block = 0; status.LostBlocks > 0 && block < status.SizeBlocks;)
        {
            MessageReader page = AskFrom(Operation.LostRanges, block);
            for (MessageReader list = page.ReadRecord(); list.RemainingBytes > 0;)
            {
                new ByteRange((long)list.ReadInt32() * BlockBytes, (long)list.ReadInt32() * BlockBytes).AppendTo(ranges);
            }

            int next = page.ReadInt32();
            block = next > block ? next : throw ShortReply();
        }

        return ranges;
    }

    /// <summary>The stored log, oldest first. It is empty while no array is mounted.</summary>
    /// <param name="firstNumber">Leaves out the events with a lower number.</param>
    public IReadOnlyList<PodEvent> GetEvents(int firstNumber = 0)
    {
        List<PodEvent> events = [];
        PodStatus status = GetStatus();
        for (long number = Math.Max(firstNumber, status.OldestEvent); number < status.NextEvent; number += EventMessage.MaxPerReply)
        {
            List<PodEvent> page = Records(AskFrom(Operation.Events, (int)number), EventMessage.Read);
            if (page.Count == 0)
            {
                break;
            }

            events.AddRange(page);
        }

        return events;
    }

    /// <summary>The array's policy.</summary>
    public Policy GetPolicy() => Parse(Ask(Operation.GetPolicy), PolicyMessage.Read);

    /// <summary>The layout that is stored with the array.</summary>
    public LayoutForms GetLayout()
    {
        List<byte> bytes = [];
        while (true)
        {
            MessageReader page = AskFrom(Operation.GetLayout, bytes.Count);
            int totalBytes = page.ReadInt32();
            int count = page.ReadUInt16();
            int start = page.Take(count);
            bytes.AddRange(
                count > 0 && start >= 0 && totalBytes <= PlanMessage.MaxBytes ? page.Buffer.AsSpan(start, count) : throw ShortReply());
            if (bytes.Count >= totalBytes)
            {
                var fields = new MessageReader([.. bytes]);
                return LayoutMessage.ReadOtherForm(fields, LayoutMessage.Read(fields) ?? throw ShortReply()) ?? throw ShortReply();
            }
        }
    }

    internal static T Parse<T>(MessageReader fields, Func<MessageReader, T> read)
    {
        T value = read(fields);
        return fields.IsShort ? throw ShortReply() : value;
    }

    private static List<T> Records<T>(MessageReader page, Func<MessageReader, T> read)
    {
        List<T> items = [];
        for (MessageReader list = Parse(page, fields => fields.ReadRecord()); list.RemainingBytes > 0;)
        {
            items.Add(Parse(list.ReadRecord(), read));
        }

        return items;
    }

    private MessageReader AskFrom(Operation operation, int first) => Ask(operation, fields => fields.WriteInt32(first));
}
