namespace Seismic.Api;

/// <summary>The velocity analysis found nothing to pick.</summary>
internal sealed class NoReflectionsException()
    : ArgumentException("No reflections line up in the CMP gathers, so no velocity can be picked. Check the geometry.");

/// <summary>What the main job can still give for a line whose reflections it cannot use.</summary>
internal sealed record RefractionResult(IReadOnlyList<FirstBreak> Breaks, BreakModel Model)
{
    public string Reason =>
        FormattableString.Invariant(
            $"No reflections line up, so there is no image. The velocity is that of {Breaks.Count} first arrivals, and holds only where coverage.rsf shows rays."
        );

    /// <summary>The model of the first arrivals, or null unless most traces have one and a model explains them.</summary>
    public static RefractionResult? Find(
        Survey survey,
        ImagingOptions options,
        IProgress<JobProgress>? progress,
        CancellationToken cancellation
    )
    {
        try
        {
            var given = options.Preparation?.FirstBreaks;
            var breaks = given ?? FirstBreaks.Pick(survey, options, progress, cancellation).Breaks;
            if (given is null && 2 * breaks.Count < survey.Positions.Length)
            {
                return null;
            }

            var inversion = options.Lend(new BreakTomographyOptions { DatumElevation = survey.Statics?.Datum });
            var model = BreakTomography.Invert(breaks, inversion, progress, cancellation);
            return BreakTomography.Explains(model, breaks) ? new(breaks, model) : null;
        }
        catch (ArgumentException)
        {
            // The caller's own finding, that the line has no reflections, is the one to report.
            return null;
        }
    }
}
