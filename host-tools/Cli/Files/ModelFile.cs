using XorPod.Analysis.Fitting;

namespace XorPod.Cli.Files;

/// <summary>The file that <c>fit --save</c> writes.</summary>
internal static class ModelFile
{
    private const string What = "a model saved by fit --save";

    public static FailureModel Read(string path)
    {
        FailureModel model = JsonFile.Read<FailureModel>(path, What);
        if (model.Flaw() is { } flaw)
        {
            throw new FormatException($"{path} is not {What}: {flaw}.");
        }

        return model.CountsCycles
            ? throw new FormatException($"{path} counts erase cycles, not time. Fit it again with the service time of one cycle, such as --unit 12h.")
            : model;
    }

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
