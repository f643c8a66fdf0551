namespace XorPod.Core.Health;

/// <summary>
/// When the firmware raises the tolerance by itself, and how often it scrubs. A 0 turns a setting off. Every trigger
/// takes two chips at least, so one outlier starts no switch.
/// </summary>
public sealed class Policy
{
    private const int MaxHours = 20 * 8766;

    /// <summary>The share of its rated cycles that a chip's most worn extent may use, from 1 to 100.</summary>
    public int WearPercent { get; set; } = 70;

    /// <summary>The number of chips, 2 or more, whose failure within the window starts a switch.</summary>
    public int Failures { get; set; } = 3;

    /// <summary>The window for failures and errors, in hours of power-on time, from 1 hour to 20 years.</summary>
    public int WindowHours { get; set; } = 30 * 24;

    /// <summary>The corrected, read and write errors that a chip may have within the window.</summary>
    public int Errors { get; set; } = 50;

    /// <summary>A chip's erase time as a share of its first, above 100, from which it counts as worn.</summary>
    public int EraseTimePercent { get; set; } = 200;

    /// <summary>The hours of power-on time from the end of one scrub to the start of the next, up to 20 years.</summary>
    public int ScrubHours { get; set; } = 30 * 24;

    /// <summary>What is wrong with the settings, or null.</summary>
    public string? Problem =>
        WearPercent is < 0 or > 100 ? "The wear threshold must be from 1 to 100 percent, or 0 for off."
        : Failures is < 0 or 1 ? "The failure threshold must be 2 chips or more, or 0 for off."
        : WindowHours is < 1 or > MaxHours ? "The window must be from 1 hour to 20 years."
        : Errors < 0 ? "The error threshold must be 1 or more, or 0 for off."
        : EraseTimePercent is < 0 or (> 0 and <= 100) ? "The erase time threshold must be above 100 percent, or 0 for off."
        : ScrubHours is < 0 or > MaxHours ? "The scrub interval must be from 1 hour to 20 years, or 0 for off."
        : null;
}
