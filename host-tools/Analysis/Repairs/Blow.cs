namespace XorPod.Analysis.Repairs;

/// <summary>What one failure did.</summary>
/// <param name="LostBytes">The users' data that can no longer be rebuilt.</param>
/// <param name="LatentErrors">The mean number of unreadable blocks that it left in stripes with no redundancy.</param>
internal readonly record struct Blow(double LostBytes, double LatentErrors)
{
    public bool IsFatal => LostBytes > 0;
}
