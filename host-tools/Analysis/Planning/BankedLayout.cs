using XorPod.Analysis.Banks;
using XorPod.Analysis.Layouts;

namespace XorPod.Analysis.Planning;

/// <summary>Says that a layout has no assignment to banks, and which one has.</summary>
internal static class BankedLayout
{
    /// <param name="spec">The layout that has none.</param>
    /// <param name="tolerance">The tolerance that was wanted of it.</param>
    /// <param name="bankSize">The sockets in a bank.</param>
    /// <param name="sockets">The sockets to choose from, the preferred ones first.</param>
    /// <param name="spares">How many of them must be left over.</param>
    public static string Refusal(LayoutSpec spec, int tolerance, int bankSize, IReadOnlyList<int> sockets, int spares = 0)
    {
        string further = spec.Models[^1].Tolerance >= BankJudge.FurtherChipTolerance ? ", with the further chip" : "";
        string what = $"assignment of {spec.Name} to these banks of {bankSize}";
        string problem = BankAssignment.IsRuledOut(spec, bankSize, sockets)
            ? $"No {what} survives the loss of a bank{further}: "
                + $"a bank can take {BankJudge.MostDevicesInABank(spec)} of its devices at most."
            : $"No {what} was found that survives the loss of a bank{further}.";
        if (Alternative(tolerance, bankSize, sockets, spares) is not var (other, form))
        {
            return $"{problem} Nor does any other layout: spread the chips over more banks.";
        }

        string option = $"--layout {other.Name}{(form.Tolerance == other.DefaultTolerance ? "" : $" --tolerance {form.Tolerance}")}";
        return $"{problem} {other.Name} has one, with data on {form.DataDevices} of {form.DeviceCount} chips "
            + $"at tolerance {form.Tolerance}: use {option}.";
    }

    /// <summary>The form with the most data that has an assignment, at the wanted tolerance or as near to it as there is one.</summary>
    private static (LayoutSpec Spec, LayoutModel Form)? Alternative(int tolerance, int bankSize, IReadOnlyList<int> sockets, int spares)
    {
        int chips = sockets.Count - spares;
        if (chips < 2)
        {
            return null;
        }

        // On uneven or few banks, only a layout that leaves chips over may fit.
        IEnumerable<(LayoutSpec Spec, LayoutModel Form)> forms = Candidates.WithSmaller(chips)
            .OrderByDescending(candidate => Math.Min(candidate.Model.Tolerance, tolerance))
            .ThenByDescending(candidate => candidate.Model.DataDevices);
        HashSet<string> tried = [];
        foreach ((LayoutSpec spec, LayoutModel form) in forms)
        {
            if (tried.Add(spec.Name) && BankAssignment.Find(spec, bankSize, sockets, BankAssignment.SlightEffort) is not null)
            {
                return (spec, form);
            }
        }

        return null;
    }
}
