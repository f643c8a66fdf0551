using System;
using XorPod.Core.Layouts;

namespace XorPod.Core.Protocol.Messages;

/// <summary>A layout's tables on the wire. They may be longer than a frame.</summary>
internal static class LayoutMessage
{
    private const int MaxDevices = 256;
    private const int MaxCells = 1024;

    public static int MaxBytesOf(LayoutForms forms) =>
        8 + MessageWriter.MaxTextLength + BytesOf(forms.Low) + (forms.IsAdjustable ? BytesOf(forms.High) : 0);

    public static void Write(MessageWriter fields, LayoutForms forms)
    {
        fields.WriteText(forms.Name);
        fields.WriteByte(forms.LowTolerance);
        fields.WriteBool(forms.IsAdjustable);
        fields.WriteUInt16(forms.Low.DeviceCount);
        fields.WriteUInt16(forms.Low.RowsPerDevice);
        WriteStripes(fields, forms.Low);
        if (forms.IsAdjustable)
        {
            WriteStripes(fields, forms.High);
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
