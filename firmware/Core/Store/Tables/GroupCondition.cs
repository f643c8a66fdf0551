namespace XorPod.Core.Store.Tables;

internal enum GroupCondition
{
    Recoverable,

    /// <summary>Some slot cannot be recovered. What can be read is to be moved out, and the rest given up.</summary>
    Doomed,

    /// <summary>Some slot cannot be recovered without a chip that is absent. The group is left as it is.</summary>
    Waiting,
}
