namespace XorPod.Core.Store.Mount;

/// <summary>What chips that turn up while an array is mounted may mean for it, from the least to the most.</summary>
internal enum Arrival
{
    None,

    /// <summary>They hold only states that the mounted history has gone on from.</summary>
    Past,
    OtherArray,

    /// <summary>They hold another branch, but none that holds all of the mounted history and more.</summary>
    Branch,

    /// <summary>They may hold a newer history, so that any further commit would make a fork.</summary>
    Newer,
}
