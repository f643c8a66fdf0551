namespace XorPod.Core.Store.Tables;

/// <summary>Why a chip gets no writes. The numbers are stored.</summary>
internal enum WriteBan
{
    None = 0,

    /// <summary>The host evicted it, or it has too many bad extents.</summary>
    Lasting = 1,

    /// <summary>All its writes failed, which a passing fault can cause too.</summary>
    UntilTrial = 2,
}
