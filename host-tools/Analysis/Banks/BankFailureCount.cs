namespace XorPod.Analysis.Banks;

/// <summary>Of the ways in which so many banks and so many chips outside them can fail together, those that lose data.</summary>
internal sealed record BankFailureCount(int Banks, int FurtherChips, long FatalSets, long AllSets)
{
    public double LossProbability => AllSets == 0 ? 1 : (double)FatalSets / AllSets;
}
