namespace XorPod.Core;

/// <summary>The array's condition, the worst that applies. The numbers go on the wire.</summary>
public enum PodState
{
    /// <summary>The chips hold no array.</summary>
    Unformatted = 0,

    /// <summary>All data has its full protection.</summary>
    Healthy = 1,

    /// <summary>A chip is missing, and nothing is there to take its place.</summary>
    Degraded = 2,

    /// <summary>Lost protection is being restored.</summary>
    Rebuilding = 3,

    /// <summary>The layout is being punctured.</summary>
    Reconfiguring = 4,

    /// <summary>Some blocks cannot be read, or too many chips are missing to go on.</summary>
    Lost = 5,

    /// <summary>The chips hold several histories or arrays, and the host must choose. An older host is told that it is lost.</summary>
    Conflict = 6,
}
