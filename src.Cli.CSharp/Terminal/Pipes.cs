namespace Seismic.Cli.Terminal;

/// <summary>
/// The name <c>-</c>, for a stream of SU traces on standard input or output. Traces are read more than once and written
/// only when whole, so each stream passes through a file in a private temporary folder.
/// </summary>
/// <param name="input">Standard input; null if it is a terminal.</param>
/// <param name="output">Standard output; null if it is a terminal.</param>
internal sealed class Pipes(Stream? input, Stream? output) : IDisposable
{
    public const string Name = "-";

    private DirectoryInfo? _folder;
    private string? _read;
    private string? _written;

    /// <summary>The file that holds all of standard input.</summary>
    public string Read(CancellationToken cancellation)
    {
        if (_read is null)
        {
            var source = input
                ?? throw new ArgumentException("- stands for traces on standard input, but nothing is piped in.");
            using var file = File.Create(_read = PathOf("input"));
            source.CopyToAsync(file, cancellation).WaitAsync(cancellation).GetAwaiter().GetResult();
        }

        return _read;
    }

    /// <summary>The file that <see cref="Send"/> passes on.</summary>
    public string Write() =>
        _written ??= output is null
            ? throw new ArgumentException(
                "- stands for traces on standard output, but that is a terminal. Pipe it on, or name a file."
            )
            : PathOf("output.su");

    public void Send()
    {
        if (_written is not null)
        {
            using var file = File.OpenRead(_written);
            file.CopyTo(output!);
            output!.Flush();
        }
    }

    /// <summary>A message that calls the streams by their names.</summary>
    public string Named(string message) =>
        _folder is null
            ? message
            : message.Replace(PathOf("input"), "standard input").Replace(PathOf("output.su"), "standard output");

    public void Dispose() => _folder?.Delete(recursive: true);

    private string PathOf(string name) =>
        Path.Combine((_folder ??= Directory.CreateTempSubdirectory("seismic-")).FullName, name);
}
