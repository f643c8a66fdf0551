using System.Globalization;
using XorPod.Analysis.Fitting;
using XorPod.Cli.Files;

namespace XorPod.Cli.Lifetime;

/// <summary>A table that gives a model's covariates for each device: of one enclosure, which all are like, or of every one.</summary>
internal static class PositionsFile
{
    private const int MostDevices = 100_000;

    /// <param name="common">The covariates that are the same for every device.</param>
    public static FittedLife[] Read(
        string path,
        FailureModel model,
        Dictionary<string, string> common,
        int devices,
        int enclosures,
        Remarks remarks)
    {
        var query = new TableQuery(["device", "enclosure", .. model.Covariates.Select(covariate => covariate.Name)]);
        Table table = TableFile.Read(path, query, remarks);
        Column device = table["device"];
        remarks.Understood($"{path}: {table.RowCount:N0} rows, with {Remarks.Listed(table.Named.Select(column => column.Heading))}.");
        if (table.RowCount > MostDevices)
        {
            throw new FormatException(
                $"{path} has more than the limit of {MostDevices:N0} devices. List one enclosure, and the others are taken to be like it.");
        }

        (int Enclosure, int Device)[] places = DeviceColumns.Read(device, table.Find("enclosure"), devices, enclosures);
        long needed = places.Any(place => place.Enclosure > 0) ? (long)devices * enclosures : devices;
        if (table.RowCount < needed)
        {
            throw new FormatException($"{path} must have one row for each of the {needed:N0} devices, and has {table.RowCount:N0}.");
        }

        Covariate[] varying = [.. model.Covariates.Where(covariate => !common.ContainsKey(covariate.Name))];
        if (varying.Length == 0)
        {
            throw new FormatException($"{path} would change nothing: the model has no covariate that --covariates leaves open.");
        }

        double[][] values = Array.ConvertAll(varying, covariate => ValuesOf(covariate, table[covariate.Name]));
        double[] encoded = model.Encode(new Dictionary<string, string>(
            [.. common, .. varying.Select(covariate => KeyValuePair.Create(covariate.Name, covariate.Levels?[0] ?? "0"))]));
        int[] slots = Array.ConvertAll(varying, model.Covariates.ToList().IndexOf);
        var lives = new FittedLife?[needed];
        for (int row = 0; row < places.Length; row++)
        {
            for (int index = 0; index < slots.Length; index++)
            {
                encoded[slots[index]] = values[index][row];
            }

            ref FittedLife? life = ref lives[(places[row].Enclosure * devices) + places[row].Device];
            life = life is null ? model.LifeOf(encoded) : throw device.Bad(row, "is listed twice.");
        }

        return Array.ConvertAll(lives, life => life!.Value);
    }

    private static double[] ValuesOf(Covariate covariate, Column column)
    {
        if (covariate.Levels is not { } levels)
        {
            return column.Numbers();
        }

        // A spreadsheet may have saved the level 2 as 2.0.
        bool areCodes = levels.All(level => int.TryParse(level, CultureInfo.InvariantCulture, out int code) && level == $"{code}");
        double[]? codes = areCodes ? column.Numbers() : null;
        return [.. Enumerable.Range(0, column.Count).Select(row =>
        {
            try
            {
                return covariate.Encode(codes?[row].ToString(CultureInfo.InvariantCulture) ?? Column.Plain(column[row]));
            }
            catch (ArgumentException)
            {
                throw column.Bad(row, $"is not in the model, which knows {Column.Shorten(string.Join(", ", levels))}.");
            }
        })];
    }
}
