namespace XorPod.Core.Health;

/// <summary>Why the higher tolerance is called for. The numbers are stored.</summary>
public enum Trigger
{
    /// <summary>No trigger: in an event, the host asked for it.</summary>
    None = 0,

    /// <summary>Chips have used up a share of their rated cycles.</summary>
    Wear = 1,

    /// <summary>Too many chips failed within the window.</summary>
    Failures = 2,

    /// <summary>Chips gave too many errors within the window.</summary>
    Errors = 3,

    /// <summary>Chips erase much more slowly than they did.</summary>
    EraseTime = 4,
}
