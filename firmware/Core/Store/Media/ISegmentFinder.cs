namespace XorPod.Core.Store.Media;

/// <summary>Hears of each journal header that a scan comes across, so that a mount scans the chips once.</summary>
internal interface ISegmentFinder
{
    void Found(Socket socket, ExtentHeader header);
}
