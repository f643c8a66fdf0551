using System.CommandLine;
using System.Globalization;
using System.Numerics;

namespace XorPod.Cli.Options;

/// <summary>A number within bounds. Without a default, it is 0 when not given. The usual parser would read 5,5 as 55.</summary>
internal sealed class NumberOption<T> : Option<T>
    where T : struct, INumber<T>
{
    public NumberOption(string name, string description, T least, T most, T? usual = null)
        : base(name)
    {
        Description = description;
        HelpName = "N";
        if (usual is { } value)
        {
            DefaultValueFactory = _ => value;
        }

        string kind = least is double ? "number" : "whole number";
        CustomParser = result =>
        {
            string text = result.Tokens[0].Value;
            if (!T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out T number) || !(number >= least && number <= most))
            {
                result.AddError($"{name} must be a {kind} from {least} to {most}, not '{text}'.");
            }

            return number;
        };
    }
}
