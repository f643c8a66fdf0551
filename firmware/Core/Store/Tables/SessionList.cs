using System;

namespace XorPod.Core.Store.Tables;

/// <summary>
/// The sessions in a history's past, oldest first, and for each chip the one that wrote the newest segment on it. The list is
/// bounded, so it forgets first what no chip could ask about: a chip that has been away for years is still recognised.
/// </summary>
internal sealed class SessionList
{
    public const int None = -1;
    public const int Capacity = 48;
    public const int EntryWords = 5;

    /// <summary>The flags of an entry.</summary>
    public const int HasChanges = 1;
    public const int IsOverruled = 2;

    /// <summary>At the last mount some chip was in this session, perhaps a copy that has no byte of its own.</summary>
    public const int WasSeen = 4;

    /// <summary>A chip's byte is the index of its session plus 1, and above that what the last version 1 image said of the chip.</summary>
    public const int WasKnown = 0x40;
    public const int WasGone = 0x80;

    private const int PinMask = 0x3F;
    private const int UsualCount = 32;
    private const int NewestKept = 8;

    public readonly int[] Words = new int[Capacity * EntryWords];
    public byte[] Chips = new byte[0];
    public int Count;

    /// <summary>The highest count of changed blocks among the sessions that had changes and have been forgotten.</summary>
    public int ForgottenCount;

    /// <summary>The highest serial number among all the sessions that have been forgotten.</summary>
    public int ForgottenSerial;

    public int Get(int index, SessionField field) => Words[(index * EntryWords) + (int)field];

    public void Set(int index, SessionField field, int value) => Words[(index * EntryWords) + (int)field] = value;

    public bool Has(int index, int flag) => (Get(index, SessionField.Flags) & flag) != 0;

    public void Flag(int index, int flag) => Set(index, SessionField.Flags, Get(index, SessionField.Flags) | flag);

    public void ForgetSeen()
    {
        for (int index = 0; index < Count; index++)
        {
            Set(index, SessionField.Flags, Get(index, SessionField.Flags) & ~WasSeen);
        }
    }

    public int Find(int session)
    {
        int index = Count - 1;
        while (index >= 0 && Words[index * EntryWords] != session)
        {
            index--;
        }

        return index;
    }

    /// <summary>Adds a session, or widens what is known of it.</summary>
    /// <returns>Its index.</returns>
    public int Include(int session, int count, int serial, int baseSession)
    {
        int index = Find(session);
        if (index == None)
        {
            if (Count == Capacity)
            {
                int unneeded = OldestUnneeded(evenIfOverruled: true);
                Remove(unneeded == None ? 0 : unneeded);
            }

            index = Count++;
            Array.Clear(Words, index * EntryWords, EntryWords);
            Set(index, SessionField.Id, session);
            Set(index, SessionField.Count, count);
            Set(index, SessionField.Base, baseSession);
        }

        if (count - Get(index, SessionField.Count) > 0)
        {
            Set(index, SessionField.Count, count);
        }

        Set(index, SessionField.Serial, Numbers.Max(serial, Get(index, SessionField.Serial)));
        return index;
    }

    public void Pin(int chip, int index)
    {
        if (chip >= 0 && chip < Chips.Length)
        {
            Chips[chip] = (byte)((Chips[chip] & ~PinMask) | (index + 1));
        }
    }

    /// <summary>Forgets the sessions that changed nothing, and the oldest of the others, unless a chip needs them.</summary>
    public void Prune()
    {
        bool[] isNeeded = FindNeeded();
        for (int index = Count - 1; index >= 0; index--)
        {
            if (!isNeeded[index] && !Has(index, HasChanges | IsOverruled))
            {
                Remove(index);
            }
        }

        while (Count > UsualCount && OldestUnneeded(evenIfOverruled: false) is not None and var index)
        {
            Remove(index);
        }
    }

    private int OldestUnneeded(bool evenIfOverruled)
    {
        bool[] isNeeded = FindNeeded();
        for (int index = 0; index < Count; index++)
        {
            if (!isNeeded[index] && (evenIfOverruled || !Has(index, IsOverruled)))
            {
                return index;
            }
        }

        return None;
    }

    // A chip that is powered alone starts sessions that nobody else knows, and then only its last host change shows where it belongs.
    private bool[] FindNeeded()
    {
        var isPinned = new bool[PinMask + 1];
        foreach (byte chip in Chips)
        {
            isPinned[chip & PinMask] = true;
        }

        var isNeeded = new bool[Count];
        for (int index = 0; index < Count; index++)
        {
            if (isPinned[index + 1] || Has(index, WasSeen) || index >= Count - NewestKept)
            {
                isNeeded[index] = true;
                if (Find(Get(index, SessionField.Base)) is not None and var lastChange)
                {
                    isNeeded[lastChange] = true;
                }
            }
        }

        return isNeeded;
    }

    private void Remove(int index)
    {
        if (Has(index, HasChanges) && Get(index, SessionField.Count) - ForgottenCount > 0)
        {
            ForgottenCount = Get(index, SessionField.Count);
        }

        ForgottenSerial = Numbers.Max(ForgottenSerial, Get(index, SessionField.Serial));
        Count--;
        Array.Copy(Words, (index + 1) * EntryWords, Words, index * EntryWords, (Count - index) * EntryWords);
        for (int chip = 0; chip < Chips.Length; chip++)
        {
            int pinned = (Chips[chip] & PinMask) - 1;
            if (pinned >= index)
            {
                Pin(chip, pinned == index ? None : pinned - 1);
            }
        }
    }
}
