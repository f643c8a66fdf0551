namespace XorPod.Analysis.Counting;

internal enum CountingEffort
{
    /// <summary>The first sizes, which decide the nines, in a fraction of a second.</summary>
    FirstSizes,

    /// <summary>Also every size of a layout that takes a second or two.</summary>
    Thorough,
}
