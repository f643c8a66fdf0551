using System.CommandLine;
using XorPod.Cli.Devices;
using XorPod.Cli.Format;
using XorPod.Cli.Layouts;
using XorPod.Cli.Options;
using XorPod.Cli.Shell;
using XorPod.Cli.Status;
using XorPod.Cli.Upkeep;
using XorPod.Client;
using XorPod.Client.Formatting;
using XorPod.Client.Link;
using XorPod.Core;
using XorPod.Core.Health;

namespace XorPod.Cli.Grow;

internal static class GrowCommand
{
    public static Command Create(Terminal terminal)
    {
        var device = new DeviceOption();
        var layout = new Option<string>("--layout")
        {
            Description = "The layout to grow into, as for format. Without it, one that takes in the blank chips.",
            HelpName = "SPEC",
        };
        var tolerance = new Option<int?>("--tolerance") { Description = "The tolerance to have, if not today's.", HelpName = "T" };
        var size = new SizeOption("--size", "Fix the volume's new size, which otherwise follows the capacity.");
        var dryRun = new Option<bool>("--dry-run") { Description = "Show what growing would give, and change nothing." };
        Option<bool> noWait = BackgroundWork.NoWait();
        Option<bool> yes = CommonOptions.Yes();
        var command = new ExampleCommand(
            "grow",
            "Takes in blank chips, the rest of larger chips or another layout, with the data online.",
            "xorpod grow -d sim:pod --layout tuned:3 --yes")
        {
            device, layout, tolerance, size, dryRun, noWait, yes,
        };
        command.SetAction(parsed =>
        {
            var request = new FormatRequest
            {
                Layout = parsed.GetValue(layout) is { } spec ? LayoutArgument.Resolve(spec) : null,
                Tolerance = parsed.GetValue(tolerance),
                SizeBlocks = FormatCommand.BlocksOf(size.BytesIn(parsed)),
            };
            request.Check();
            using PodClient pod = device.Connect(parsed);
            var output = new GrowOutput(terminal, parsed.WantsJson(), parsed.GetValue(dryRun));
            GrowthPreview? preview = IsUnderWay(pod, request) ? null : Plan(pod, terminal, request);
            if (preview is not null)
            {
                output.Show(preview);
            }

            if (preview is not null && !parsed.GetValue(dryRun))
            {
                Confirmation.Require(terminal, parsed.GetValue(yes), "A growth cannot be stopped or undone.");
                Explained(() => pod.Grow(preview.Design.ToPlan()));
            }

            bool waits = !parsed.GetValue(noWait) && !parsed.GetValue(dryRun);
            bool wasGrowing = preview is not null || pod.GetStatus().GrowthWork > 0;
            PodStatus status = waits ? BackgroundWork.Await(pod, terminal, "Growing", WorkThatGoesOn) : pod.GetStatus();
            output.Conclude(status, pod.GetLayout().Name, preview, wasGrowing);
            if (waits && status.GrowthWork > 0)
            {
                throw BackgroundWork.Stalled("growth", status);
            }
        });
        return command;
    }

    private static int WorkThatGoesOn(PodStatus status) => status is { GrowthIsStopped: true, RebuildWork: 0 } ? 0 : status.GrowthWork;

    private static bool IsUnderWay(PodClient pod, FormatRequest request)
    {
        PodStatus status = pod.GetStatus();
        if (status.GrowthWork == 0)
        {
            return false;
        }

        string target = pod.GetLayout().Name;
        bool asksForIt = (request.Layout?.ToForms().Name ?? target) == target
            && (request.Tolerance ?? status.TargetTolerance) == status.TargetTolerance
            && (request.SizeBlocks == 0 || request.SizeBlocks == status.SizeBlocks);
        return asksForIt
            ? true
            : throw new CommandException(
                ExitCode.Failed, $"The array is still growing into {target}. 'xorpod grow' waits for that; then ask again.");
    }

