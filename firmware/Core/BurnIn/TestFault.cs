namespace XorPod.Core.BurnIn;

/// <summary>Why a chip did not get through its range. The numbers go on the wire.</summary>
internal enum TestFault
{
    None = 0,
    Silent = 1,
    TimedOut = 2,

    /// <summary>The chip itself says that a program or an erase failed.</summary>
    Reported = 3,
    Mismatch = 4,
    MarkedBad = 5,
}
