namespace XorPod.Core.Protocol;

/// <summary>What a request asks for. The range of the number says how it may be repeated: see <see cref="Operations"/>.</summary>
internal enum Operation
{
    Hello = 0x00,
    Status = 0x01,
    Sockets = 0x02,
    Read = 0x03,
    CountUsed = 0x04,
    LostRanges = 0x05,
    Events = 0x06,
    GetPolicy = 0x07,
    GetLayout = 0x08,
    Volume = 0x09,
    BurnInRead = 0x10,
    SelfTestEcho = 0x11,
    SelfTestBoard = 0x12,
    SelfTestBus = 0x13,
    SelfTestLines = 0x14,
    SelfTestKernels = 0x15,

    Write = 0x20,
    Trim = 0x21,
    Flush = 0x22,
    SetTolerance = 0x23,
    Rebuild = 0x24,
    Scrub = 0x25,
    SetPolicy = 0x26,
    BurnInClaim = 0x30,
    BurnInClaimArray = 0x31,
    BurnInRun = 0x32,
    BurnInWrite = 0x33,
    BurnInRelease = 0x34,
    Exercise = 0x35,

    StagePlan = 0x40,
    Format = 0x41,
    AddSpare = 0x42,
    Evict = 0x43,
    LogAdvice = 0x44,
}
