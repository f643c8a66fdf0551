using System;

namespace XorPod.Core.Layouts;

/// <summary>Separate groups of consecutive devices, each with one parity on its last device.</summary>
public static class RaidLayout
{
    /// <summary>The layout <c>raid:GxK+1</c>.</summary>
    /// <exception cref="ArgumentException">There is no group, or no data device in one.</exception>
    public static LayoutForms Create(int groups, int dataPerGroup) =>
        new($"raid:{groups}x{dataPerGroup}+1", 1, Groups(groups, dataPerGroup));

    internal static Layout Groups(int groups, int dataPerGroup)
    {
        if (groups < 1 || dataPerGroup < 1)
        {
            throw new ArgumentException("A layout needs one group with one data device at least.");
        }

        var stripes = new Stripe[groups];
        for (int group = 0; group < groups; group++)
        {
            int first = group * (dataPerGroup + 1);
            var data = new int[dataPerGroup];
            for (int place = 0; place < dataPerGroup; place++)
            {
                data[place] = first + place;
            }

            stripes[group] = new Stripe(first + dataPerGroup, data);
        }

        return new Layout(groups * (dataPerGroup + 1), 1, stripes);
    }
}
