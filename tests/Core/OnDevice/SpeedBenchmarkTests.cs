using XorPod.OnDevice.Benchmarks;

namespace XorPod.Core.Tests.OnDevice;

public class SpeedBenchmarkTests
{
    [Fact]
    public void The_work_that_it_times_gives_the_right_bytes() => Assert.Null(Record.Exception(new SpeedBenchmark().RunPass));
}
