using System.CommandLine;
using System.Globalization;

namespace XorPod.Cli.Analyze;

/// <summary>An option that takes a number. The usual parser skips commas, and so reads 5,5 as 55.</summary>
internal sealed class NumberOption : Option<double>
{
    public NumberOption(string name, string description, double usual)
        : base(name)
    {
        Description = description;
        DefaultValueFactory = _ => usual;
        CustomParser = result =>
        {
            if (!double.TryParse(result.Tokens[0].Value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
            {
                result.AddError($"{name}: '{result.Tokens[0].Value}' is not a number. Write decimals with a point.");
            }

            return number;
        };
    }
}
