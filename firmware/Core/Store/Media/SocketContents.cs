namespace XorPod.Core.Store.Media;

internal enum SocketContents
{
    /// <summary>No chip, or one that the drivers refuse.</summary>
    Nothing,
    Blank,

    /// <summary>Bytes that XorPod did not write.</summary>
    OtherData,
    NewerFormat,
    Labelled,
}
