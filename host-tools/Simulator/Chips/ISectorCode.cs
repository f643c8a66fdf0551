namespace XorPod.Simulator.Chips;

/// <summary>An error-correcting code for one sector of a NAND page. A blank sector has blank check bytes.</summary>
internal interface ISectorCode
{
    const int Uncorrectable = -1;

    void Seal(ReadOnlySpan<byte> sector, Span<byte> check);

    /// <returns>The number of bits that it mended, or <see cref="Uncorrectable"/>, having changed nothing.</returns>
    int Correct(Span<byte> sector, Span<byte> check);
}
