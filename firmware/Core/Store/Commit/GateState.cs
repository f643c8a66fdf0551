namespace XorPod.Core.Store.Commit;

/// <summary>
/// <code>
///               Begin            Begin                Commit
///   Unsettled ---------&gt; Closed -------&gt; Open  &lt;-----------------&gt; Committing
///          (first commit)  ^  ^            | |
///                          |  +---- End ---+ | End, after a collection was begun
///                          |                 v
///                          +------------ Collecting    (each Begin moves a band, and answers Busy)
/// </code>
/// </summary>
internal enum GateState
{
    /// <summary>Nothing has been committed since the mount, so a later mount could still find another state.</summary>
    Unsettled,
    Closed,

    /// <summary>One caller may change the tables.</summary>
    Open,

    /// <summary>A collection has the tables to itself until its last block is moved.</summary>
    Collecting,
    Committing,
}
