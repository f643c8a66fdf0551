using System.CommandLine;
using XorPod.Analysis.Counting;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Robustness;
using XorPod.Cli.Options;
using XorPod.Cli.Shell;

namespace XorPod.Cli.Analyze;

/// <summary>The options that steer the sampled rows of a robustness table.</summary>
internal sealed class SamplingOptions
{
    private readonly Option<int> _seed = CommonOptions.Seed();
    private readonly NumberOption<double> _precision = new(
        "--precision",
        "How far a sampled row's 99% interval may reach on each side. The paper uses 0.0001.",
        RobustnessTable.FinestPrecision,
        RobustnessTable.CoarsestPrecision,
        RobustnessTable.DefaultPrecision);

    public void AddTo(Command command)
    {
        command.Options.Add(_precision);
        command.Options.Add(_seed);
    }

    public RobustnessTable TableOf(LayoutModel model, ParseResult parsed, CountingEffort effort) =>
        RobustnessTable.Of(model, parsed.GetValue(_precision), parsed.GetValue(_seed), effort);
}
