namespace XorPod.Analysis.Counting;

/// <summary>
/// Failures in groups of consecutive devices. A group's own parities cover its first failures, and the shared
/// devices, which follow the groups, cover one more each in any group.
/// </summary>
internal sealed class GroupFailureSet(int groups, int width, int parity, int sharedDevices) : FailureSet
{
    private readonly int[] _failuresInGroup = new int[groups + 1];
    private readonly Stack<int> _addedGroups = new();
    private int _sharedUsed;

    public override bool TryAdd(int device)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(device);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(device, (groups * width) + sharedDevices);
        int group = device / width;
        if (NeedsShared(group))
        {
            if (_sharedUsed == sharedDevices)
            {
                return false;
            }

            _sharedUsed++;
        }

        _failuresInGroup[group]++;
        _addedGroups.Push(group);
        return true;
    }

    public override void RemoveLast()
    {
        int group = _addedGroups.Pop();
        _failuresInGroup[group]--;
        _sharedUsed -= NeedsShared(group) ? 1 : 0;
    }

    public override void Clear()
    {
        while (_addedGroups.Count > 0)
        {
            RemoveLast();
        }
    }

    private bool NeedsShared(int group) => group == groups || _failuresInGroup[group] >= parity;
}
