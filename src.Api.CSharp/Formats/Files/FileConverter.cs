using Seismic.Api.Formats;
using Seismic.Api.Surveys;

namespace Seismic.Api;

/// <summary>Converts among SEG-Y, SU and RSF, and into them from raw floats and velocity picks.</summary>
public static class FileConverter
{
    /// <summary>
    /// Writes <paramref name="input"/> in the format that <paramref name="output"/>'s extension names. Between SEG-Y
    /// and SU every trace is kept, dead or not, with every header byte that need not change. RSF keeps no trace
    /// headers.
    /// </summary>
    /// <exception cref="SeismicFileException">A file cannot be read or written, or the two are the same.</exception>
    public static void Convert(
        string input,
        string output,
        ReadOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        options = ReadOptions.Checked(options);
        using var source = new InputFile(input);
        OutputFiles.CheckTarget(output, input, options.LinePath ?? input);
        var reader = new GridReader(options);
        if (reader.ReadUnlessTraces(source) is { } grid)
        {
            Write(input, output, grid, options);
            return;
        }

        var file = new TraceFile(source, options, cancellationToken);
        var format = FileFormats.ForOutput(output);
        if (file.Layout.Encoding.ExceedsFloat)
        {
            file.Warn("its samples are written as 4-byte floats, which keep 7 digits.");
        }

        if (format == FileFormat.Rsf || options.FeetPerSecond)
        {
            Write(input, output, reader.ReadTraces(file), options);
            return;
        }

        if (format == FileFormat.Su && Array.Exists(file.Facts, facts => facts.Inline != 0 || facts.Crossline != 0))
        {
            file.Warn("SU has no place for its inline and crossline numbers, so they are not copied.");
        }

        if (file.Layout.Extensions > 0 || file.Layout.End < source.Length)
        {
            file.Warn(
                "its trace header extensions and trailers are not copied, because many programs cannot read them."
            );
        }

        var job = options.Begin("Converting", progress, cancellationToken);
        var stored = new Axis(file.Vertical.Quantity, file.Vertical.First, file.Vertical.Step, file.Layout.Samples);
        using var files = new OutputFiles();
        files.Write(output, stream =>
        {
            var writer = new TraceWriter(stream, format, stored, file);
            var samples = new float[stored.Count];
            for (var trace = 0; trace < file.Facts.Length; trace++)
            {
                file.ReadStored(trace, samples);
                writer.WriteAtOwnDelay(file.ReadHeader(trace), samples);
                job.Report((trace + 1.0) / file.Facts.Length);
            }
        });
        files.Commit();
    }

    private static void Write(string input, string path, StoredGrid stored, ReadOptions options)
    {
        var grid = options.FeetPerSecond
            ? VelocityUnits.InSi(input, stored, stored.Grid.Vertical.Quantity, options)
            : stored.Grid;
        if (stored is { Format: FileFormat.Text, Layout: UnknownLayout unplaced })
        {
            throw new SeismicFileException(input, unplaced.Problem);
        }

        if (grid.X.Quantity == Quantity.Index && stored.Format != FileFormat.Rsf)
        {
            options.Warn($"{input}: a grid keeps no trace headers, so the output has trace numbers and no geometry.");
        }

        if (VolumeFile.IsVolume(grid))
        {
            VolumeFile.Write(path, grid, stored.Frame);
        }
        else
        {
            GridFile.Write(path, grid, stored.Frame?.Axis);
        }
    }
}
