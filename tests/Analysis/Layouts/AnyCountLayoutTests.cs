using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using XorPod.Analysis.Layouts;
using XorPod.Analysis.Search;
using XorPod.Core.Layouts;

namespace XorPod.Analysis.Tests.Layouts;

/// <summary>These count from the stripes that a controller would store, and share no code with the search's scoring.</summary>
public sealed class AnyCountLayoutTests
{
    private static readonly LayoutForms[] Flats = Family("flat", 8, 256);
    private static readonly LayoutForms[] Denses = Family("dense", 12, 64);

    [Fact]
    public void Every_flat_layout_costs_what_the_papers_does()
    {
        foreach (LayoutForms forms in Flats)
        {
            int parities = forms.Low.Stripes.Length;

            Assert.InRange(forms.Low.DeviceCount, (parities * (parities - 1) / 2) + 1, parities * (parities + 1) / 2);
            Assert.Equal((2, 3, parities + (parities / 2)), (forms.LowTolerance, forms.HighTolerance, forms.High.Stripes.Length));
            Assert.All(forms.Low.DataCells, device => Assert.Equal(2, StripesWith(forms.Low, device)));
            Assert.All(forms.High.DataCells, device => Assert.Equal(3, StripesWith(forms.High, device)));
            Assert.Subset(forms.Low.DataCells.ToHashSet(), forms.High.DataCells.ToHashSet());
        }
    }

    [Fact]
    public void Every_form_survives_every_set_of_its_tolerance_and_not_every_set_of_one_more()
    {
        foreach (LayoutForms forms in Flats.Concat(Denses))
        {
            foreach (int tolerance in (int[])[forms.LowTolerance, forms.HighTolerance])
            {
                ulong[] columns = Columns(forms.At(tolerance));
                Assert.False(SomeAddUpTo(0, columns, tolerance), $"{forms.Name} does not have tolerance {tolerance}.");
                Assert.Contains(forms.At(tolerance).DataCells, device => StripesWith(forms.At(tolerance), device) == tolerance);
            }
        }
    }

    [Fact]
    public void Dense_layouts_have_the_parities_of_the_longest_known_codes()
    {
        int[] longestAtFour = [17, 23, 33, 47, 65];
        foreach (LayoutForms forms in Denses)
        {
            int devices = forms.Low.DeviceCount;

            Assert.Equal((3, 4), (forms.LowTolerance, forms.HighTolerance));
            Assert.Equal(1 + (int)Math.Ceiling(Math.Log2(devices)), forms.Low.Stripes.Length);
            Assert.Equal(8 + longestAtFour.Count(longest => longest < devices), forms.High.Stripes.Length);
            Assert.Equal(3, LayoutSpec.Parse(forms.Name).DefaultTolerance);
        }
    }

    [Fact]
    public void No_layout_is_worse_than_the_reference()
    {
        foreach (string[] row in ReferenceValues.Rows("any-count-layouts.csv"))
        {
            LayoutModel model = LayoutSpec.Parse($"{row[0]}:{row[1]}").At(int.Parse(row[2], CultureInfo.InvariantCulture));
            Layout form = model.Equations;
            (double, double, double) ours = (form.Stripes.Length, FatalFours(Columns(form)), Math.Round(model.XorsPerBlock, 2));
            (double, double, double) theirs =
                (ReferenceValues.Number(row[3]), ReferenceValues.Number(row[4]), ReferenceValues.Number(row[5]));

            Assert.True(ours.CompareTo(theirs) <= 0, $"{model.Name} at tolerance {model.Tolerance} has {ours}, against {theirs}.");
        }
    }

    // Arrays and scripts name these layouts. If this fails, undo the change: a better layout needs a new name.
    [Theory]
    [InlineData("flat", "857405FAB1FFB9007E1993B2D8C4D09F")]
    [InlineData("dense", "595F370F08E27CEF59A7803E462945F9")]
    public void Every_spec_means_what_it_meant_when_it_was_released(string family, string digest)
    {
        IEnumerable<string> stripes =
            from forms in family == "flat" ? Flats : Denses
            from form in new[] { forms.Low, forms.High }
            from stripe in form.Stripes
            select $"{forms.Name} {stripe.Parity} {string.Join(',', stripe.Data)}\n";

        Assert.Equal(digest, Convert.ToHexString(SHA256.HashData(Encoding.ASCII.GetBytes(string.Concat(stripes))), 0, 16));
    }

    [Theory]
    [InlineData("flat:9")]
    [InlineData("flat:40")]
    [InlineData("flat:90")]
    [InlineData("dense:20")]
    [InlineData("dense:47")]
    public void A_short_search_with_another_seed_counts_right_and_repeats(string spec)
    {
        (LayoutSpec found, string[] lines) = AnyCountSearch.Run(LayoutSpec.Parse(spec), rounds: 2, seed: 7);

        Assert.Equal(FatalFours(Columns(found.At(3).Equations)), ColouringSearch.FatalSets(found, failures: 4));
        Assert.Equal(lines, AnyCountSearch.Run(LayoutSpec.Parse(spec), rounds: 2, seed: 7).Lines);
    }

    private static LayoutForms[] Family(string family, int least, int most) =>
        [.. Enumerable.Range(least, most - least + 1).Select(devices => LayoutSpec.Parse($"{family}:{devices}").ToForms())];

    private static int StripesWith(Layout form, int device) => form.Stripes.Count(stripe => stripe.Data.Contains(device));

    private static ulong[] Columns(Layout form)
    {
        var columns = new ulong[form.DeviceCount];
        foreach ((int index, Stripe stripe) in form.Stripes.Index())
        {
            Array.ForEach([stripe.Parity, .. stripe.Data], device => columns[device] |= 1UL << index);
        }

        return columns;
    }

    /// <summary>Tries every set of one to so many columns. Data is lost exactly if some failed columns add up to zero.</summary>
    private static bool SomeAddUpTo(ulong sum, ReadOnlySpan<ulong> columns, int most)
    {
        for (int last = 1; most > 1 && last < columns.Length; last++)
        {
            if (SomeAddUpTo(sum ^ columns[last], columns[..last], most - 1))
            {
                return true;
            }
        }

        return columns.Contains(sum);
    }

    private static int FatalFours(ulong[] columns)
    {
        int fatal = 0;
        for (int first = 0; first < columns.Length; first++)
        {
            for (int second = 0; second < first; second++)
            {
                for (int third = 0; third < second; third++)
                {
                    fatal += columns.AsSpan(0, third).Count(columns[first] ^ columns[second] ^ columns[third]);
                }
            }
        }

        return fatal;
    }
}
