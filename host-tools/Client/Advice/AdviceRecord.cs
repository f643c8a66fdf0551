namespace XorPod.Client.Advice;

/// <summary>
/// The detail of an advice event in the controller's log: the driver in the low byte, and above it the wear in
/// hundred-thousandths of the rating. Later advice reads the recent pace of wear from it.
/// </summary>
internal static class AdviceRecord
{
    private const double WearSteps = 100_000;
    private const int DriverBits = 8;

    public static int DetailOf(AdviceDriver driver, double wear) =>
        (int)Math.Min(Math.Round(wear * WearSteps), int.MaxValue >> DriverBits) << DriverBits | (int)driver;

    public static AdviceDriver DriverOf(int detail) => (AdviceDriver)(byte)detail;

    public static double WearOf(int detail) => (detail >> DriverBits) / WearSteps;
}
