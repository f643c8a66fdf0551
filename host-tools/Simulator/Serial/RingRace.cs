namespace XorPod.Simulator.Serial;

/// <summary>
/// Which update of the receive ring's size is overwritten when both tasks make one at once. Either lasts until a reopening.
/// </summary>
internal enum RingRace
{
    /// <summary>The ring holds more than it says, so the newest bytes come out only when others push them.</summary>
    LostPush,

    /// <summary>The ring holds less than it says, so the reader gets ahead, and reads what came a lap earlier.</summary>
    LostPop,
}
