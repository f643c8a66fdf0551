using XorPod.Analysis.Layouts;

namespace XorPod.Analysis.Survival;

/// <summary>
/// The seven states of Chaarawi et al., in which the shared device has a failure rate of its own. It counts every
/// fourth failure as fatal, which is exact for two arrays and cautious for more.
/// </summary>
internal static class SharedParityChain
{
    // States 0 to 3 have that many failed devices in the arrays. States 4 to 6 have 0 to 2, and a failed shared device.
    private const int SharedDown = 4;

    public static MarkovChain Create(SharedParityModel model, double mttfHours, double sharedMttfHours, double mttrHours)
    {
        int devices = model.Arrays * model.Width;
        double pairInOneArray = (model.Width - 1.0) / (devices - 1);
        double tripleInOneArray = devices > 2 ? pairInOneArray * (model.Width - 2) / (devices - 2) : 1;
        var chain = new MarkovChain(workingStates: 7);
        for (int state = 0; state < chain.Loss; state++)
        {
            int failed = state % SharedDown;
            double fatalDevice = state switch
            {
                2 => tripleInOneArray,
                SharedDown + 1 => pairInOneArray,
                3 or SharedDown + 2 => 1,
                _ => 0,
            };
            Fail(state, state + 1, Math.Max(0, devices - failed) / mttfHours, fatalDevice);
            if (failed > 0)
            {
                chain.Add(state, state - 1, failed / mttrHours);
            }

            if (state >= SharedDown)
            {
                chain.Add(state, failed, 1 / mttrHours);
            }
            else
            {
                Fail(state, state + SharedDown, 1 / sharedMttfHours, fatalShare: failed switch { 2 => pairInOneArray, 3 => 1, _ => 0 });
            }
        }

        return chain;

        void Fail(int from, int to, double ratePerHour, double fatalShare)
        {
            chain.Add(from, chain.Loss, ratePerHour * fatalShare);
            chain.Add(from, to, ratePerHour * (1 - fatalShare));
        }
    }
}
