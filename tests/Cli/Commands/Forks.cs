namespace XorPod.Cli.Tests.Commands;

/// <summary>Enclosures whose chips disagree, made as users make them: by moving chips about between writes.</summary>
internal static class Forks
{
    public static readonly byte[] Old = PodFolder.RandomBytes(40_960, seed: 1);
    public static readonly byte[] New = PodFolder.RandomBytes(40_960, seed: 2);
    public static readonly byte[] Other = [.. PodFolder.RandomBytes(8192, seed: 3), .. Old[8192..]];

    public static PodFolder Written(int chips, params string[] format)
    {
        var pod = new PodFolder(chips);
        pod.Format(format);
        pod.TryWrite(Old).Succeeded();
        return pod;
    }

    /// <summary>A mirror whose chip 0 holds <see cref="New"/>, and whose chip 1 holds <see cref="Other"/>.</summary>
    public static PodFolder SplitMirror()
    {
        PodFolder pod = Written(2, "--layout", "mirror:1");
        WriteWithout(pod, New, 1);
        WriteWithout(pod, Other[..8192], 0);
        return pod;
    }

    /// <summary>Ten chips that hold <see cref="New"/>, but for one from a copy of the array that went on to <see cref="Other"/>.</summary>
    public static PodFolder WithTwinChip(int socket)
    {
        PodFolder pod = Written(10);
        using var twin = new PodFolder(10);
        CopyChips(pod, twin, count: 10, firstSocket: 0);
        pod.TryWrite(New).Succeeded();
        twin.TryWrite(Other[..8192]).Succeeded();
        twin.TryWrite(Other[..8192]).Succeeded();
        File.Copy(twin.ChipFile(socket), pod.ChipFile(socket), overwrite: true);
        return pod;
    }

    /// <summary>Four chips that hold <see cref="Old"/>, and from socket 4 on, chips of an array with <see cref="New"/>.</summary>
    public static PodFolder WithOtherArray(int itsChips, int present)
    {
        PodFolder pod = Written(4);
        using PodFolder other = Written(itsChips);
        other.TryWrite(New).Succeeded();
        CopyChips(other, pod, present, firstSocket: 4);
        return pod;
    }

    /// <summary>Two mirrored pairs. Chips 0 and 2 hold all of <see cref="Old"/>, and chip 1 half of <see cref="New"/>.</summary>
    public static PodFolder NewestIncomplete()
    {
        PodFolder pod = Written(4, "--layout", "mirror:2");
        WriteWithout(pod, New, 0, 2);
        pod.Pull(3);
        return pod;
    }

    public static void WriteWithout(PodFolder pod, byte[] data, params int[] absent)
    {
        pod.Pull(absent);
        pod.TryWrite(data).Succeeded();
        Array.ForEach(absent, socket => pod.PutBack(socket));
    }

    private static void CopyChips(PodFolder from, PodFolder to, int count, int firstSocket)
    {
        for (int chip = 0; chip < count; chip++)
        {
            File.Copy(from.ChipFile(chip), to.ChipFile(firstSocket + chip), overwrite: true);
        }
    }
}
