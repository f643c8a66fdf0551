namespace XorPod.Client.SelfTest;

/// <summary>One check of a self-test.</summary>
/// <param name="Name">What was checked, such as <c>miso</c> or <c>a3</c>.</param>
/// <param name="Passed">False only if the check found a fault.</param>
/// <param name="Skipped">Whether the wiring, or another fault, kept it from being made.</param>
/// <param name="Detail">What was found. For a fault, it names the wire or the socket to look at.</param>
public sealed record SelfTestCheck(string Name, bool Passed, bool Skipped, string Detail)
{
    internal static SelfTestCheck Pass(string name, string detail) => new(name, Passed: true, Skipped: false, detail);

    internal static SelfTestCheck Fail(string name, string detail) => new(name, Passed: false, Skipped: false, detail);

    internal static SelfTestCheck Skip(string name, string detail) => new(name, Passed: true, Skipped: true, detail);
}
