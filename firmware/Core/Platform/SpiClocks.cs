namespace XorPod.Core.Platform;

/// <summary>The SPI clocks that the firmware steps through. The ESP32 makes them by dividing 80 MHz, and goes up to 40.</summary>
internal static class SpiClocks
{
    public const int SlowestHertz = 625_000;

    // Above this there is no faster clock at which to show a margin.
    private const int FastestHertz = 30_000_000;

    public static int First(int wantedHertz) => wantedHertz < FastestHertz ? wantedHertz : FastestHertz;

    public static int Below(int hertz) => hertz / 2 > SlowestHertz ? hertz / 2 : SlowestHertz;

    /// <summary>
    /// The clock at which reads must be clean for this one to be used. From 20 MHz, the next divider up is a third faster.
    /// </summary>
    public static int WithMargin(int hertz) => hertz + (hertz / 3);
}
