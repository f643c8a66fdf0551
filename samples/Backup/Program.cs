// Copies an enclosure's volume to a new file, going on past any blocks that are lost.
using XorPod.Client;
using XorPod.Core;

if (args is not [string device, string path])
{
    Console.Error.WriteLine("Usage: Backup DEVICE FILE, where DEVICE is a serial port or tcp:HOST:PORT.");
    return 2;
}

try
{
    using PodClient pod = PodClient.Open(device);
    PodStatus status = pod.GetStatus();
    Console.WriteLine($"The array is {status.State}, and can lose {status.SafeFailures} more chips.");
    if (status.SizeBlocks == 0)
    {
        Console.Error.WriteLine($"There is no volume to copy: {status.Obstacle}.");
        return 1;
    }

    using var image = new FileStream(path, FileMode.CreateNew);
    long sizeBytes = (long)status.SizeBlocks * PodClient.BlockBytes;
    byte[] buffer = new byte[256 * PodClient.BlockBytes];
    bool isWhole = true;
    while (image.Position < sizeBytes)
    {
        Span<byte> piece = buffer.AsSpan(0, (int)Math.Min(buffer.Length, sizeBytes - image.Position));
        try
        {
            pod.Read(image.Position, piece);
        }
        catch (DataLostException lost)
        {
            // The lost bytes read as zeros, and the rest of the piece is right.
            Console.Error.WriteLine($"Lost: bytes {string.Join(", ", lost.Ranges)}.");
            isWhole = false;
        }

        image.Write(piece);
    }

    image.Flush(flushToDisk: true);
    Console.WriteLine($"Copied {sizeBytes} bytes to {path}.");
    return isWhole ? 0 : 4;
}
catch (Exception error) when (error is IOException or FormatException)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}
