using System;
using XorPod.Core.Chips;

namespace XorPod.Board;

/// <summary>What differs between enclosures. The defaults suit the reference board, its extensions and a breadboard.</summary>
public sealed class BoardSettings
{
    /// <summary>The pins, and the way of selecting chips.</summary>
    public BoardWiring Wiring { get; set; } = new();

    /// <summary>The number of sockets, up to 256. At 0 it is found at boot, from the wiring and the chips present.</summary>
    public int Sockets { get; set; }

    /// <summary>The fastest SPI clock to use. The firmware halves it until every chip reads correctly at a third more.</summary>
    public int FastestClockHertz { get; set; } = 20_000_000;

    /// <summary>What the chips cannot say about themselves.</summary>
    public ChipSettings Chips { get; set; } = new();

    /// <summary>nanoFramework's name for the runtime on the board, which tells the pins that are free.</summary>
    public string Runtime { get; set; } = "ESP32_S3_OCTAL";

    /// <summary>Why the pins cannot be used, naming the first wrong one; or null. The firmware then only tells the host so.</summary>
    public string? Refusal => PinRules.RefusalOf(this);

    /// <summary>Makes sure that the serial port may be opened, without which a <see cref="Refusal"/> cannot reach the host.</summary>
    /// <exception cref="ArgumentException">One of its pins is not free.</exception>
    public void CheckHostPins()
    {
        if (PinRules.RefusalOfHostPins(this) is { } refusal)
        {
            throw new ArgumentException(refusal);
        }
    }
}
