using XorPod.Analysis.Fitting;
using XorPod.Client.Advice;

namespace XorPod.Cli.Files;

/// <summary>The file that <c>fit --save</c> writes.</summary>
internal static class ModelFile
{
    private const int LimitBytes = 32 << 20;

    public static FailureModel Read(string path) => FleetModel.ParseModel(path, TextFile.Read(path, limitBytes: LimitBytes));

    /// <summary>Parses a device's covariates as users give them: <c>batch=old,cage=2</c>.</summary>
    public static Dictionary<string, string> ParseCovariates(string? text)
    {
        var values = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (string pair in (text ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
        {
            if (pair.Split('=', 2, StringSplitOptions.TrimEntries) is not [string name, string value] || !values.TryAdd(name, value))
            {
                throw new FormatException($"Cannot use '{pair}'. Give each covariate once, like batch=old,cage=2.");
            }
        }

        return values;
    }
}
