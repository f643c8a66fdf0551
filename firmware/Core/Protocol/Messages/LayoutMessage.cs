using System;
using XorPod.Core.Layouts;

namespace XorPod.Core.Protocol.Messages;

/// <summary>
/// A layout's tables on the wire. They may be longer than a frame. Release 1.0.0 takes any two forms for tolerances 2 and 3, so
/// another pair travels as the one form that is in use, and its other form follows where that release has stopped reading.
/// </summary>
internal static class LayoutMessage
{
    private const int MaxDevices = 256;
    private const int MaxCells = 1024;

    public static int MaxBytesOf(LayoutForms forms) =>
        9 + MessageWriter.MaxTextLength + BytesOf(forms.Low) + (forms.IsAdjustable ? BytesOf(forms.High) : 0);

    public static void Write(MessageWriter fields, LayoutForms forms, int toleranceInUse)
    {
        bool highFirst = forms.HasOtherPair && toleranceInUse > forms.LowTolerance;
        bool bothNow = forms.IsAdjustable && !forms.HasOtherPair;
        fields.WriteText(forms.Name);
        fields.WriteByte(highFirst ? forms.HighTolerance : forms.LowTolerance);
        fields.WriteBool(bothNow);
        fields.WriteUInt16(forms.Low.DeviceCount);
        fields.WriteUInt16(forms.Low.RowsPerDevice);
        WriteStripes(fields, highFirst ? forms.High : forms.Low);
        if (bothNow)
        {
            WriteStripes(fields, forms.High);
        }
    }

    /// <summary>Writes the form that <see cref="Write"/> has left out, if any.</summary>
    public static void WriteOtherForm(MessageWriter fields, LayoutForms forms, int toleranceInUse)
    {
        if (forms.HasOtherPair)
        {
            int tolerance = toleranceInUse > forms.LowTolerance ? forms.LowTolerance : forms.HighTolerance;
            fields.WriteByte(tolerance);
            WriteStripes(fields, forms.At(tolerance));
        }
    }

    /// <returns>Null if the tables are cut short, too large, or no layout.</returns>
    public static LayoutForms? Read(MessageReader fields)
    {
        string name = fields.ReadText();
        int tolerance = fields.ReadByte();
        bool isAdjustable = fields.ReadBool();
        int devices = fields.ReadUInt16();
        int rows = fields.ReadUInt16();
        if (devices > MaxDevices || devices * rows > MaxCells)
        {
            return null;
        }

        try
        {
            var low = new Layout(devices, rows, ReadStripes(fields));
            LayoutForms forms = isAdjustable
                ? new LayoutForms(name, low, new Layout(devices, rows, ReadStripes(fields)))
                : new LayoutForms(name, tolerance, low);
            return fields.IsShort ? null : forms;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    /// <summary>Completes what <see cref="Read"/> gave. No form follows at the end of the message, or after a 0.</summary>
    /// <returns>Null if the form is cut short, or does not go with the first.</returns>
    public static LayoutForms? ReadOtherForm(MessageReader fields, LayoutForms first)
    {
        int tolerance = fields.RemainingBytes > 0 && !first.IsAdjustable ? fields.ReadByte() : 0;
        if (tolerance == 0)
        {
            return first;
        }

        try
        {
            var other = new Layout(first.Low.DeviceCount, first.Low.RowsPerDevice, ReadStripes(fields));
            LayoutForms forms = tolerance > first.LowTolerance
                ? new LayoutForms(first.Name, first.LowTolerance, first.Low, tolerance, other)
                : new LayoutForms(first.Name, tolerance, other, first.LowTolerance, first.Low);
            return fields.IsShort ? null : forms;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    private static int BytesOf(Layout layout)
    {
        int bytes = 2;
        foreach (Stripe stripe in layout.Stripes)
        {
            bytes += 4 + (2 * stripe.Data.Length);
        }

        return bytes;
    }

    private static void WriteStripes(MessageWriter fields, Layout layout)
    {
        fields.WriteUInt16(layout.Stripes.Length);
        foreach (Stripe stripe in layout.Stripes)
        {
            fields.WriteUInt16(stripe.Parity);
            fields.WriteNumbers(stripe.Data);
        }
    }

    private static Stripe[] ReadStripes(MessageReader fields)
    {
        int count = fields.ReadUInt16();
        var stripes = new Stripe[count > MaxCells ? 0 : count];
        for (int index = 0; index < stripes.Length; index++)
        {
            stripes[index] = new Stripe(fields.ReadUInt16(), fields.ReadNumbers());
        }

        return stripes;
    }
}
