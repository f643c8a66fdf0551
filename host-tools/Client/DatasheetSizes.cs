using XorPod.Core.Chips;

namespace XorPod.Client;

internal static class DatasheetSizes
{
    /// <summary>The drivers count a NAND page's spare bytes; a datasheet does not.</summary>
    public static long AsInDatasheet(this ChipPart part, int bytes) =>
        part.Kind == ChipKind.Nand ? (long)bytes / part.PageBytes << int.Log2(part.PageBytes) : bytes;
}
