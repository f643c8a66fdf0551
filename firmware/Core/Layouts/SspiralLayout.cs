using System;

namespace XorPod.Core.Layouts;

/// <summary>A ring of n data devices and then n parities. Parity i covers the x data devices from i onwards.</summary>
public static class SspiralLayout
{
    /// <summary>The largest n, on 256 devices.</summary>
    public const int MaxDataDevices = 128;

    /// <summary>The layout <c>sspiral:n,x</c>.</summary>
    /// <exception cref="ArgumentException">n or x is out of range.</exception>
    public static LayoutForms Create(int n, int x)
    {
        if (n < 2 || n > MaxDataDevices || x < 1 || x > n)
        {
            throw new ArgumentException($"A SSPiRAL layout needs N from 2 to {MaxDataDevices} and X from 1 to N, not {n},{x}.");
        }

        var stripes = new Stripe[n];
        for (int first = 0; first < n; first++)
        {
            var data = new int[x];
            for (int place = 0; place < x; place++)
            {
                data[place] = (first + place) % n;
            }

            stripes[first] = new Stripe(n + first, data);
        }

        return new LayoutForms($"sspiral:{n},{x}", Tolerance(n, x), new Layout(2 * n, 1, stripes));
    }

    // Two neighbours and the two parities that tell them apart are always fatal. Smaller fatal sets are a data
    // device with all its parities, or data devices that every parity covers an even number of.
    private static int Tolerance(int n, int x)
    {
        if (x == 1 || x == n)
        {
            return 1;
        }

        return x == 2 || 3 * x == 2 * n ? 2 : 3;
    }
}
