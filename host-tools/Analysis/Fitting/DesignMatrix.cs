using MathNet.Numerics.LinearAlgebra;

namespace XorPod.Analysis.Fitting;

/// <summary>
/// The regression's terms, scale first, and each row's multipliers for them. A row touches one term per covariate,
/// so a pass over the data costs the same for two levels as for two hundred.
/// </summary>
internal sealed class DesignMatrix
{
    private readonly List<ModelTerm> _terms = [];
    private readonly List<Slot> _slots = [];

    public DesignMatrix(IReadOnlyList<CovariateCoding> codings, bool estimatesShape)
    {
        AddTerms(WeibullParameter.Scale, codings);
        ScaleTerms = _terms.Count;
        if (estimatesShape)
        {
            AddTerms(WeibullParameter.Shape, codings);
        }
    }

    /// <summary>The terms, with coefficients of zero.</summary>
    public IReadOnlyList<ModelTerm> Terms => _terms;

    /// <summary>How many terms belong to the scale; also the index of the shape's intercept.</summary>
    public int ScaleTerms { get; }

    /// <summary>Room enough for <see cref="Fill"/>.</summary>
    public int RowWidth => _slots.Count;

    /// <summary>Writes the terms that a row touches, in rising order, and their multipliers. Returns their number.</summary>
    public int Fill(int row, Span<int> terms, Span<double> multipliers)
    {
        int count = 0;
        foreach (Slot slot in _slots)
        {
            bool isCategory = slot.Coding?.Data.Levels is not null;
            double value = slot.Coding?.Data.Values[row] ?? 0;
            terms[count] = slot.TermOfLevel[isCategory ? (int)value : 0];
            multipliers[count] = slot.Coding is null || isCategory ? 1 : (value - slot.Coding.Mean) / slot.Coding.Spread;
            count += terms[count] < 0 ? 0 : 1;
        }

        return count;
    }

    /// <summary>The linear map from coefficients of centred and scaled numbers to those of the numbers as given.</summary>
    public Matrix<double> ToGivenUnits()
    {
        Matrix<double> map = Matrix<double>.Build.DenseIdentity(_terms.Count);
        foreach ((CovariateCoding? coding, int[] termOfLevel) in _slots)
        {
            if (coding is { Data.Levels: null } && termOfLevel is [>= 0 and int term])
            {
                map[term, term] = 1 / coding.Spread;
                map[term < ScaleTerms ? 0 : ScaleTerms, term] = -coding.Mean / coding.Spread;
            }
        }

        return map;
    }

    private void AddTerms(WeibullParameter parameter, IReadOnlyList<CovariateCoding> codings)
    {
        _slots.Add(new Slot(null, [_terms.Count]));
        _terms.Add(new ModelTerm { Parameter = parameter, Coefficient = 0 });
        foreach (CovariateCoding coding in codings)
        {
            int[] termOfLevel = [.. Enumerable.Repeat(-1, coding.Data.Levels?.Count ?? 1)];
            foreach (int level in coding.LevelsEstimated(parameter))
            {
                termOfLevel[level] = _terms.Count;
                _terms.Add(new ModelTerm
                {
                    Parameter = parameter,
                    Covariate = coding.Data.Name,
                    Level = coding.Data.Levels?[level],
                    Coefficient = 0,
                });
            }

            _slots.Add(new Slot(coding, termOfLevel));
        }
    }

    /// <summary>An intercept, which has no coding, or a covariate. A level with no term has -1.</summary>
    private sealed record Slot(CovariateCoding? Coding, int[] TermOfLevel);
}
