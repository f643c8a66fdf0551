namespace XorPod.Client.Listening;

/// <summary>What each listener allows its clients, so that none of them can use up memory or keep the others out.</summary>
internal sealed record ServerLimits
{
    public int Connections { get; init; } = 32;

    /// <summary>From connecting to the end of the handshake or of the first request.</summary>
    public TimeSpan Greeting { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>For each piece of a request or reply that is under way. Silence between requests has no limit.</summary>
    public TimeSpan Stall { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>How long requests on the volume wait for a controller that has stopped answering.</summary>
    public TimeSpan Outage { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>At shutdown, for the replies that are still owed.</summary>
    public TimeSpan Farewell { get; init; } = TimeSpan.FromSeconds(2);
}
