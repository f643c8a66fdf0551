using System;

namespace XorPod.Core.Layouts;

/// <summary>
/// <see cref="PuncturedLayout"/> with the colourings that have the fewest known fatal sets of four failures. The
/// devices, the stripe sizes and the cost of puncturing are the same.
/// </summary>
public static class TunedLayout
{
    // One letter for each edge, from d = 2 up, as `xorpod layout search D --rounds 500` prints them.
    private static readonly string[] Colourings =
    [
        "aabbba",
        "acababcbbbaccac",
        "aadabcbcbdbdcaddcbccadbbaacd",
        "dbcaabcdeeabebbdcacadcceeceddbdebcebabdcadeaa",
        "acfadacebfbdcfbabdeefebebccfaddfebadbaecfeaeccafcdfdbdffdabebcaecd",
        "bgefcgadbdafefbcgegbdaedfcafgdacecebgfdafadgbcdbgaebefdadebgefaecabfcgbcfcaefdbcgcfgdgecdba",
        "bgehabcaegdfafdefcbgdabhaghdechfabcdcfhegbfgdchebdabhadagbcdeegafghedafcfbcebhcdefghhafebgdhfcadefgabgfchgdbefbchgheccda",
        "ebgcebddaighfafaiaiheigbfbbadccfhfchdfceecahigbgbaifahcgdcbeddgdiegdffebiahcbagbidhfdcfheafhegggcadcbhcaeiheifbgifhhiedc"
            + "idbfaagchagifedaecbhdibgfebciehgd",
        "bfigcjchaaddjgbeaehiacfeedgibgcjbadhjcgjhdadibceeahcfbjbdgffehjdhdacbedhaiebejceffbidacehggfiafiebdeibjfcfadgggcbdfihhgj"
            + "bhjffjcagdgbeihcegjiihacjgadbhehcfdfhajjibhbecifiegibaaicfdjfhjcjdggia",
        "gjecgkbfdcaijbfhkadiabifgcajadkbfkhjieedhhkfdhacgedcjkcgiabecjghdbkbeadgaikjffiageibdhfeekadhjbdkhiecacfbfhbjakjbhfjceig"
            + "fgabeieaijfdbdgchickkcigkdfjhgibcfbjkgecehdjjadjhaegkihkgckahfdfiebekibfhajhdabigegcfajcgiiebcjhdgbkdjfcdehckgf",
    ];

    /// <summary>The adjustable layout <c>tuned:d</c>.</summary>
    /// <exception cref="ArgumentException">d is out of range.</exception>
    public static LayoutForms Create(int d)
    {
        if (d < PuncturedLayout.MinColours || d > PuncturedLayout.MaxColours)
        {
            throw new ArgumentException(
                $"A tuned layout needs d from {PuncturedLayout.MinColours} to {PuncturedLayout.MaxColours}, not {d}.");
        }

        string letters = Colourings[d - PuncturedLayout.MinColours];
        var colourOfEdge = new int[letters.Length];
        for (int edge = 0; edge < letters.Length; edge++)
        {
            colourOfEdge[edge] = letters[edge] - 'a';
        }

        return PuncturedLayout.FromColouring($"tuned:{d}", d, colourOfEdge);
    }
}
