using XorPod.Analysis.Counting;
using XorPod.Analysis.Layouts;

namespace XorPod.Analysis.Banks;

/// <summary>
/// Judges which devices may share a bank. Every form of the layout must survive their loss, and a form of tolerance 3 or more
/// also the loss of any further device with them. It serves one thread.
/// </summary>
internal sealed class BankJudge(LayoutSpec spec)
{
    /// <summary>From this tolerance up, a further chip may fail with a bank.</summary>
    public const int FurtherChipTolerance = 3;

    private const int FaultsOfALostBank = 3;

    private readonly (LayoutModel Model, FailureSet Failed)[] _forms = [.. spec.Models.Select(model => (model, model.NewFailureSet()))];
    private readonly bool[] _isInBank = new bool[spec.DeviceCount];

    /// <summary>No bank can take more devices than this, since no form survives more failures than it has parities.</summary>
    public static int MostDevicesInABank(LayoutSpec spec) =>
        spec.Models.Min(model => model.DeviceCount - (int)model.DataDevices - (model.Tolerance >= FurtherChipTolerance ? 1 : 0));

    /// <summary>0 if the devices may share a bank; otherwise more, the further they are from that.</summary>
    /// <param name="bank">What each socket of the bank holds: a device, or a negative number.</param>
    public int Faults(ReadOnlySpan<int> bank)
    {
        int faults = 0;
        foreach ((LayoutModel model, FailureSet failed) in _forms)
        {
            failed.Clear();
            Array.Clear(_isInBank);
            foreach (int device in bank)
            {
                if (device >= 0)
                {
                    _isInBank[device] = true;
                    faults += failed.TryAdd(device) ? 0 : FaultsOfALostBank;
                }
            }

            faults += model.Tolerance >= FurtherChipTolerance ? FatalFurtherDevices(failed) : 0;
        }

        return faults;
    }

    private int FatalFurtherDevices(FailureSet failed)
    {
        int fatal = 0;
        for (int device = 0; device < _isInBank.Length; device++)
        {
            if (_isInBank[device])
            {
                continue;
            }

            if (failed.TryAdd(device))
            {
                failed.RemoveLast();
            }
            else
            {
                fatal++;
            }
        }

        return fatal;
    }
}
