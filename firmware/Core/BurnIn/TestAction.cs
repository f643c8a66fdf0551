namespace XorPod.Core.BurnIn;

/// <summary>What is done to a range of a chip. The numbers go on the wire.</summary>
internal enum TestAction
{
    Erase = 0,
    Program = 1,
    Verify = 2,

    /// <summary>Stops at the first block that the maker marked bad.</summary>
    FindMark = 3,
}
