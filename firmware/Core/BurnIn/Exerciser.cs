using XorPod.Core.Protocol;
using XorPod.Core.Store;
using XorPod.Core.Store.Media;
using XorPod.Core.Store.Mount;
using XorPod.Core.Store.Tables;

namespace XorPod.Core.BurnIn;

/// <summary>
/// Tests one extent on a few of a mounted array's chips, wherever it is free. The extent is taken as for data, with
/// its erase counted and its header written, and is free again before the step ends.
/// </summary>
internal sealed class Exerciser(Pod pod, Tester tester)
{
    private const int MostChipsPerStep = 8;

    private readonly Enclosure _enclosure = pod.Enclosure;
    private int[] _chips = new int[0];
    private int[] _places = new int[0];

    public Outcome Step(int extent, int firstSocket, int key, MessageWriter reply)
    {
        if (pod.Ready() is not { } array)
        {
            return pod.Status().Obstacle;
        }

        ExtentLender lender = array.Lender;
        Geometry geometry = array.Tables.Geometry;
        Outcome outcome = extent < 0 || extent >= geometry.ExtentsPerChip ? Outcome.OutOfRange : lender.Begin();
        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        int nextSocket = ChooseChips(lender, Numbers.Min(MostChipsPerStep, geometry.Devices), extent, firstSocket);
        lender.Lend(_chips, _places, extent);
        int count = TestPlaces(lender, key);

        reply.WriteInt32(geometry.ExtentsPerChip);
        reply.WriteUInt16(nextSocket);
        reply.WriteUInt16(count);
        for (int index = 0; index < count; index++)
        {
            GiveBack(lender, tester.Ranges[index], _places[index]);
            tester.Ranges[index].WriteResult(reply);
        }

        return lender.End();
    }

    private int ChooseChips(ExtentLender lender, int most, int extent, int number)
    {
        if (_chips.Length != most)
        {
            _chips = new int[most];
            _places = new int[most];
        }

        Socket[] sockets = _enclosure.Bank.Sockets;
        for (int index = 0; index < most; index++)
        {
            _chips[index] = Socket.NoChip;
            for (; _chips[index] == Socket.NoChip && number < sockets.Length; number++)
            {
                int chip = sockets[number].Chip;
                _chips[index] = lender.CanLend(chip, extent) ? chip : Socket.NoChip;
            }
        }

        return number;
    }

    /// <returns>The number of ranges, whose places are moved to the front.</returns>
    private int TestPlaces(ExtentLender lender, int key)
    {
        int count = 0;
        for (int index = 0; index < _places.Length; index++)
        {
            int place = _places[index];
            if (SocketOf(place) is { } socket)
            {
                int headerBytes = Numbers.RoundUp(ExtentHeader.SizeBytes, socket.Label.UnitBytes);
                int address = Place.AddressOn(socket, place) + headerBytes;
                tester.Ranges[count].Begin(socket.Number, socket.Device, address, socket.Label.ExtentBytes - headerBytes);
                _places[count++] = place;
            }
            else if (place != Place.None)
            {
                lender.TakeBack(place, failed: null);
            }
        }

        Run(TestAction.Verify, Pattern.BlankKey, count);
        Run(TestAction.Program, key, count);
        Run(TestAction.Verify, key, count);
        return count;
    }

    private Socket? SocketOf(int place)
    {
        foreach (Socket socket in _enclosure.Bank.Sockets)
        {
            if (place != Place.None && socket.Chip == Place.Chip(place))
            {
                return socket;
            }
        }

        return null;
    }

    private void Run(TestAction action, int key, int count)
    {
        for (int index = 0; index < count; index++)
        {
            TestRange range = tester.Ranges[index];
            if (range.Fault == TestFault.None)
            {
                Label label = _enclosure.Bank.Sockets[range.Socket].Label;
                bool wasNotErased = key == Pattern.BlankKey && !range.Device!.Part.NeedsErase;
                int testedBytes = label.ExtentBytes - Numbers.RoundUp(ExtentHeader.SizeBytes, label.UnitBytes);
                range.Address = range.EndAddress - (wasNotErased ? 0 : testedBytes);
            }
        }

        tester.Pattern.Choose(key);
        tester.Run(action, count);
    }

    private void GiveBack(ExtentLender lender, TestRange range, int place)
    {
        Socket socket = _enclosure.Bank.Sockets[range.Socket];
        if (range.Fault == TestFault.None)
        {
            socket.FailedWritesInARow = 0;
        }
        else if (range.Fault == TestFault.TimedOut)
        {
            _enclosure.Bank.Identify(socket);
        }

        lender.TakeBack(place, range.Fault == TestFault.None ? null : socket);
    }
}
