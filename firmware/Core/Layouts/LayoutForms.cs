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
        HighTolerance = tolerance;
        Low = layout;
        High = layout;
    }

    /// <summary>A layout that switches between tolerances 2 and 3.</summary>
    /// <param name="name">What users call it, such as <c>punctured:3</c>.</param>
    /// <param name="plain">The form that survives two failures.</param>
    /// <param name="punctured">The form that survives three, with some of the data devices turned to parity.</param>
    /// <exception cref="ArgumentException">The second form is not a puncturing of the first.</exception>
    public LayoutForms(string name, Layout plain, Layout punctured)
        : this(name, 2, plain, 3, punctured)
    {
    }

    /// <summary>A layout that switches between any two tolerances. Its forms need share no stripe.</summary>
    /// <param name="name">What users call it, such as <c>dense:21</c>.</param>
    /// <param name="lowTolerance">The number of failures that the first form always survives.</param>
    /// <param name="plain">The form with the most capacity.</param>
    /// <param name="highTolerance">The larger number that the second form always survives.</param>
    /// <param name="punctured">The form with some of the data devices turned to parity.</param>
    /// <exception cref="ArgumentException">The second form is not a puncturing of the first.</exception>
    public LayoutForms(string name, int lowTolerance, Layout plain, int highTolerance, Layout punctured)
        : this(name, lowTolerance, plain)
    {
        if (lowTolerance < 1 || highTolerance <= lowTolerance)
        {
            throw new ArgumentException($"The tolerances must rise from at least 1, which {lowTolerance} and {highTolerance} do not.");
        }

        if (plain.DeviceCount != punctured.DeviceCount || plain.RowsPerDevice != 1 || punctured.RowsPerDevice != 1)
        {
            throw new ArgumentException("Both forms need the same devices, with one row each.");
        }

        foreach (int cell in punctured.DataCells)
        {
            if (plain.IsParity(cell))
            {
                throw new ArgumentException($"Device {cell} is data at tolerance {highTolerance} but parity at tolerance {lowTolerance}.");
            }
        }

        High = punctured;
        HighTolerance = punctured == plain ? lowTolerance : highTolerance;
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
    public int HighTolerance { get; }

    /// <summary>Whether there are two forms to switch between.</summary>
    public bool IsAdjustable => High != Low;

    /// <summary>Whether it switches, but not between 2 and 3, which is all that release 1.0.0 knows.</summary>
    internal bool HasOtherPair => IsAdjustable && (LowTolerance != 2 || HighTolerance != 3);

    /// <summary>The form for a tolerance.</summary>
    public Layout At(int tolerance) => tolerance > LowTolerance ? High : Low;
}
