namespace XorPod.Core.Platform;

/// <summary>Told that a long operation, such as a mount or an erase, is still making progress.</summary>
public interface IHeartbeat
{
    /// <summary>Called between chip operations, thousands of times a second. Must not touch the chips or the pod.</summary>
    void Beat();
}
