using System.Globalization;

namespace XorPod.Analysis.Fitting;

/// <summary>Something about a device that its life depends on: a category such as its batch, or a number such as its temperature.</summary>
internal sealed record Covariate
{
    public required string Name { get; init; }

    /// <summary>A category's values, the reference level first; null for a number.</summary>
    public IReadOnlyList<string>? Levels { get; init; }

    /// <summary>A number's mean over the fitted devices.</summary>
    public double? Mean { get; init; }

    /// <summary>The level's index for a category, or the number itself.</summary>
    public double Encode(string value)
    {
        if (Levels is null)
        {
            return double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
                ? number
                : throw new ArgumentException($"The model's covariate '{Name}' is a number, and '{value}' is not.");
        }

        for (int level = 0; level < Levels.Count; level++)
        {
            if (string.Equals(Levels[level], value.Trim(), StringComparison.OrdinalIgnoreCase))
            {
                return level;
            }
        }

        throw new ArgumentException($"The model has no {Name} '{value}'. It knows {string.Join(", ", Levels)}.");
    }
}
