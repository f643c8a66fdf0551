using System.Numerics;
using System.Runtime.CompilerServices;

namespace XorPod.Analysis.Survival;

/// <summary>
/// A continuous-time chain that starts in state 0 and ends in data loss. Both solvers only add, multiply and divide
/// positive numbers, so a probability of 1e-25 comes out as accurately as one of 0.1.
/// </summary>
internal sealed class MarkovChain(int workingStates)
{
    // A series must reach the loss state, which is up to 17 failures away, and then converge.
    private const int TermsToReachLoss = 18;
    private const int TermsToConverge = 10;
    private const int LeastHalvings = 3;

    private readonly double[][] _ratesPerHour = NewMatrix(workingStates + 1);

    /// <summary>The absorbing state, which follows the working ones.</summary>
    public int Loss => workingStates;

    public void Add(int from, int to, double ratePerHour) => _ratesPerHour[from][to] += ratePerHour;

    /// <summary>The probability of losing data within the time, from state 0.</summary>
    public double LossProbability(double hours) => Transitions(hours)[0][Loss];

    /// <summary>
    /// The probability of going from each state to each in the time. Adding the fastest exit rate to the diagonal
    /// makes every term of the exponential's series positive; the result for a short step is then squared up.
    /// </summary>
    public double[][] Transitions(double hours)
    {
        double fastest = _ratesPerHour.Max(row => row.Sum());
        int halvings = LeastHalvings + (int)Math.Max(0, Math.Ceiling(Math.Log2(fastest * hours)));
        double stepHours = Math.ScaleB(hours, -halvings);
        double[][] jumps = NewMatrix(Loss + 1);
        double[][] result = NewMatrix(Loss + 1);
        double[][] next = NewMatrix(Loss + 1);
        for (int state = 0; state <= Loss; state++)
        {
            AddScaled(jumps[state], _ratesPerHour[state], stepHours);
            jumps[state][state] = (fastest - _ratesPerHour[state].Sum()) * stepHours;
            result[state][state] = 1;
        }

        for (int term = Math.Min(Loss, TermsToReachLoss) + TermsToConverge; term > 0; term--)
        {
            Multiply(jumps, result, 1.0 / term, next);
            (result, next) = (next, result);
            for (int state = 0; state <= Loss; state++)
            {
                result[state][state] += 1;
            }
        }

        for (Normalise(result); halvings > 0; halvings--)
        {
            Multiply(result, result, 1, next);
            (result, next) = (next, result);
            Normalise(result);
        }

        return result;
    }

    /// <summary>The mean time from state 0 to loss, by folding the last state into the others until one is left.</summary>
    public double MeanHoursToLoss()
    {
        double[][] rates = Array.ConvertAll(_ratesPerHour, row => row.ToArray());
        double[] timeShares = [.. Enumerable.Repeat(1.0, Loss)];
        for (int last = Loss - 1; last > 0; last--)
        {
            double exitRate = rates[last].Take(last).Sum() + rates[last][Loss];
            for (int state = 0; state < last; state++)
            {
                double visits = rates[state][last] / exitRate;
                timeShares[state] += visits * timeShares[last];
                AddScaled(rates[state], rates[last], visits);
            }
        }

        return Math.Min(timeShares[0] / rates[0][Loss], double.MaxValue);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> sum, ReadOnlySpan<double> row, double factor)
    {
        int index = 0;
        for (; index + Vector<double>.Count <= row.Length; index += Vector<double>.Count)
        {
            (new Vector<double>(sum[index..]) + (new Vector<double>(row[index..]) * factor)).CopyTo(sum[index..]);
        }

        for (; index < row.Length; index++)
        {
            sum[index] += row[index] * factor;
        }
    }

    private static double[][] NewMatrix(int size) => [.. Enumerable.Range(0, size).Select(_ => new double[size])];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply(double[][] left, double[][] right, double factor, double[][] product)
    {
        for (int row = 0; row < left.Length; row++)
        {
            Array.Clear(product[row]);
            for (int via = 0; via < left.Length; via++)
            {
                if (left[row][via] != 0)
                {
                    AddScaled(product[row], right[via], left[row][via] * factor);
                }
            }
        }
    }

    // Rows must add up to 1. Left alone, their rounding error would double with every squaring.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Normalise(double[][] matrix)
    {
        foreach (double[] row in matrix)
        {
            double total = 0;
            foreach (double probability in row)
            {
                total += probability;
            }

            for (int state = 0; state < row.Length; state++)
            {
                row[state] /= total;
            }
        }
    }
}
