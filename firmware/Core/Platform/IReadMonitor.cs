namespace XorPod.Core.Platform;

/// <summary>Told of reads that point to the bus and not to the stored bytes.</summary>
internal interface IReadMonitor
{
    /// <summary>A read failed its check, and then passed when it was made again. May change the SPI clock, and nothing else.</summary>
    void ReadPassedOnRetry(int socket);
}
