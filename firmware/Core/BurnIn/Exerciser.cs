using XorPod.Core.Protocol;
using XorPod.Core.Store;
using XorPod.Core.Store.Media;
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

        Outcome outcome = extent < 0 || extent >= array.Tables.Extents.PerChip ? Outcome.OutOfRange : array.Collector.AwaitTurn();
        if (outcome != Outcome.Done)
        {
            return outcome;
        }

        int nextSocket = ChooseChips(array, extent, firstSocket);
        array.Provisioner.Begin(ExtentKind.Label, 0, 0);
        array.Provisioner.Provide(_chips, _places, extent);
        array.Provisioner.Claim(_places);
        int count = TestPlaces(array, key);

        reply.WriteInt32(array.Tables.Extents.PerChip);
        reply.WriteUInt16(nextSocket);
        reply.WriteUInt16(count);
        for (int index = 0; index < count; index++)
        {
            GiveBack(array, tester.Ranges[index], _places[index]);
            tester.Ranges[index].WriteResult(reply);
        }

        return Outcome.Done;
    }

    private int ChooseChips(MountedArray array, int extent, int number)
    {
        int most = Numbers.Min(MostChipsPerStep, array.Tables.Geometry.Devices);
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
                bool isInService = chip != Socket.NoChip && array.Roster.IsWritable(chip) && array.Tables.Chips.RoleOf(chip) is ChipRole.Member or ChipRole.Spare;
                _chips[index] = isInService && array.Tables.Extents.IsAvailable(Place.Of(chip, extent)) ? chip : Socket.NoChip;
            }
        }

        return number;
    }

    /// <returns>The number of ranges, whose places are moved to the front.</returns>
    private int TestPlaces(MountedArray array, int key)
    {
        int count = 0;
        for (int index = 0; index < _places.Length; index++)
        {
            int place = _places[index];
            if (array.Roster.SocketAt(place) is { } socket)
            {
                int headerBytes = Numbers.RoundUp(ExtentHeader.SizeBytes, socket.Label.UnitBytes);
                tester.Ranges[count].Begin(socket.Number, socket.Device, Place.AddressOn(socket, place) + headerBytes, socket.Label.ExtentBytes - headerBytes);
                _places[count++] = place;
            }
            else if (place != Place.None)
            {
                array.Tables.Extents.Mark(place, ExtentUse.Free);
            }
        }

        Run(TestAction.Verify, Pattern.BlankKey, count);
        Run(TestAction.Program, key, count);
        Run(TestAction.Verify, key, count);
        return count;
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
                range.Address = wasNotErased ? range.EndAddress : range.EndAddress - label.ExtentBytes + Numbers.RoundUp(ExtentHeader.SizeBytes, label.UnitBytes);
            }
        }

        tester.Pattern.Choose(key);
        tester.Run(action, count);
    }

    private void GiveBack(MountedArray array, TestRange range, int place)
    {
        Socket socket = _enclosure.Bank.Sockets[range.Socket];
        array.Tables.Extents.Mark(place, ExtentUse.Free);
        if (range.Fault == TestFault.None)
        {
            socket.FailedWritesInARow = 0;
            return;
        }

        if (range.Fault == TestFault.TimedOut)
        {
            _enclosure.Bank.Identify(socket);
        }

        array.Health.CountWriteFailure(socket, place);
    }
}
