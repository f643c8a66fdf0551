namespace XorPod.Core.Store.Upkeep;

internal enum StepResult
{
    Failed,
    Advanced,

    /// <summary>A whole rewrite came to its end with no failed write, which shows that earlier failures have passed.</summary>
    EndedRewrite,
}
