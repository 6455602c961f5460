using System.Diagnostics;
using Seismic.Cli;
using Seismic.Cli.Terminal;

namespace Seismic.Tests.Fixtures;

public sealed record Outcome(int Code, string Output, string Error);

/// <summary>A folder of a test's own, and the tool run on it.</summary>
public abstract class Sandbox : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("seismic-test-").FullName;

    protected string[] Files =>
        [
            .. Directory
                .GetFileSystemEntries(Folder, "*", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(Folder, path))
                .Order(),
        ];

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected string At(string name) => Path.Combine(Folder, name);

    protected string Store(string name, byte[] content)
    {
        File.WriteAllBytes(At(name), content);
        return At(name);
    }

    protected string Store(string name, string text) => Store(name, System.Text.Encoding.UTF8.GetBytes(text));

    /// <summary>Runs a command line in which a word that starts with ~ is a file in the folder.</summary>
    protected Outcome Attempt(string line, bool terminal = false, CancellationToken cancellation = default) =>
        Attempt(line, new(null, null), terminal, cancellation);

    /// <summary>Runs a command line with bytes on its standard input, and gives those of its standard output.</summary>
    protected (Outcome Outcome, byte[] Piped) Pipe(string line, byte[] input)
    {
        using var piped = new MemoryStream();
        using var pipes = new Pipes(new MemoryStream(input), piped);
        return (Attempt(line, pipes, false, default), piped.ToArray());
    }

    private Outcome Attempt(string line, Pipes pipes, bool terminal, CancellationToken cancellation)
    {
        using StringWriter output = new(),
            error = new();
        var words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(word => word.StartsWith('~') ? At(word[1..]) : word);
        return new(
            Tool.Run([.. words], new Screen(output, error, terminal) { Pipes = pipes }, null, cancellation),
            output.ToString(),
            error.ToString()
        );
    }

    protected Outcome Run(string line)
    {
        var outcome = Attempt(line);
        Assert.True(outcome.Code == 0, outcome.Error);
        return outcome;
    }

    /// <summary>Runs one of the examples in the folder, and gives what it printed.</summary>
    protected string Execute(string example, params string[] arguments) => Execute(example, null, arguments);

    /// <summary>The same with at most so many bytes of memory.</summary>
    protected string Execute(string example, long? memory, string[] arguments)
    {
        var host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        using var process = Process.Start(
            new ProcessStartInfo(host, [Path.Combine(AppContext.BaseDirectory, $"{example}.dll"), .. arguments])
            {
                RedirectStandardOutput = true,
                WorkingDirectory = Folder,
                Environment = { ["DOTNET_GCHeapHardLimit"] = $"{memory ?? 0:X}" },
            }
        )!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, output);
        return output;
    }

    protected Grid Read(string name) => GridFile.Read(At(name));
}
