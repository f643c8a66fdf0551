using System;

namespace XorPod.Core.Layouts;

/// <summary>
/// Arrays of consecutive devices, each with its row parity on its last device, and then one shared device. That
/// device holds the diagonal parity of a row-diagonal code (Corbett et al.) over all the data. The code's row
/// parity is the XOR of the arrays' parities, and is stored nowhere.
/// </summary>
public static class SharedParityLayout
{
    /// <summary>The layout <c>shared:MxN</c>. It has p-1 rows, for the first prime p above its count of data devices.</summary>
    /// <exception cref="ArgumentException">There is no array, or no data device in one.</exception>
    public static LayoutForms Create(int arrays, int devicesPerArray)
    {
        Layout plain = RaidLayout.Groups(arrays, devicesPerArray - 1);
        int rows = PrimeAbove(plain.DataCells.Length) - 1;
        var stripes = new Stripe[(arrays + 1) * rows];
        for (int row = 0; row < rows; row++)
        {
            for (int array = 0; array < arrays; array++)
            {
                stripes[(array * rows) + row] = InRow(plain.Stripes[array], row, rows);
            }

            stripes[(arrays * rows) + row] = new Stripe((plain.DeviceCount * rows) + row, Diagonal(plain.DataCells, row, rows));
        }

        return new LayoutForms($"shared:{arrays}x{devicesPerArray}", 2, new Layout(plain.DeviceCount + 1, rows, stripes));
    }

    private static Stripe InRow(Stripe stripe, int row, int rows)
    {
        var data = new int[stripe.Data.Length];
        for (int place = 0; place < data.Length; place++)
        {
            data[place] = (stripe.Data[place] * rows) + row;
        }

        return new Stripe((stripe.Parity * rows) + row, data);
    }

    // The diagonal crosses the row parity in the row after its own number. That row's data stands in for it.
    private static int[] Diagonal(int[] dataDevices, int diagonal, int rows)
    {
        int prime = rows + 1;
        var cells = new int[2 * dataDevices.Length];
        int found = 0;
        for (int column = 0; column < dataDevices.Length; column++)
        {
            int crossing = (diagonal + prime - column) % prime;
            if (crossing < rows)
            {
                cells[found++] = (dataDevices[column] * rows) + crossing;
            }

            if (diagonal + 1 < rows)
            {
                cells[found++] = (dataDevices[column] * rows) + diagonal + 1;
            }
        }

        var data = new int[found];
        Array.Copy(cells, data, found);
        return data;
    }

    private static int PrimeAbove(int number)
    {
        for (int candidate = number + 1; ; candidate++)
        {
            int divisor = 2;
            while (candidate % divisor != 0)
            {
                divisor++;
            }

            if (divisor == candidate)
            {
                return candidate;
            }
        }
    }
}
