using System;
using XorPod.Core.Layouts;

namespace XorPod.Core.Store.Tables;

/// <summary>The layout's name and its tables of equations, as the image holds them.</summary>
internal sealed class StoredLayout(Image image)
{
    private const int NameWords = 16;
    private const int MaxNameLetters = 4 * NameWords;

    private int _word = Geometry.LayoutStart;

    public static int WordsFor(LayoutForms layout) =>
        NameWords + 2 + WordsFor(layout.Low) + (layout.IsAdjustable ? WordsFor(layout.High) : 0);

    public void Write(LayoutForms layout)
    {
        for (int letter = 0; letter < layout.Name.Length && letter < MaxNameLetters; letter++)
        {
            int word = _word + (letter / 4);
            image.Set(word, image.Get(word) | (Printable(layout.Name[letter]) << (8 * (letter % 4))));
        }

        _word += NameWords;
        Put(layout.LowTolerance);
        Put(1 + layout.HighTolerance - layout.LowTolerance);
        Write(layout.Low);
        if (layout.IsAdjustable)
        {
            Write(layout.High);
        }
    }

    public LayoutForms Read(Geometry geometry)
    {
        var letters = new char[MaxNameLetters];
        int length = 0;
        for (; length < MaxNameLetters && LetterAt(length) != 0; length++)
        {
            letters[length] = Printable((char)LetterAt(length));
        }

        _word += NameWords;
        string name = length == 0 ? "" : new string(letters, 0, length);
        int tolerance = Take(geometry, 0, Geometry.MaxDevices);
        int rise = Take(geometry, 1, Geometry.MaxDevices) - 1;
        try
        {
            return rise > 0
                ? new LayoutForms(name, tolerance, ReadForm(geometry), tolerance + rise, ReadForm(geometry))
                : new LayoutForms(name, tolerance, ReadForm(geometry));
        }
        catch (ArgumentException)
        {
            throw new BadMetadataException();
        }
    }

    private static int WordsFor(Layout layout)
    {
        int words = 1;
        foreach (Stripe stripe in layout.Stripes)
        {
            words += 2 + stripe.Data.Length;
        }

        return words;
    }

    private static char Printable(char letter) => letter is >= ' ' and <= '~' ? letter : '?';

    private int LetterAt(int index) => (image.Get(_word + (index / 4)) >> (8 * (index % 4))) & 0xFF;

    private void Write(Layout layout)
    {
        Put(layout.Stripes.Length);
        foreach (Stripe stripe in layout.Stripes)
        {
            Put(stripe.Parity);
            Put(stripe.Data.Length);
            foreach (int cell in stripe.Data)
            {
                Put(cell);
            }
        }
    }

    private Layout ReadForm(Geometry geometry)
    {
        var stripes = new Stripe[Take(geometry, 1, Geometry.MaxStripes)];
        for (int index = 0; index < stripes.Length; index++)
        {
            int parity = Take(geometry, 0, geometry.Cells);
            var data = new int[Take(geometry, 1, geometry.Cells)];
            for (int at = 0; at < data.Length; at++)
            {
                data[at] = Take(geometry, 0, geometry.Cells);
            }

            stripes[index] = new Stripe(parity, data);
        }

        return new Layout(geometry.Devices, geometry.Rows, stripes);
    }

    private void Put(int value) => image.Set(_word++, value);

    private int Take(Geometry geometry, int least, int most)
    {
        BadMetadataException.Unless(_word < geometry.PlacementStart);
        return Geometry.Within(image.Get(_word++), least, most);
    }
}
