using System.Diagnostics;

namespace Seismic.Benchmarks.Peers;

/// <summary>Times calls and programs. A program's time is the least of three.</summary>
internal static class Stopwatches
{
    public static bool OnPath(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? string.Empty)
            .Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, program)));

    /// <summary>A short call is repeated for two seconds, by when .NET has compiled it with optimisation.</summary>
    public static double Seconds(Action work)
    {
        var first = Least(3, work);
        return first > 0.5 ? first : Math.Min(first, Least((int)(2 / first), work));
    }

    /// <summary>The time of a shell line, or null if its first word is not on PATH.</summary>
    public static double? Seconds(string folder, string line) => !OnPath(line.Split(' ')[0]) ? null : Least(3, () =>
            {
                using var process = Process.Start(
                    new ProcessStartInfo("sh", ["-c", line]) { WorkingDirectory = folder, RedirectStandardError = true }
                )!;
                var said = process.StandardError.ReadToEnd();
                process.WaitForExit();
                if (process.ExitCode != 0)
                {
                    throw new InvalidOperationException($"`{line}` failed: {said}");
                }
            });

    private static double Least(int times, Action work) =>
        Enumerable
            .Range(0, times)
            .Min(_ =>
            {
                var start = Stopwatch.GetTimestamp();
                work();
                return Stopwatch.GetElapsedTime(start).TotalSeconds;
            });
}
