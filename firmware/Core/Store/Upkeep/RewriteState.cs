namespace XorPod.Core.Store.Upkeep;

internal enum RewriteState
{
    Idle,

    /// <summary>Copying or recovering some devices of a group, in the form that it has.</summary>
    Mending,

    /// <summary>Computing all of a group's parity for the higher tolerance.</summary>
    Puncturing,
}