    /// <returns>Null if the array already is what is asked for.</returns>
    private static GrowthPreview? Plan(PodClient pod, Terminal terminal, FormatRequest request)
    {
        PodStatus status = pod.GetStatus();
        RequireReady(status);
        if (request.SizeBlocks > 0 && request.SizeBlocks < status.SizeBlocks)
        {
            throw new FormatException($"--size must be at least today's {Blocks.Size(status.SizeBlocks)}: the volume never shrinks.");
        }

        IReadOnlyList<SocketStatus> sockets = pod.GetSockets();
        var design = new GrowthDesign(request, status, pod.GetLayout(), sockets);
        GrowthForecast? forecast = null;
        try
        {
            Explained(() => forecast = pod.ForecastGrowth(design.ToPlan()));
        }
        catch (PodRefusedException refusal) when (refusal.Code == Outcome.OutgrowsExtents && request.SizeBlocks > 0)
        {
            throw new CommandException(
                ExitCode.Failed, "The chips are too small to keep track of a volume of that size in that layout. Give a smaller --size.");
        }
        catch (PodRefusedException refusal) when (refusal.Code == Outcome.NothingToGain)
        {
            // After a power cut the controller may have finished by itself, and left out what it would have left out anyway.
            bool hasJustGrown = pod.GetEvents() is [.., { Kind: EventKind.GrowthFinished }];
            foreach (string line in hasJustGrown ? GrowthPreview.Describe(design.LeftOut) : [])
            {
                terminal.Note(line);
            }

            return request.Layout is not null || design.LeftOut.Count == 0 || hasJustGrown
                ? null
                : throw new CommandException(
                    ExitCode.Failed,
                    $"No usual layout at tolerance {design.Tolerance} gains from the chips that are fitted, so nothing was changed. "
                        + $"Fit more, or give --layout.\n{string.Join('\n', GrowthPreview.Describe(design.LeftOut))}");
        }

        return new GrowthPreview(design, forecast!, status, sockets);
    }

    private static void RequireReady(PodStatus status)
    {
        if (status.FirmwareVersion == Examination.FirstFirmware)
        {
            throw new CommandException(ExitCode.Failed, $"Firmware {status.FirmwareVersion} cannot grow an array. Update the firmware.");
        }

        if (status.SizeBlocks == 0 || status.Obstacle is Outcome.Conflict or Outcome.NewestIncomplete)
        {
            throw new PodRefusedException(status.Obstacle, Refusals.Explain(status.Obstacle, status.HeapBytes));
        }

        if (status.MissingMembers > 0)
        {
            throw new CommandException(ExitCode.Failed, Reason(Outcome.Degraded, 0)!);
        }
    }

    private static void Explained(Action call)
    {
        try
        {
            call();
        }
        catch (PodRefusedException refusal) when (Reason(refusal.Code, refusal.Detail) is { } reason)
        {
            throw new CommandException(ExitCode.Failed, reason);
        }
    }

    /// <summary>Null where the client's own words will do.</summary>
    private static string? Reason(Outcome refusal, long detail) => refusal switch
    {
        Outcome.Degraded => "A failing array must be rebuilt before it grows, so nothing was changed. Run 'xorpod rebuild' first.",
        Outcome.DoesNotFit =>
            $"The data does not fit the new layout, so nothing was changed. Fit more chips, "
                + $"or free {detail} bytes: with 'xorpod files rm' if it is files, and otherwise with 'xorpod trim'.",
        Outcome.HeapTooSmall =>
            $"Growing needs {Units.Size(detail)} of the controller's memory, which it cannot spare, so nothing was changed. "
                + "A smaller volume, by --size, or fewer chips need less.",
        Outcome.ForeignChip => $"The chip in socket {detail} holds other data, so nothing was changed.",
        Outcome.WriteFailed => "Writes failed, and the array is as it was. Check the power supply and the wiring, and run 'xorpod status'.",
        _ => null,
    };
}
