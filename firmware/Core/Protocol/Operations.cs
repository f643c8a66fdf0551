namespace XorPod.Core.Protocol;

internal static class Operations
{
    private const int FirstChange = 0x20;
    private const int FirstUnrepeatable = 0x40;

    /// <summary>Whether it changes nothing, so that running it again can stand in for a stored reply.</summary>
    public static bool IsQuery(Operation operation) => (int)operation < FirstChange;

    /// <summary>Whether running it twice does no harm, so that a host may send it again after a restart.</summary>
    public static bool IsRepeatable(Operation operation) => (int)operation < FirstUnrepeatable;
}
