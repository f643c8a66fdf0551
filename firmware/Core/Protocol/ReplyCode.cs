namespace XorPod.Core.Protocol;

/// <summary>How a controller answered a request. The numbers go on the wire.</summary>
public enum ReplyCode
{
    /// <summary>The request was carried out.</summary>
    Done = 0,

    /// <summary>Nothing was done, because other work must come first. Ask again.</summary>
    Busy = 1,

    /// <summary>The chips hold no array.</summary>
    Unformatted = 2,

    /// <summary>A block, a socket or a setting lies outside its range.</summary>
    OutOfRange = 3,

    /// <summary>The array has no room for another block.</summary>
    Full = 4,

    /// <summary>More chips have failed than the layout can make up for.</summary>
    DataLost = 5,

    /// <summary>The firmware does not know the request.</summary>
    UnknownOperation = 128,

    /// <summary>The request is too short, or its fields contradict each other.</summary>
    Malformed = 129,
}
