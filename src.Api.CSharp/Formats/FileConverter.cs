using Seismic.Api.Formats;

namespace Seismic.Api;

/// <summary>Converts among SEG-Y, SU and RSF.</summary>
public static class FileConverter
{
    /// <summary>
    /// Writes <paramref name="input"/> in the format that <paramref name="output"/>'s extension names. Between SEG-Y and SU every
    /// trace is kept, dead or not, with every header byte that need not change. RSF keeps no trace headers.
    /// </summary>
    /// <exception cref="SeismicFileException">A file cannot be read or written, or the two are the same.</exception>
    public static void Convert(string input, string output, ReadOptions? options = null, IProgress<JobProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        options = ReadOptions.Checked(options);
        using var source = new InputFile(input);
        var rsf = RsfFile.Recognise(source);
        OutputFiles.CheckTarget(output, input);
        if (rsf is not null)
        {
            Write(output, new(rsf.Read(Quantity.Time), FileFormat.Rsf, FrameKeys.Read(rsf)));
            return;
        }

        var file = new TraceFile(source, options, cancellationToken);
        var format = FileFormats.ForOutput(output);
        if (format == FileFormat.Rsf)
        {
            var stacked = SectionFile.Read(file, options, null);
            if (stacked.Grid.X.Quantity == Quantity.Index)
            {
                file.Warn("RSF keeps no trace headers, so the output has trace numbers and no geometry.");
            }

            Write(output, stacked);
            return;
        }

        if (file.Layout.Extensions > 0 || file.Layout.End < source.Length)
        {
            file.Warn("its trace header extensions and trailers are not copied.");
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

    private static void Write(string path, StoredGrid stored)
    {
        if (VolumeFile.IsVolume(stored.Grid))
        {
            VolumeFile.Write(path, stored.Grid, stored.Frame);
        }
        else
        {
            GridFile.Write(path, stored.Grid, stored.Frame?.Axis);
        }
    }
}
