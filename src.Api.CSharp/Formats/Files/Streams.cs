using Seismic.Api.Formats;

namespace Seismic.Api;

/// <summary>
/// Surveys and grids to and from streams, which need not seek and are left open. Traces are read more than once, so each stream
/// passes through a temporary file under <c>TMPDIR</c>. Messages call it "stream".
/// </summary>
public static class Streams
{
    private const string Name = "stream";

    /// <summary>Reads a stream to its end, and opens it as <see cref="Survey.Open(string, ReadOptions?, CancellationToken)"/> does.</summary>
    /// <exception cref="SeismicFileException">It cannot be read, is not in time, or has no 2-D geometry.</exception>
    public static Task<Survey> OpenSurveyAsync(
        Stream input,
        ReadOptions? options = null,
        CancellationToken cancellationToken = default
    ) => ReadAsync(input, options, (path, named) => Survey.Open(path, named, cancellationToken), cancellationToken);

    /// <summary>Reads a stream to its end, and opens it as a 3-D survey.</summary>
    /// <exception cref="SeismicFileException">It cannot be read, or has no 3-D geometry.</exception>
    public static Task<Survey3D> OpenSurvey3DAsync(
        Stream input,
        ReadOptions? options = null,
        CancellationToken cancellationToken = default
    ) => ReadAsync(input, options, (path, named) => Survey3D.Open(path, named, cancellationToken), cancellationToken);

    /// <summary>Reads a grid, as <see cref="GridFile.Read"/> does.</summary>
    /// <exception cref="SeismicFileException">It is damaged, or of another format.</exception>
    public static Task<Grid> ReadGridAsync(
        Stream input,
        ReadOptions? options = null,
        CancellationToken cancellationToken = default
    ) => ReadAsync(input, options, GridFile.Read, cancellationToken);

    /// <summary>Writes a grid as SEG-Y, SU, RSF or a table, as <see cref="GridFile.Write"/> does.</summary>
    /// <param name="output">The stream.</param>
    /// <param name="grid">The grid.</param>
    /// <param name="format">The format.</param>
    /// <param name="frame">The line's place on the map; see <see cref="Survey.Frame"/>.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    public static Task WriteGridAsync(
        Stream output,
        Grid grid,
        FileFormat format,
        LineFrame? frame = null,
        CancellationToken cancellationToken = default
    ) => WriteAsync(output, format, path => GridFile.Write(path, grid, frame), cancellationToken);

    /// <summary>Writes a survey as SEG-Y, SU or RSF, as <see cref="Survey.Save"/> does.</summary>
    public static Task WriteSurveyAsync(
        Stream output,
        Survey survey,
        FileFormat format,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        return WriteAsync(output, format, path => survey.Save(path, null, cancellationToken), cancellationToken);
    }

    private static Task<T> ReadAsync<T>(
        Stream input,
        ReadOptions? options,
        Func<string, ReadOptions, T> read,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(input);
        Require.that(input.CanRead, "The stream cannot be read.");
        var given = ReadOptions.Checked(options);
        return ThroughFileAsync(Name, async path =>
        {
            await using (var file = File.Create(path))
            {
                await input.CopyToAsync(file, cancellation).ConfigureAwait(false);
            }

            // A stream may come from a stranger, who must not be able to name a file of this machine.
            using (var copy = new InputFile(path))
            {
                if (RsfFile.Recognise(copy)?.DataPath is not null)
                {
                    throw copy.Error("this RSF header keeps its samples in another file. Send one that holds them.");
                }
            }

            return read(path, given with { OnWarning = message => given.Warn(message.Replace(path, Name)) });
        });
    }

    private static Task<bool> WriteAsync(
        Stream output,
        FileFormat format,
        Action<string> write,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(output);
        Require.that(output.CanWrite, "The stream cannot be written.");
        var extension = format switch
        {
            FileFormat.Segy => ".sgy",
            FileFormat.Su => ".su",
            FileFormat.Rsf => ".rsf",
            FileFormat.Text => ".csv",
            _ => throw new ArgumentException($"{format} is not written. Choose Segy, Su, Rsf or Text.", nameof(format)),
        };
        return ThroughFileAsync(Name + extension, async path =>
        {
            write(path);
            await using var file = File.OpenRead(path);
            await file.CopyToAsync(output, cancellation).ConfigureAwait(false);
            return true;
        });
    }

    /// <summary>The file is deleted at once. A survey that has it open goes on reading it.</summary>
    private static async Task<T> ThroughFileAsync<T>(string name, Func<string, Task<T>> work)
    {
        var folder = Directory.CreateTempSubdirectory("seismic-");
        var path = Path.Combine(folder.FullName, name);
        try
        {
            return await Task.Run(() => work(path)).ConfigureAwait(false);
        }
        catch (SeismicFileException error) when (error.Path == path)
        {
            throw new SeismicFileException(Name, error.Message[(path.Length + ": ".Length)..], error);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
