using System;

namespace XorPod.Core.Store;

/// <summary>Ends a mount whose metadata is missing a piece, or passes its checksums and still makes no sense.</summary>
internal sealed class BadMetadataException : Exception
{
    public static void Unless(bool isSound)
    {
        if (!isSound)
        {
            throw new BadMetadataException();
        }
    }
}
