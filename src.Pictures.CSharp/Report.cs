namespace Seismic.Pictures;

/// <summary>The report of the main job, as one HTML page that works offline.</summary>
public static class Report
{
    /// <summary>The page of a result. Its survey must still be open, since shots are drawn.</summary>
    /// <param name="result">The result.</param>
    /// <param name="name">What the title calls the line.</param>
    /// <param name="progress">Hears how far the call has come.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    public static string OfResult(
        ImagingResult result,
        string name,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(result);
        ArgumentNullException.ThrowIfNull(name);
        return Text(stream =>
            new ImagingReport(result, result.Warnings, new(result.Options.Warn, progress, cancellationToken)).Write(
                stream,
                name
            )
        );
    }

    /// <summary>The page of a 3-D result, with its slices. Its survey must still be open.</summary>
    /// <inheritdoc cref="OfResult" path="/param"/>
    public static string OfVolume(
        VolumeImagingResult result,
        string name,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(result);
        ArgumentNullException.ThrowIfNull(name);
        return Text(stream =>
            new VolumeReport(result, result.Warnings, new(result.Options.Warn, progress, cancellationToken)).Write(
                stream,
                name
            )
        );
    }

    /// <summary>The page of the result of a stack.</summary>
    /// <param name="result">The result.</param>
    /// <param name="name">What the title calls the stack.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    public static string OfStack(StackImagingResult result, string name, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(result);
        ArgumentNullException.ThrowIfNull(name);
        return Text(stream =>
            new StackReport(result, result.Warnings, new(result.Options.Warn, null, cancellationToken)).Write(
                stream,
                name
            )
        );
    }

    /// <summary>The page of a line in which no reflections line up, with its shots, spectra and a brute stack.</summary>
    /// <param name="refusal">What the main job raised. Its survey must still be open.</param>
    /// <param name="name">What the title calls the line.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    public static string OfRefusal(
        NoReflectionsException refusal,
        string name,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(refusal);
        ArgumentNullException.ThrowIfNull(name);
        return Text(stream =>
            new NoImageReport(refusal, null).Write(
                stream,
                name,
                refusal.Prepared.Survey.Warnings,
                new(new JobOptions().Warn, null, cancellationToken)
            )
        );
    }

    private static string Text(Action<Stream> write)
    {
        using var page = new MemoryStream();
        write(page);
        return System.Text.Encoding.UTF8.GetString(page.ToArray());
    }
}
