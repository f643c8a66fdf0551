namespace XorPod.Analysis.Counting;

/// <summary>Separate groups of consecutive devices. Each survives as many failures as it has parities.</summary>
/// <param name="Count">The number of groups.</param>
/// <param name="Data">The data devices in each.</param>
/// <param name="Parity">The parity devices in each.</param>
internal sealed record RaidGroups(int Count, int Data, int Parity)
{
    /// <summary>The devices in each group.</summary>
    public int Width => Data + Parity;
}
