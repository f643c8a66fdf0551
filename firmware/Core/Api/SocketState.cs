namespace XorPod.Core;

/// <summary>What a socket holds. The numbers go on the wire.</summary>
public enum SocketState
{
    /// <summary>No chip, and the array expects none here.</summary>
    Empty = 0,

    /// <summary>A chip that the drivers cannot use.</summary>
    Unsupported = 1,

    /// <summary>A chip that holds nobody's data.</summary>
    Blank = 2,

    /// <summary>A chip with other data, or from another array or a newer release.</summary>
    Foreign = 3,

    /// <summary>A member of the array.</summary>
    Online = 4,

    /// <summary>A member that is still being filled or mended.</summary>
    Rebuilding = 5,

    /// <summary>A chip that stands by.</summary>
    Spare = 6,

    /// <summary>No chip, where a member or a spare was last seen.</summary>
    Missing = 7,

    /// <summary>A member to replace. It is still read, and written only if it takes writes and nothing can take its place.</summary>
    Failing = 8,

    /// <summary>A chip of this array whose place another has taken.</summary>
    Stale = 9,

    /// <summary>A copy of a chip in another socket. It is not used.</summary>
    Duplicate = 10,

    /// <summary>A chip that burn-in has claimed. The array does not see it meanwhile.</summary>
    Testing = 11,

    /// <summary>A chip of this array with a host's change that the served history lacks. An older host is told it is foreign.</summary>
    SetAside = 12,
}
