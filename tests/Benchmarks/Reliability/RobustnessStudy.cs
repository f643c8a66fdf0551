using System.Diagnostics;
using XorPod.Analysis.Counting;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Robustness;
using XorPod.Analysis.Sampling;

namespace XorPod.Benchmarks.Reliability;

/// <summary>
/// Schwarz's whole study, against an estimate for his method: a separate run of random failure sets for each number
/// of failures. That method gets our own failure test, and only as many trials as its intervals need, although the
/// paper ran 20 million at least. Both use every core equally well, so they are compared in CPU time.
/// </summary>
internal sealed class RobustnessStudy : IBenchmark
{
    private const double Precision = 0.0001;
    private const int TimedTrials = 200_000;

    public string Name => "robustness";

    public string Description => "The paper's robustness study, d = 4 to 11, against its own method.";

    private static double CpuSeconds => Environment.CpuUsage.TotalTime.TotalSeconds;

    public void Run(string[] arguments)
    {
        (double ours, double theirs) = (0, 0);
        var wall = new Stopwatch();
        SampleOneSize(LayoutSpec.Parse("punctured:4").At(), failures: 8, TimedTrials * 20);
        Console.WriteLine(" d  tolerance      samples  ours (CPU s)  paper's method (CPU s)");
        foreach (LayoutModel model in Enumerable.Range(4, 8).SelectMany(d => LayoutSpec.Parse($"punctured:{d}").Models))
        {
            double start = CpuSeconds;
            wall.Start();
            RobustnessTable table = RobustnessTable.Of(model, Precision);
            wall.Stop();
            double seconds = CpuSeconds - start;
            double baseline = table.Rows.Where(row => row.LossProbability is > 0 and < 1).Sum(row => BaselineSeconds(model, row));
            Console.WriteLine(
                $"{model.Name.Split(':')[1],2}  {model.Tolerance,9}  {table.Samples,11:N0}  {seconds,12:0.00}  {baseline,22:0}");
            (ours, theirs) = (ours + seconds, theirs + baseline);
        }

        Console.WriteLine($"In all: {ours:0} CPU s ({wall.Elapsed.TotalSeconds:0} s on the clock) against {theirs:0} CPU s, "
            + $"{theirs / ours:0} times as fast.");
    }

    private static double BaselineSeconds(LayoutModel model, RobustnessRow row)
    {
        double start = CpuSeconds;
        int losses = SampleOneSize(model, row.Failures, TimedTrials);
        double secondsPerTrial = (CpuSeconds - start) / TimedTrials;
        double variance = row.LossProbability * row.Robustness;
        if (Math.Abs(losses - (row.LossProbability * TimedTrials)) > 3 + (5 * Math.Sqrt(variance * TimedTrials)))
        {
            throw new InvalidOperationException($"The two methods disagree for {model.Name} with {row.Failures} failures.");
        }

        return secondsPerTrial * variance * Math.Pow(Estimate.Z99 / Precision, 2);
    }

    private static int SampleOneSize(LayoutModel model, int failures, int trials)
    {
        FailureSet failed = model.NewFailureSet();
        var random = new SplitMix(seed: 2, failures);
        int[] devices = [.. Enumerable.Range(0, model.DeviceCount)];
        int losses = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            for (int drawn = 0; drawn < failures; drawn++)
            {
                int pick = drawn + random.Below(devices.Length - drawn);
                (devices[drawn], devices[pick]) = (devices[pick], devices[drawn]);
            }

            losses += failed.LosesData(devices.AsSpan(0, failures)) ? 1 : 0;
        }

        return losses;
    }
}
