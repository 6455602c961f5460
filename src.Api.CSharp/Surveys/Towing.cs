using Seismic.Api.Formats;

namespace Seismic.Api.Surveys;

/// <summary>Tells a towed survey from one on land that lies below sea level.</summary>
internal static class Towing
{
    public const double DeepestTow = 50;

    /// <summary>Elevations within this of each other are one depth, m.</summary>
    private const double Level = 0.01;

    /// <summary>Receivers that lie this much above or below all the sources do not share their ground, m.</summary>
    private const double Apart = 1;

    /// <summary>Whether a survey was modelled so, or its headers say so.</summary>
    public static bool IsTowed(Survey survey) =>
        survey.TowDepth is not null
        || survey.Set is { Facts: var facts, LengthUnit: var unit }
            && IsTowed(
                facts,
                Array.ConvertAll(facts, trace => trace.Heights.SourceElevation * unit),
                Array.ConvertAll(facts, trace => trace.Heights.ReceiverElevation * unit)
            );

    /// <summary>
    /// Guns and streamers lie a little below sea level. They keep one depth; or, if they do not, the headers give water
    /// beneath them, or the guns' depths are not the streamer's.
    /// </summary>
    public static bool IsTowed(TraceFacts[] facts, double[] sources, double[] receivers)
    {
        static bool IsLevel(double[] side) => side.Max() - side.Min() < Level;
        return receivers.Max() < 0
            && Math.Min(sources.Min(), receivers.Min()) >= -DeepestTow
            && sources.Max() <= 0
            && (
                (IsLevel(sources) && IsLevel(receivers))
                || Array.TrueForAll(facts, trace =>
                    Math.Abs(trace.Heights.WaterDepth) > -trace.Heights.ReceiverElevation
                )
                || (
                    sources.Max() < 0
                    && (sources.Min() > receivers.Max() + Apart || sources.Max() < receivers.Min() - Apart)
                )
            );
    }
}
