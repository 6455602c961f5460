using System.Runtime.InteropServices;
using Seismic.Cli;
using Seismic.Cli.Terminal;

using var stop = new CancellationTokenSource();

// The first signal lets the job stop and remove its partial files. A second one ends the process at once.
void OnSignal(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}

using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
return Tool.Run(args, new Screen(Console.Out, Console.Error, !Console.IsErrorRedirected), stop.Token);
