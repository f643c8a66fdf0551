namespace XorPod.Core.Store.Media;

/// <summary>What follows an extent's header. The numbers are stored.</summary>
internal enum ExtentKind
{
    /// <summary>Nothing: the header only names the chip.</summary>
    Label = 1,

    /// <summary>One copy of a journal segment.</summary>
    Journal = 2,

    /// <summary>One device of a group.</summary>
    Group = 3,
}
