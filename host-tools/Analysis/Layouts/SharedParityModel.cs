using XorPod.Analysis.Counting;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Layouts;

/// <summary>Single-parity arrays and one shared device, which makes up for a second failure in any one of them.</summary>
internal sealed class SharedParityModel(string name, int arrays, int width, Lazy<LayoutForms> forms)
    : LayoutModel(name, tolerance: 2, (arrays * width) + 1, arrays * (width - 1))
{
    public int Arrays => arrays;

    public int Width => width;

    public override double RebuildReads => ((arrays * width * (width - 1)) + DataDevices) / DeviceCount;

    public override Layout Equations => forms.Value.Low;

    internal override FailureSet NewFailureSet() => new GroupFailureSet(arrays, width, parity: 1, sharedDevices: 1);

    internal override SurvivorCounts CountSurvivors(CountingEffort effort) =>
        SurvivorCounts.OfClosedForm(GroupCounts.SharedParity(arrays, width));
}
