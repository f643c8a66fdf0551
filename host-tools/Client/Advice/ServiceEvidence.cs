using XorPod.Core;
using XorPod.Core.Health;

namespace XorPod.Client.Advice;

/// <summary>A chip that holds a device of the array.</summary>
/// <param name="Wear">The share of its rated cycles that its most worn block has used; null if the rating is unknown.</param>
internal sealed record ChipEvidence(int Socket, double? Wear, BurnInVerdict BurnIn);

/// <summary>The array's wear at an earlier power-on time.</summary>
internal readonly record struct WearMark(double PowerOnHours, double Wear);

/// <summary>Everything that an enclosure knows and that bears on its tolerance. Times are power-on time.</summary>
internal sealed record ServiceEvidence
{
    public required int Tolerance { get; init; }

    /// <summary>The capacity at each tolerance that the layout has.</summary>
    public required IReadOnlyDictionary<int, long> CapacityBytes { get; init; }

    public required IReadOnlyList<ChipEvidence> Chips { get; init; }

    public long UsedBytes { get; init; }

    public double PowerOnHours { get; init; }

    /// <summary>Service summed over all chips, those since replaced too.</summary>
    public double ChipHours { get; init; }

    public int Failures { get; init; }

    /// <summary>Chips outside the array that burn-in found bad.</summary>
    public int CondemnedChips { get; init; }

    public int FailuresInWindow { get; init; }

    public double WindowHours { get; init; }

    /// <summary>Null if the tolerance never changed.</summary>
    public double? HoursSinceSwitch { get; init; }

    /// <summary>The wear at which the firmware raises the tolerance by itself.</summary>
    public double WearLimit { get; init; } = 1;

    public IReadOnlyList<WearMark> WearHistory { get; init; } = [];

    /// <summary>Why the firmware's policy calls for the higher tolerance now, if it does.</summary>
    public Trigger Trigger { get; init; }

    public PodState State { get; init; } = PodState.Healthy;

    /// <summary>The wear of the second most worn chip, since one outlier starts no switch; null if any rating is unknown.</summary>
    public double? Wear =>
        Chips.Count == 0 || Chips.Any(chip => chip.Wear is null) ? null : Chips.Select(chip => chip.Wear).OrderDescending().Take(2).Last();
}
