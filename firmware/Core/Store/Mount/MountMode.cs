namespace XorPod.Core.Store.Mount;

internal enum MountMode
{
    /// <summary>Open whatever the chips show to be the newest history.</summary>
    Usual,

    /// <summary>Open the side that a given chip belongs to, only to read it.</summary>
    View,

    /// <summary>Open that side with all the others overruled, which its first commit then records.</summary>
    Resolve,
}
