using System.Runtime.InteropServices;

namespace XorPod.Cli.Shell;

/// <summary>Turns the first Ctrl+C, SIGTERM or SIGHUP into a request to stop in good order. A second one ends the process.</summary>
internal sealed class StopSignal : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly PosixSignalRegistration[] _registrations;

    public StopSignal() => _registrations =
        [.. new[] { PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP }
            .Select(signal => PosixSignalRegistration.Create(signal, OnSignal))];

    public CancellationToken Token => _stop.Token;

    public void Dispose()
    {
        Array.ForEach(_registrations, registration => registration.Dispose());
        _stop.Dispose();
    }

    private void OnSignal(PosixSignalContext context)
    {
        // A terminal that closes sends its hang-up twice.
        context.Cancel = !_stop.IsCancellationRequested || context.Signal == PosixSignal.SIGHUP;
        _stop.Cancel();
    }
}
