namespace XorPod.Store.Tests;

public class ByteArrayModelTests
{
    [Theory]
    [InlineData("punctured:2", 1)]
    [InlineData("punctured:3", 2)]
    [InlineData("sspiral:3,2", 3)]
    public void RandomOperationsAgreeWithAPlainArrayOfBytes(string spec, int seed)
    {
        Rig rig = Rig.Formatted(new Build(spec), seed);
        var random = new Random(seed);
        int blocks = rig.Pod.SizeBlocks;
        byte[] model = new byte[blocks * Pod.BlockBytes];
        byte[] read = new byte[Pod.BlockBytes];
        for (int operation = 0; operation < 2000; operation++)
        {
            int block = random.Next(blocks);
            int offset = block * Pod.BlockBytes;
            int count = random.Next(1, Math.Min(6, blocks - block) + 1);
            switch (random.Next(100))
            {
                case < 55:
                    random.NextBytes(model.AsSpan(offset, Pod.BlockBytes));
                    rig.Must(() => rig.Pod.Write(block, model, offset), "Write");
                    break;
                case < 58:
                    Array.Clear(model, offset, count * Pod.BlockBytes);
                    rig.Must(() => rig.Pod.Trim(block, count), "Trim");
                    break;
                case < 62:
                    rig.Flush();
                    break;
                case < 63:
                    rig.Flush().Restart();
                    break;
                case < 64 when rig.Pod.Layout.IsAdjustable:
                    rig.SetTolerance(random.Next(2, 4));
                    break;
                case < 75:
                    rig.Pod.Step();
                    break;
                default:
                    Assert.Equal(Outcome.Done, rig.Pod.Read(block, read, 0));
                    Assert.True(model.AsSpan(offset, Pod.BlockBytes).SequenceEqual(read));
                    break;
            }
        }

        byte[] volume = new byte[model.Length];
        rig.Flush().Restart();
        Assert.All(Enumerable.Range(0, blocks), block => Assert.Equal(Outcome.Done, rig.Pod.Read(block, volume, block * Pod.BlockBytes)));
        Assert.True(model.AsSpan().SequenceEqual(volume));
    }
}
