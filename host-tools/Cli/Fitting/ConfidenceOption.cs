using XorPod.Cli.Options;

namespace XorPod.Cli.Fitting;

internal static class ConfidenceOption
{
    public static NumberOption<double> Create(string description) => new("--confidence", description, 0.5, 0.9999, usual: 0.95);
}
