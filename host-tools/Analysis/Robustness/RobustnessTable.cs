using System.Numerics;
using System.Runtime.CompilerServices;
using XorPod.Analysis.Counting;
using XorPod.Analysis.Layouts;

namespace XorPod.Analysis.Robustness;

/// <summary>A layout's chance of losing data for every number of failures, from none up to certain loss.</summary>
public sealed class RobustnessTable
{
    /// <summary>The usual half-width of the 99% interval of a sampled row.</summary>
    public const double DefaultPrecision = 0.001;

    /// <summary>The finest precision. Each tenfold step takes a hundred times as long.</summary>
    internal const double FinestPrecision = 0.00001;

    internal const double CoarsestPrecision = 0.1;

    private static readonly ConditionalWeakTable<LayoutModel, RobustnessTable> QuickTables = [];

    private RobustnessTable(LayoutModel model, IReadOnlyList<RobustnessRow> rows, long samples)
    {
        Model = model;
        Rows = rows;
        Samples = samples;
    }

    /// <summary>The layout.</summary>
    public LayoutModel Model { get; }

    /// <summary>Row i is for i failures.</summary>
    public IReadOnlyList<RobustnessRow> Rows { get; }

    /// <summary>The number of random failure orders behind the sampled rows; 0 if every row is exact.</summary>
    public long Samples { get; }

    /// <summary>Counts what can be counted and samples the rest. A seed gives the same table on any number of cores.</summary>
    /// <exception cref="ArgumentException">The precision is not from 0.00001 to 0.1.</exception>
    public static RobustnessTable Of(LayoutModel model, double precision = DefaultPrecision, int seed = 1) =>
        Of(model, precision, seed, CountingEffort.Thorough);

    /// <summary>A table that is exact in the rows that decide the nines, worked out once for each model.</summary>
    internal static RobustnessTable Quick(LayoutModel model) =>
        QuickTables.GetValue(model, static model => Of(model, DefaultPrecision, seed: 1, CountingEffort.FirstSizes));

    internal static RobustnessTable Of(LayoutModel model, double precision, int seed, CountingEffort effort)
    {
        if (precision is not (>= FinestPrecision and <= CoarsestPrecision))
        {
            throw new ArgumentException($"The precision must be from {FinestPrecision:0.#####} to {CoarsestPrecision}, not {precision}.");
        }

        SurvivorCounts counts = model.CountSurvivors(effort);
        List<RobustnessRow> rows = ExactRows(counts, model.DeviceCount);
        long samples = 0;
        if (!counts.IsComplete)
        {
            samples = MonteCarlo.AppendRows(new CheckMatrix(model.Equations!), rows, precision, seed);
        }

        if (rows[^1] is not { IsExact: true, Robustness: 0 })
        {
            RobustnessMethod method = counts.IsComplete ? counts.Method : RobustnessMethod.ClosedForm;
            rows.Add(ExactRow(rows.Count, survivors: 0, Binomials.Choose(model.DeviceCount, rows.Count), method));
        }

        return new RobustnessTable(model, rows, samples);
    }

    private static List<RobustnessRow> ExactRows(SurvivorCounts counts, int devices)
    {
        var rows = new List<RobustnessRow>();
        foreach ((BigInteger survivors, BigInteger all) in counts.BySize.Zip(Binomials.Row(devices)))
        {
            rows.Add(ExactRow(rows.Count, survivors, all, counts.Method));

            // Among thousands of devices, survival falls out of a double's range long before it is impossible.
            if (rows[^1].Robustness == 0)
            {
                break;
            }
        }

        return rows;
    }

    private static RobustnessRow ExactRow(int failures, BigInteger survivors, BigInteger all, RobustnessMethod method)
    {
        double loss = Binomials.Ratio(all - survivors, all);
        return new RobustnessRow(failures, loss, Binomials.Ratio(survivors, all), loss, loss, method)
        {
            FatalSets = all - survivors,
            AllSets = all,
        };
    }
}
