using System.Text.RegularExpressions;
using XorPod.Cli.Shell;
using XorPod.Cli.Status;

namespace XorPod.Cli.Tests.Serve;

public partial class AlertTests
{
    /// <summary>That the alerts fire is for promtool to show, in .ci/checks/metrics.sh.</summary>
    [Fact]
    public void Each_kind_of_problem_is_named_by_one_shipped_alert()
    {
        string rules = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "xorpod.rules.yml"));

        IEnumerable<string> alerted = KindsInRule().Matches(rules).SelectMany(match => match.Groups[1].Value.Split('|'));

        Assert.Equal(Enum.GetValues<ProblemKind>().Select(kind => Words.Name(kind)).Order(), alerted.Order());
    }

    [GeneratedRegex("""xorpod_problem\{kind=~?"([a-z|-]+)"\} == 1""")]
    private static partial Regex KindsInRule();
}
