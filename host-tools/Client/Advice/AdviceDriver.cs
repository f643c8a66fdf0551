namespace XorPod.Client.Advice;

/// <summary>An input of the advice. The controller's log stores the number of the one that decided.</summary>
public enum AdviceDriver
{
    /// <summary>The hours of service: enough of them, or too few.</summary>
    Service = 1,

    /// <summary>The chips that have failed in this enclosure.</summary>
    Failures = 2,

    /// <summary>The chips' wear, now or at the end of the lookahead.</summary>
    Wear = 3,

    /// <summary>The chips' rated endurance, which is unknown.</summary>
    Rating = 4,

    /// <summary>The verdicts of burn-in, or the lack of them.</summary>
    BurnIn = 5,

    /// <summary>The fleet model.</summary>
    FleetModel = 6,

    /// <summary>The controller's own policy.</summary>
    Policy = 7,

    /// <summary>A switch too recent to undo.</summary>
    RecentSwitch = 8,

    /// <summary>The array's state, which is not healthy.</summary>
    State = 9,

    /// <summary>The layout, which has only one tolerance.</summary>
    Layout = 10,

    /// <summary>Blocks that go bad unnoticed, and the scrubs that find them.</summary>
    Rot = 11,

    /// <summary>The time that repairs have taken in this enclosure.</summary>
    Repairs = 12,

    /// <summary>Chips that have left together.</summary>
    Together = 13,

    /// <summary>The banks that the array was formatted with, each of which may fail as one.</summary>
    Banks = 14,

    /// <summary>Data that the array has lost.</summary>
    Loss = 15,
}
