using XorPod.Core.Health;

namespace XorPod.Core.Store.Tables;

/// <summary>The array's single values.</summary>
internal sealed class Settings(Image image)
{
    public const int Words = 64;

    public int this[Setting setting]
    {
        get => image.Get((int)setting);
        set => image.Set((int)setting, value);
    }

    public Policy ReadPolicy() => new()
    {
        WearPercent = this[Setting.WearPercent],
        Failures = this[Setting.Failures],
        WindowHours = this[Setting.WindowHours],
        Errors = this[Setting.Errors],
        EraseTimePercent = this[Setting.EraseTimePercent],
        ScrubHours = this[Setting.ScrubHours],
    };

    public void WritePolicy(Policy policy)
    {
        this[Setting.WearPercent] = policy.WearPercent;
        this[Setting.Failures] = policy.Failures;
        this[Setting.WindowHours] = policy.WindowHours;
        this[Setting.Errors] = policy.Errors;
        this[Setting.EraseTimePercent] = policy.EraseTimePercent;
        this[Setting.ScrubHours] = policy.ScrubHours;
    }
}
