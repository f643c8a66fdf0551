using MathNet.Numerics.Distributions;

namespace XorPod.Analysis.Fitting;

/// <summary>A value and its confidence interval. A lower bound has no high end, and an assumed value has neither.</summary>
internal readonly record struct FittedValue(double Value, double? Low, double? High)
{
    public FittedValue Map(Func<double, double> rising) =>
        new(rising(Value), Low is { } low ? rising(low) : null, High is { } high ? rising(high) : null);
}

/// <summary>A fitted model, seen in the unit of time of its data. Intervals are Wald intervals of the logarithms.</summary>
internal sealed record WeibullFit(FailureModel Model, LifeData Data, double LogLikelihood, double Confidence, IReadOnlyList<string> Notes)
{
    /// <summary>The shape at the reference levels and the means of the numbers.</summary>
    public FittedValue Shape => AtBaseline(WeibullParameter.Shape).Map(FailureModel.FiniteExp);

    /// <summary>The scale at the reference levels and the means of the numbers.</summary>
    public FittedValue Scale =>
        AtBaseline(WeibullParameter.Scale).Map(hours => FailureModel.FiniteExp(hours - Math.Log(Data.HoursPerUnit)));

    public bool ScaleIsLowerBound => Model.Terms[0].IsLowerBound;

    public static double NormalQuantile(double twoSidedConfidence) => Normal.InvCDF(0, 1, (1 + twoSidedConfidence) / 2);

    public double StandardErrorOf(int term) => Math.Sqrt(Model.Covariance[term][term]);

    public FittedValue CoefficientOf(int term) =>
        Around(
            Model.Terms[term].Coefficient - (term == 0 ? Math.Log(Data.HoursPerUnit) : 0),
            StandardErrorOf(term),
            Model.Terms[term].IsLowerBound);

    /// <summary>A coefficient of the model's two modes, as it is stored.</summary>
    public FittedValue OfModes(int index) => Around(
        Model.Modes!.Coefficients[index],
        Math.Sqrt(Model.Modes.Covariance[index][index]),
        index == TwoModes.SecondScale && Model.Modes.SecondIsBound);

    private FittedValue AtBaseline(WeibullParameter parameter) => Around(
        Model.LogOf(parameter, Model.Baseline()),
        Math.Sqrt(Model.VarianceOf(Model.Multipliers(parameter, Model.Baseline()))),
        parameter == WeibullParameter.Scale && ScaleIsLowerBound);

    private FittedValue Around(double value, double error, bool isLowerBound) =>
        isLowerBound ? new(value, value, null)
        : error == 0 ? new(value, null, null)
        : new(value, value - NormalQuantile(Confidence) * error, value + NormalQuantile(Confidence) * error);
}
