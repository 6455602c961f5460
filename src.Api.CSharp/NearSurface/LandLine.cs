using Seismic.Core.NearSurface;
using Seismic.Core.Signal;
using Seismic.Core.Stacking;
using Plans = Seismic.Core.Signal.Preparation;

namespace Seismic.Api;

/// <summary>What preparation knows of raw land shots with reflections. Without it, no land step is chosen.</summary>
/// <param name="SlowestReflection">The RMS velocity of the slowest reflections, m/s.</param>
/// <param name="Wavelet">The wavelet, as the raw shots show it.</param>
internal sealed record LandLine(double SlowestReflection, ImpulsiveWavelet Wavelet)
{
    public BreakModel? Model { get; init; }

    public StationStatics? Refraction { get; init; }

    public StationStatics? Residual { get; init; }

    /// <summary>The datum that the traces are on until the last step, if it is not the flat one.</summary>
    public FloatingDatum? Floating { get; init; }

    /// <summary>The near-surface model, for the report.</summary>
    public IEnumerable<ReportSection> Sections =>
        Model is null
            ? []
            :
            [
                new(
                    "Near surface",
                    "The velocity that explains the first breaks. Refraction statics replace its slow top with rock.",
                    new FigureRow(420, new Figure.OfNearSurface(Model))
                ),
            ];

    /// <summary>The moveout of prepared traces; null if no reflections line up.</summary>
    public static PickedVelocity? Moveout(Job job, Geometry geometry, ITraceSource traces) =>
        VelocityPicking.tryPick(job, null, null, geometry, traces)?.Value;

    /// <summary>With under four traces in a CMP, a trace's own static and noise rule the stack that it is compared with.</summary>
    public static bool HasFold(Geometry geometry) => geometry is { NominalFold: >= 4, ShotCount: > 1 };

    /// <summary>Null unless the traces open with waves along the surface, and have reflections of some fold.</summary>
    public static LandLine? Find(Job job, Survey survey)
    {
        var (geometry, traces) = (survey.Geometry, survey.Traces);
        return
            HasFold(geometry)
            && geometry.ReceiverSpacing > 0
            && Statics.refractorVelocity(FirstBreaks.AsRecorded(survey)) is not null
            && Moveout(job, geometry, Plans.apply(Plans.chooseFilters(traces), traces)) is { } picked
            ? new(
                Statistics.quantile(0.1, [.. picked.Picks.Select(pick => pick.Velocity)]),
                ImpulsiveWavelet.Measure(traces)
            )
            : null;
    }
}
