using System;

namespace XorPod.Core.Layouts;

/// <summary>
/// A table of XOR equations over cells. Row r of device i is cell <c>i * RowsPerDevice + r</c>, so with one row
/// per device a cell is a device. Each cell is either the parity of exactly one stripe or data, and stripes cover
/// data cells only.
/// </summary>
public sealed class Layout
{
    private readonly int[] _stripeOfParity;

    /// <summary>Checks the table and keeps it.</summary>
    /// <exception cref="ArgumentException">The table breaks a rule, which the message names.</exception>
    public Layout(int deviceCount, int rowsPerDevice, Stripe[] stripes)
    {
        if (deviceCount < 2 || rowsPerDevice < 1 || stripes.Length < 1)
        {
            throw new ArgumentException("A layout needs two devices, one row and one stripe at least.");
        }

        DeviceCount = deviceCount;
        RowsPerDevice = rowsPerDevice;
        Stripes = stripes;
        CellCount = deviceCount * rowsPerDevice;
        _stripeOfParity = IndexParities();
        CheckDataCells();

        DataCells = new int[CellCount - stripes.Length];
        for (int cell = 0, found = 0; cell < CellCount; cell++)
        {
            if (!IsParity(cell))
            {
                DataCells[found++] = cell;
            }
        }
    }

    /// <summary>The number of devices.</summary>
    public int DeviceCount { get; }

    /// <summary>The number of cells on each device.</summary>
    public int RowsPerDevice { get; }

    /// <summary>The number of cells, data and parity together.</summary>
    public int CellCount { get; }

    /// <summary>The equations. Do not change the array.</summary>
    public Stripe[] Stripes { get; }

    /// <summary>The cells that hold data, in rising order. Do not change the array.</summary>
    public int[] DataCells { get; }

    /// <summary>Whether the cell holds a parity.</summary>
    public bool IsParity(int cell) => _stripeOfParity[cell] >= 0;

    /// <summary>The stripe whose parity the cell holds.</summary>
    public Stripe StripeOfParity(int cell) => Stripes[_stripeOfParity[cell]];

    private int[] IndexParities()
    {
        var index = new int[CellCount];
        for (int cell = 0; cell < CellCount; cell++)
        {
            index[cell] = -1;
        }

        for (int stripe = 0; stripe < Stripes.Length; stripe++)
        {
            int parity = Stripes[stripe].Parity;
            CheckRange(stripe, parity);
            if (index[parity] >= 0)
            {
                throw new ArgumentException($"Stripes {index[parity]} and {stripe} both keep their parity on {parity}.");
            }

            index[parity] = stripe;
        }

        return index;
    }

    private void CheckDataCells()
    {
        var lastListedBy = new Stripe?[CellCount];
        for (int index = 0; index < Stripes.Length; index++)
        {
            Stripe stripe = Stripes[index];
            if (stripe.Data.Length == 0)
            {
                throw new ArgumentException($"Stripe {index} covers no data.");
            }

            foreach (int cell in stripe.Data)
            {
                CheckRange(index, cell);
                if (IsParity(cell))
                {
                    throw new ArgumentException($"Stripe {index} lists {cell} as data, but that is a parity.");
                }

                if (lastListedBy[cell] == stripe)
                {
                    throw new ArgumentException($"Stripe {index} lists {cell} twice.");
                }

                lastListedBy[cell] = stripe;
            }
        }
    }

    private void CheckRange(int stripe, int cell)
    {
        if (cell < 0 || cell >= CellCount)
        {
            throw new ArgumentException($"Stripe {stripe} names {cell}, outside 0 to {CellCount - 1}.");
        }
    }
}
