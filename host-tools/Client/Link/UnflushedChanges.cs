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

    public bool IsFull => _trims.Count + _writes.Count >= MaxChanges;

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
                ForgetWrites(fields.ReadInt32(), fields.ReadInt32());
                _trims.Add(Copy(request));
                break;
            case Operation.Flush or Operation.Format:
                _trims.Clear();
                _writes.Clear();
                break;
        }
    }

    public void MarkAllLost()
    {
        foreach (Request change in _trims.Concat(_writes.Values))
        {
            change.Reply = null;
        }
    }

    /// <summary>The next changes to send again, whose order among themselves does not matter. Empty when all are back.</summary>
    public List<Request> NextToRestore() => _trims.FindAll(IsLost) is { Count: > 0 } trims ? trims : [.. _writes.Values.Where(IsLost)];

    private static bool IsLost(Request change) => change.Reply is not { Code: Outcome.Done };

    private static Request Copy(Request request) => new(request.Operation, request.Payload) { Reply = request.Reply };

    private void ForgetWrites(int firstBlock, int blockCount)
    {
        foreach (int block in _writes.Keys.Where(block => block >= firstBlock && block - firstBlock < blockCount).ToList())
        {
            _writes.Remove(block);
        }
    }
}
