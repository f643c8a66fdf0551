using XorPod.Cli.Shell;
using XorPod.Cli.Status;
using XorPod.Core;

namespace XorPod.Cli.Grow;

/// <summary>Says what a growth would give, and how it ended.</summary>
internal sealed class GrowOutput(Terminal terminal, bool json, bool isDryRun)
{
    public void Show(GrowthPreview preview)
    {
        Action<string> show = isDryRun && !json ? terminal.Print : terminal.Note;
        foreach (string line in preview.Lines())
        {
            show(line);
        }
    }

    public void Conclude(PodStatus status, string layout, GrowthPreview? preview, bool wasGrowing)
    {
        if (json)
        {
            terminal.PrintJson(new
            {
                status.State,
                layout,
                status.Tolerance,
                capacityBytes = Blocks.ToBytes(status.CapacityBlocks),
                sizeBytes = Blocks.ToBytes(status.SizeBlocks),
                finished = status.GrowthWork == 0,
                groupsToMove = status.GrowthWork,
                plan = preview is null ? null : PlanOf(preview),
            });
        }
        else if (status.GrowthWork > 0)
        {
            terminal.Print($"Growing into {layout}, with {Words.Count(status.GrowthWork, "group")} to go. "
                + $"The volume's size is {Blocks.Size(status.SizeBlocks)} already.");
        }
        else if (!wasGrowing)
        {
            terminal.Print($"The array is {layout}, and already uses all that it can of its {status.Members} chips. "
                + "Larger chips would grow it, or a layout on more chips.");
        }
        else
        {
            terminal.Print(isDryRun
                ? "Nothing was changed."
                : $"Grown: the volume's size is {Units.ExactSize(Blocks.ToBytes(status.SizeBlocks))}. {Diagnosis.Summary(status)}");
        }
    }

    private static object PlanOf(GrowthPreview preview) => new
    {
        layout = preview.Design.After.Name,
        preview.Design.Tolerance,
        capacityBytes = Blocks.ToBytes(preview.Forecast.CapacityBlocks),
        sizeBytes = Blocks.ToBytes(preview.Forecast.SizeBlocks),
        bytesToMove = Blocks.ToBytes(preview.Forecast.BlocksToMove),
        ringBytesToDrop = Blocks.ToBytes(preview.Forecast.BlocksToDrop),
        preview.Forecast.HeapBytes,
        preview.Nines,
        preview.NinesBefore,
        preview.ExpectedSeconds,
        preview.Design.Joining,
        preview.Design.LeftOut,
    };
}
