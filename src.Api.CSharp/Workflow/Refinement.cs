using Seismic.Core.Crs;
using Seismic.Core.Tomography;

namespace Seismic.Api;

/// <summary>The tomography that the main job ran on its Dix model, whether or not its model was kept.</summary>
public sealed class Refinement
{
    /// <summary>
    /// The far offsets bias K_NIP, so picks for tomography come from offsets little longer than the depth.
    /// </summary>
    private const double NipOffsetAperture = 1.2;

    internal Refinement(
        TomographyResult tomography,
        IReadOnlyList<SlopePick> slopes,
        IReadOnlyList<NipPick> nipWaves
    ) => (Tomography, Slopes, NipWaves) = (tomography, slopes, nipWaves);

    /// <summary>The inversion.</summary>
    public TomographyResult Tomography { get; }

    /// <summary>The picks of stereotomography; empty for the other method.</summary>
    public IReadOnlyList<SlopePick> Slopes { get; }

    /// <summary>The picks of NIP-wave tomography; empty for the other method.</summary>
    public IReadOnlyList<NipPick> NipWaves { get; }

    /// <summary>Inverts the slopes of a survey, less those of the sea if it has one.</summary>
    internal static Refinement Stereo(
        IReadOnlyList<SlopePick> slopes,
        Survey survey,
        RmsVelocity guide,
        TomographyOptions options,
        IProgress<JobProgress>? progress,
        CancellationToken cancellation
    )
    {
        if (options.Propagation.Water?.Value is { } sea)
        {
            slopes = EventPicking.belowFloor(sea, guide, survey.Traces, slopes);
        }

        return new(Api.Tomography.Stereo(slopes, options, progress, cancellation), slopes, []);
    }

    internal static Refinement Run(
        VelocityMethod method,
        Survey survey,
        RmsVelocity guide,
        TomographyOptions options,
        IProgress<JobProgress>? progress,
        CancellationToken cancellation
    )
    {
        var picking = options.Lend(new EventOptions { Guide = guide });
        if (method == VelocityMethod.Stereo)
        {
            var slopes = Picking.Slopes(survey, picking, progress, cancellation);
            return Stereo(slopes, survey, guide, options, progress, cancellation);
        }

        var bins = survey.Geometry.Bins;
        var settings = new CrsOptions { OffsetAperture = NipOffsetAperture }.Settings(
            options.SurfaceVelocity ?? guide.At(0, (bins.First + bins.Last) / 2)
        );
        var waves = Picking.Nip(
            CrsStack
                .guided(
                    options.Begin("CRS stack", progress, cancellation),
                    settings,
                    guide,
                    survey.Geometry,
                    survey.Traces
                )
                .Sections,
            picking
        );
        return new(Api.Tomography.Nip(waves, options, progress, cancellation), [], waves);
    }
}
