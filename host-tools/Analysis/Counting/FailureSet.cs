namespace XorPod.Analysis.Counting;

/// <summary>The failed devices of one layout, added one at a time. It allocates nothing, and serves one thread.</summary>
internal abstract class FailureSet
{
    /// <summary>Adds a device that is not in the set, unless that would lose data.</summary>
    /// <returns>False if data would be lost. The set is then unchanged.</returns>
    public abstract bool TryAdd(int device);

    /// <summary>Takes out the device that was added last.</summary>
    public abstract void RemoveLast();

    /// <summary>Empties the set.</summary>
    public abstract void Clear();

    /// <summary>Whether data is lost when just these distinct devices have failed. It replaces the set's contents.</summary>
    public bool LosesData(ReadOnlySpan<int> failedDevices)
    {
        Clear();
        foreach (int device in failedDevices)
        {
            if (!TryAdd(device))
            {
                return true;
            }
        }

        return false;
    }
}
