namespace XorPod.Core.Store.Condition;

/// <summary>How far a refresh of the array's condition looks.</summary>
internal enum Depth
{
    /// <summary>What each group needs. This reads no chip.</summary>
    Groups,

    /// <summary>Also which blocks are lost. If a group may not be recoverable, this searches the map and reads the damaged slots.</summary>
    Blocks,
}
