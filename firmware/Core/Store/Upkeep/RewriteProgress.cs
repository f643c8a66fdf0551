namespace XorPod.Core.Store.Upkeep;

internal enum RewriteProgress
{
    Working,
    Finished,

    /// <summary>The group was freed in the meantime.</summary>
    GroupIsGone,

    /// <summary>A new extent or its chip failed. Another try may succeed.</summary>
    WriteFailed,

    /// <summary>A slot of the group can be neither read nor recovered.</summary>
    Unrecoverable,
}
