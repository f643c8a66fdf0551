using System;

namespace XorPod.Core.Layouts;

/// <summary>Two copies of everything. A copy is the parity of a stripe with one data cell.</summary>
public static class MirrorLayout
{
    /// <summary>The layout <c>mirror:n</c>, in which device 2i+1 copies device 2i.</summary>
    /// <exception cref="ArgumentException">There is no pair.</exception>
    public static LayoutForms Create(int pairs) => new($"mirror:{pairs}", 1, RaidLayout.Groups(pairs, 1));

    /// <summary>
    /// The layout <c>mirror-declustered:n</c>. Its 2n-1 rows pair the devices like the rounds of a tournament, so
    /// that every two devices share one row and a rebuild reads from all of them.
    /// </summary>
    /// <exception cref="ArgumentException">There is no pair.</exception>
    public static LayoutForms CreateDeclustered(int pairs)
    {
        if (pairs < 1)
        {
            throw new ArgumentException("A mirror needs one pair at least.");
        }

        int rows = (2 * pairs) - 1;
        var stripes = new Stripe[rows * pairs];
        for (int row = 0; row < rows; row++)
        {
            for (int pair = 0; pair < pairs; pair++)
            {
                // The last device meets each of the others in turn, and they take turns to hold the data.
                int one = (row + pair) % rows;
                int other = pair == 0 ? rows : (row + rows - pair) % rows;
                int holder = pair == 0 && row % 2 == 1 ? other : one;
                int copy = one + other - holder;
                stripes[(row * pairs) + pair] = new Stripe((copy * rows) + row, [(holder * rows) + row]);
            }
        }

        return new LayoutForms($"mirror-declustered:{pairs}", 1, new Layout(2 * pairs, rows, stripes));
    }
}
