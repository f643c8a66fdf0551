namespace XorPod.Client.SelfTest;

/// <summary>What a self-test found.</summary>
/// <param name="FirmwareVersion">The release on the controller.</param>
/// <param name="Runtime">nanoFramework's name for its runtime; null if the controller does not describe its board.</param>
/// <param name="Wiring">The pins, as the firmware's settings give them; null likewise.</param>
/// <param name="Checks">Every check, in the order in which to deal with faults.</param>
/// <param name="Timings">The controller's speed.</param>
public sealed record SelfTestReport(
    string FirmwareVersion, string? Runtime, string? Wiring, IReadOnlyList<SelfTestCheck> Checks, SelfTestTimings Timings)
{
    /// <summary>Whether no check found a fault.</summary>
    public bool Passed => Checks.All(check => check.Passed);
}

/// <summary>Speeds by the controller's own clock. Each is null if it could not be measured.</summary>
/// <param name="ParityNanosecondsPerByte">All parities of <c>punctured:3</c> at tolerance 3, for each byte of data.</param>
/// <param name="SpiClockHertz">The clock at which the transfers ran.</param>
/// <param name="ShortTransferMicroseconds">An SPI transfer of 4 bytes, which is nearly all overhead.</param>
/// <param name="BlockTransferMicroseconds">An SPI transfer of 4,096 bytes.</param>
/// <param name="LineBytesPerSecond">Payload over the link, in each direction at once.</param>
public sealed record SelfTestTimings(
    double? ParityNanosecondsPerByte,
    int? SpiClockHertz,
    int? ShortTransferMicroseconds,
    int? BlockTransferMicroseconds,
    double? LineBytesPerSecond);
