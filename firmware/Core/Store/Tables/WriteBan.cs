namespace XorPod.Core.Store.Tables;

/// <summary>Why a chip gets no writes. The numbers are stored.</summary>
internal enum WriteBan
{
    None = 0,

    /// <summary>The host evicted it. The first release also used this for a chip with too many bad extents.</summary>
    Lasting = 1,

    /// <summary>All its writes failed, or too many of its extents, which a passing fault can cause too.</summary>
    UntilTrial = 2,
}
