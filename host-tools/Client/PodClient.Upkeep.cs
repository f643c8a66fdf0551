using System.IO.Hashing;
using System.Security.Cryptography;
using XorPod.Core;
using XorPod.Core.Health;
using XorPod.Core.Platform;
using XorPod.Core.Protocol;
using XorPod.Core.Protocol.Messages;

namespace XorPod.Client;

public sealed partial class PodClient
{
    /// <summary>Makes a new array. After a refusal, the chips are as they were.</summary>
    /// <param name="plan">The array to make. A seed of 0 stands for a random one.</param>
    /// <exception cref="ArgumentException">The plan's tables take more than 128 KiB.</exception>
    /// <exception cref="PodException">The firmware is too old for the plan's banks or tolerances.</exception>
    public void Format(FormatPlan plan)
    {
        ArgumentNullException.ThrowIfNull(plan);
        if (PlanMessage.IsBeyondFirstRelease(plan) && GetStatus().FirmwareVersion == Release.First)
        {
            throw new PodException(plan.Layout.HasOtherPair
                ? $"{plan.Layout.Name} switches between tolerances {plan.Layout.LowTolerance} and {plan.Layout.HighTolerance}, "
                    + $"and firmware {Release.First} only between 2 and 3. Update the firmware, or use flat:N or tuned:D."
                : $"Firmware {Release.First} cannot store a bank size. Update the firmware, or leave the bank size out of the plan.");
        }

        var whole = new MessageWriter(new byte[PlanMessage.MaxBytesOf(plan)]);
        PlanMessage.Write(whole, plan, plan.Seed == 0 ? RandomNumberGenerator.GetInt32(1, int.MaxValue) : plan.Seed);
        if (whole.Position > PlanMessage.MaxBytes)
        {
            throw new ArgumentException(
                $"The layout and the placement take {whole.Position} bytes, and a controller accepts {PlanMessage.MaxBytes}.");
        }

        int planId = (int)Crc32.HashToUInt32(whole.Buffer.AsSpan(0, whole.Position));
        for (int offset = 0; offset < whole.Position; offset += BlockBytes)
        {
            Ask(Operation.StagePlan, fields =>
            {
                int count = Math.Min(BlockBytes, whole.Position - offset);
                fields.WriteInt32(planId);
                fields.WriteInt32(whole.Position);
                fields.WriteInt32(offset);
                fields.WriteUInt16(count);
                fields.WriteBytes(whole.Buffer, offset, count);
            });
        }

        Volatile.Write(ref _knownSizeBytes, 0);
        Ask(Operation.Format, fields => fields.WriteInt32(planId));
    }

    /// <summary>
    /// Lowers the tolerance at once, or starts the puncturing that raises it. <see cref="PodStatus.SwitchWork"/> is what remains of that.
    /// </summary>
    /// <param name="tolerance">That of one of the layout's two forms.</param>
    public void SetTolerance(int tolerance) => Ask(Operation.SetTolerance, fields => fields.WriteInt32(tolerance));

    /// <summary>
    /// Puts blank chips in the places of missing ones, and starts to fill them.
    /// <see cref="PodStatus.RebuildWork"/> is what remains of that.
    /// </summary>
    /// <param name="acceptLoss">Gives up, for good, the blocks that only a missing chip could bring back.</param>
    public void Rebuild(bool acceptLoss = false) => Ask(Operation.Rebuild, fields => fields.WriteBool(acceptLoss));

    /// <summary>Starts to check and repair everything stored. <see cref="PodStatus.ScrubWork"/> is what remains of that.</summary>
    public void Scrub() => Ask(Operation.Scrub);

    /// <summary>Makes a chip a spare, which takes over at once if a member is missing.</summary>
    /// <param name="socket">The chip's socket.</param>
    /// <param name="overwrite">Whether other data on the chip may be destroyed.</param>
    public void AddSpare(int socket, bool overwrite = false) => Ask(Operation.AddSpare, fields =>
    {
        fields.WriteInt32(socket);
        fields.WriteBool(overwrite);
    });

    /// <summary>Stops writing to a member, and starts to copy it to a spare, a blank chip or spare space.</summary>
    /// <param name="socket">The member's socket.</param>
    public void Evict(int socket) => Ask(Operation.Evict, fields => fields.WriteInt32(socket));

    /// <summary>Stores a new policy.</summary>
    /// <param name="policy">All of its settings.</param>
    /// <exception cref="ArgumentException">A setting is out of range.</exception>
    public void SetPolicy(Policy policy)
    {
        ArgumentNullException.ThrowIfNull(policy);
        if (policy.Problem is { } problem)
        {
            throw new ArgumentException(problem);
        }

        Ask(Operation.SetPolicy, fields => PolicyMessage.Write(fields, policy));
    }

    internal void LogAdvice(int tolerance, int detail) => Ask(Operation.LogAdvice, fields =>
    {
        fields.WriteInt32(tolerance);
        fields.WriteInt32(detail);
    });
}
