using XorPod.Core.Health;
using XorPod.Simulator.Faults;

namespace XorPod.Store.Tests;

public class ArgumentTests
{
    private readonly Rig _rig = Rig.Formatted(new Build("punctured:2", 1024)).Fill(90).Write(0, 2);

    [Theory]
    [InlineData(Pod.BlockBytes - 1, 0)]
    [InlineData(Pod.BlockBytes, 1)]
    [InlineData(Pod.BlockBytes, -1)]
    [InlineData(Pod.BlockBytes, int.MaxValue)]
    [InlineData(-1, 0)]
    public void ABufferThatIsTooShortChangesNothing(int length, int offset)
    {
        byte[] buffer = length < 0 ? null : new byte[length];
        Assert.Throws<ArgumentException>(() => _rig.Pod.Write(7, buffer, offset));
        Assert.Throws<ArgumentException>(() => _rig.Pod.Write(1, buffer, offset));
        Assert.Throws<ArgumentException>(() => _rig.Pod.Read(7, buffer, offset));
        Assert.Throws<ArgumentException>(() => _rig.Pod.ReadSide(0, 7, buffer, offset));
        _rig.Verify().Flush().Restart().Verify();
    }

    [Fact]
    public void OtherArgumentsThatMakeNoSenseAreRefusedUntouched()
    {
        Pod pod = _rig.Pod;
        Func<Outcome>[] calls =
        [
            () => pod.Format(null), () => pod.Format(new FormatPlan(pod.Layout, null) { Overwrite = true }), () => pod.SetPolicy(null),
            () => pod.Log((EventKind)(1 << 16), 0, 0), () => pod.Resolve(-1), () => pod.Resolve(10), () => pod.Evict(int.MaxValue),
            () => pod.AddSpare(-1, overwrite: true),
        ];
        Assert.All(calls, call => _rig.Refuses(Outcome.Invalid, call));
        Assert.Equal((2, 0, pod.Status().UsedBlocks), (pod.CountUsed(-3, 5), pod.CountUsed(5, -9), pod.CountUsed(0, int.MaxValue)));
        _rig.Verify().Flush().Restart().Verify();
    }

    [Fact]
    public void ATrimThatFailsPartOfTheWayBringsBackNoOlderContents()
    {
        int used = _rig.Status().UsedBlocks;
        byte[] block = new byte[Pod.BlockBytes];
        _rig.Flush().Write(used - 1);
        Assert.Equal(Outcome.Done, _rig.Pod.Read(used - 1, block, 0));
        byte[] newest = [.. block];

        _rig.Enclosure.Chips.ToList().ForEach(chip => chip.Faults = new ChipFaults { ProgramFailureRate = 1 });
        Assert.Equal(Outcome.WriteFailed, _rig.TryTrim(0, used));
        Assert.Equal(Outcome.Done, _rig.Pod.Read(used - 1, block, 0));
        Assert.True(block.SequenceEqual(newest) || !block.AsSpan().ContainsAnyExcept((byte)0));
    }
}
