using XorPod.Analysis.Planning;

namespace XorPod.Client.Formatting;

/// <summary>A layout that would hold clearly more than the one chosen for the chips, or be clearly safer.</summary>
/// <param name="Layout">Its SPEC.</param>
/// <param name="Tolerance">The form that is meant.</param>
/// <param name="DataDevices">Its capacity, in chips.</param>
/// <param name="Nines">Its nines over five years, with an MTTF of 100,000 hours and repairs of a day.</param>
/// <param name="Options">What to give to <c>xorpod format</c>.</param>
/// <param name="Summary">The same in a sentence, with its costs and the chosen layout's figures.</param>
public sealed record BetterLayout(string Layout, int Tolerance, double DataDevices, double Nines, string Options, string Summary)
{
    internal static BetterLayout Of(LayoutPlan better, LayoutPlan chosen, int chips)
    {
        var (form, usual) = (better.Model, chosen.Model);
        string options = $"--layout {form.Name}{(form.Tolerance == better.Spec.DefaultTolerance ? "" : $" --tolerance {form.Tolerance}")}";
        string spares = form.DeviceCount == usual.DeviceCount
            ? ""
            : $", spares {chips - form.DeviceCount} ({chips - usual.DeviceCount})";
        return new BetterLayout(
            form.Name,
            form.Tolerance,
            form.DataDevices,
            better.Survival.Nines,
            options,
            $"{options}: data on {form.DataDevices} chips ({usual.DataDevices}), tolerance {form.Tolerance} ({usual.Tolerance}), "
                + $"{better.Survival.Nines:0.0} nines ({chosen.Survival.Nines:0.0}), "
                + $"{form.XorsPerBlock:0.#} XORs a block ({usual.XorsPerBlock:0.#}), "
                + $"{form.RebuildReads:0.#} reads a rebuilt block ({usual.RebuildReads:0.#}){spares}.");
    }
}
