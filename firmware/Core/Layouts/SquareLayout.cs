using System;

namespace XorPod.Core.Layouts;

/// <summary>
/// An n by n grid, numbered row by row, then the n row parities and the n column parities. Puncturing turns the
/// main diagonal into the parities of n stripes that run along the other diagonals.
/// </summary>
public static class SquareLayout
{
    /// <summary>The largest n, on 255 devices.</summary>
    public const int MaxSide = 15;

    /// <summary>The adjustable layout <c>square:n</c>, on n(n+2) devices.</summary>
    /// <exception cref="ArgumentException">n is out of range.</exception>
    public static LayoutForms Create(int n)
    {
        if (n < 2 || n > MaxSide)
        {
            throw new ArgumentException($"A square layout needs a side from 2 to {MaxSide}, not {n}.");
        }

        var plain = new Stripe[2 * n];
        var punctured = new Stripe[3 * n];
        for (int line = 0; line < n; line++)
        {
            int rowParity = (n * n) + line;
            plain[line] = new Stripe(rowParity, Line(n, line * n, 1, skipped: -1));
            plain[n + line] = new Stripe(rowParity + n, Line(n, line, n, skipped: -1));
            punctured[line] = new Stripe(rowParity, Line(n, line * n, 1, skipped: line));
            punctured[n + line] = new Stripe(rowParity + n, Line(n, line, n, skipped: line));
            punctured[(2 * n) + line] = DiagonalStripe(n, line);
        }

        int devices = n * (n + 2);
        return new LayoutForms($"square:{n}", new Layout(devices, 1, plain), new Layout(devices, 1, punctured));
    }

    private static int[] Line(int n, int first, int step, int skipped)
    {
        var data = new int[skipped < 0 ? n : n - 1];
        for (int place = 0, found = 0; place < n; place++)
        {
            if (place != skipped)
            {
                data[found++] = first + (place * step);
            }
        }

        return data;
    }

    // The diagonals below the main one count from one nearer to it, which gives every stripe n-1 data devices.
    private static Stripe DiagonalStripe(int n, int colour)
    {
        int parityRow = (n - colour) % n;
        var data = new int[n - 1];
        for (int row = 0, found = 0; row < n; row++)
        {
            if (row != parityRow)
            {
                int column = (row + colour - (row > parityRow ? 1 : 0)) % n;
                data[found++] = (row * n) + column;
            }
        }

        return new Stripe(parityRow * (n + 1), data);
    }
}
