using XorPod.Core;
using XorPod.Core.Protocol;

namespace XorPod.Client.Link;

/// <summary>
/// The writes and trims that the controller has accepted since the last flush, which a restart may lose. Only each
/// block's last write is kept, so sending the trims and then the writes restores the volume.
/// </summary>
internal sealed class UnflushedChanges
{
    private const int MaxChanges = 1024;

    private readonly List<Request> _trims = [];
    private readonly Dictionary<int, Request> _writes = [];

    // Shrinks at each restart and grows at each flush, so that a transfer gets through frequent restarts.
    private int _limit = MaxChanges;

    /// <summary>How many more changes may be sent before a flush.</summary>
    public int Room => Math.Max(0, _limit - _trims.Concat(_writes.Values).Count(change => !IsLost(change)));

    /// <summary>How many changes have become durable so far.</summary>
    public long Flushed { get; private set; }

    /// <summary>Takes note of a request, if it was carried out.</summary>
    public void Record(Request request)
    {
        if (request.Reply is not { Code: Outcome.Done })
        {
            return;
        }

        var fields = new MessageReader(request.Payload);
        switch (request.Operation)
        {
            case Operation.Write:
                _writes[fields.ReadInt32()] = Copy(request);
                break;
            case Operation.Trim:
                (int firstBlock, int blockCount) = (fields.ReadInt32(), fields.ReadInt32());
                ForgetWrites(write => write.Key >= firstBlock && write.Key - firstBlock < blockCount);
                _trims.Add(Copy(request));
                break;
            case Operation.Flush:
                Flushed += _trims.RemoveAll(trim => !IsLost(trim)) + ForgetWrites(write => !IsLost(write.Value));
                _limit = Math.Min(MaxChanges, 2 * _limit);
                break;
            case Operation.Format:
                Clear();
                break;
        }
    }

    public void Clear()
    {
        _trims.Clear();
        _writes.Clear();
    }

    public void MarkAllLost()
    {
        _limit = _trims.Count + _writes.Count == 0 ? _limit : Math.Max(1, _limit / 4);
        foreach (Request change in _trims.Concat(_writes.Values))
        {
            change.Reply = null;
        }
    }

    /// <summary>The next changes to send again, whose order among themselves does not matter. Empty when all are back.</summary>
    public List<Request> NextToRestore() => _trims.FindAll(IsLost) is { Count: > 0 } trims ? trims : [.. _writes.Values.Where(IsLost)];

    private static bool IsLost(Request change) => change.Reply is not { Code: Outcome.Done };

    private static Request Copy(Request request) => new(request.Operation, request.Payload) { Reply = request.Reply };

    private int ForgetWrites(Func<KeyValuePair<int, Request>, bool> which) =>
        _writes.Where(which).ToList().Count(write => _writes.Remove(write.Key));
}
