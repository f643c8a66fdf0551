using System.CommandLine;

namespace XorPod.Cli.Fitting;

internal static class ConfidenceOption
{
    public static Option<double> Create(string description)
    {
        var option = new Option<double>("--confidence") { Description = description, DefaultValueFactory = _ => 0.95 };
        option.Validators.Add(result =>
        {
            if (result.Tokens is [var token] && !(double.TryParse(token.Value, out double value) && value is >= 0.5 and <= 0.9999))
            {
                result.AddError($"--confidence must be from 0.5 to 0.9999, such as 0.95, and not '{token.Value}'.");
            }
        });
        return option;
    }
}
