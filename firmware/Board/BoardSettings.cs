using XorPod.Core.Chips;

namespace XorPod.Board;

/// <summary>What differs between enclosures. The defaults suit the reference board, its extensions and a breadboard.</summary>
public sealed class BoardSettings
{
    /// <summary>The number of sockets, up to 256. At 0 it is found at boot, from the wiring and the chips present.</summary>
    public int Sockets { get; set; }

    /// <summary>The fastest SPI clock to try. The firmware halves it until every chip reads correctly.</summary>
    public int FastestClockHertz { get; set; } = 20_000_000;

    /// <summary>What the chips cannot say about themselves.</summary>
    public ChipSettings Chips { get; set; } = new();
}
