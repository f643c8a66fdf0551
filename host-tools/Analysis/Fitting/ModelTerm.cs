namespace XorPod.Analysis.Fitting;

internal enum WeibullParameter
{
    Scale,
    Shape,
}

/// <summary>One summand of the logarithm of the scale or of the shape.</summary>
internal sealed record ModelTerm
{
    public required WeibullParameter Parameter { get; init; }

    /// <summary>Null for the intercept.</summary>
    public string? Covariate { get; init; }

    /// <summary>The level that switches the term on; null where the coefficient multiplies a number.</summary>
    public string? Level { get; init; }

    public required double Coefficient { get; init; }

    /// <summary>Too few failures for an estimate: the coefficient is a one-sided lower confidence bound.</summary>
    public bool IsLowerBound { get; init; }

    public static ModelTerm GivenShape(double shape) => new() { Parameter = WeibullParameter.Shape, Coefficient = Math.Log(shape) };
}
