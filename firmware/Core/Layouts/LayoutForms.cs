using System;

namespace XorPod.Core.Layouts;

/// <summary>A named layout in its one form, or an adjustable layout in both of its forms.</summary>
public sealed class LayoutForms
{
    /// <summary>A layout that has one form.</summary>
    /// <param name="name">What users call it, such as <c>mirror:3</c>.</param>
    /// <param name="tolerance">The number of failures that it always survives.</param>
    /// <param name="layout">Its table.</param>
    public LayoutForms(string name, int tolerance, Layout layout)
    {
        Name = name;
        LowTolerance = tolerance;
        Low = layout;
        High = layout;
    }

    /// <summary>An adjustable layout.</summary>
    /// <param name="name">What users call it, such as <c>punctured:3</c>.</param>
    /// <param name="plain">The form that survives two failures.</param>
    /// <param name="punctured">The form that survives three, with some of the data devices turned to parity.</param>
    /// <exception cref="ArgumentException">The second form is not a puncturing of the first.</exception>
    public LayoutForms(string name, Layout plain, Layout punctured)
        : this(name, 2, plain)
    {
        if (plain.DeviceCount != punctured.DeviceCount || plain.RowsPerDevice != 1 || punctured.RowsPerDevice != 1)
        {
            throw new ArgumentException("Both forms need the same devices, with one row each.");
        }

        foreach (int cell in punctured.DataCells)
        {
            if (plain.IsParity(cell))
            {
                throw new ArgumentException($"Device {cell} is data at tolerance 3 but parity at tolerance 2.");
            }
        }

        High = punctured;
    }

    /// <summary>What users call the layout.</summary>
    public string Name { get; }

    /// <summary>The form with the most capacity.</summary>
    public Layout Low { get; }

    /// <summary>The form with the most protection, which is <see cref="Low"/> unless the layout is adjustable.</summary>
    public Layout High { get; }

    /// <summary>The number of failures that <see cref="Low"/> always survives.</summary>
    public int LowTolerance { get; }

    /// <summary>The number of failures that <see cref="High"/> always survives.</summary>
    public int HighTolerance => IsAdjustable ? LowTolerance + 1 : LowTolerance;

    /// <summary>Whether there are two forms to switch between.</summary>
    public bool IsAdjustable => High != Low;

    /// <summary>The form for a tolerance.</summary>
    public Layout At(int tolerance) => tolerance > LowTolerance ? High : Low;
}
