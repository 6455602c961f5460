using System.Text.Json;

namespace Seismic.Pictures;

/// <summary>What the report's script shows, as JSON in the form of <c>data.js</c>.</summary>
internal static class ViewerData
{
    /// <summary>The most samples of an image, and of a field. Columns give way first, so that the sea floor keeps its depth.</summary>
    private const int ImageSamples = 1_500_000,
        FieldSamples = 600_000,
        MostRows = 2000;

    /// <summary>The bytes of the page that the gathers fill up, which leaves a margin under 15 MB; and the most that they take.</summary>
    private const long WholePage = 13_500_000,
        MostForGathers = 7_000_000;

    private static readonly JsonSerializerOptions Web = new(JsonSerializerDefaults.Web);

    /// <summary>The data, for a page that has so many bytes already.</summary>
    public static string Of(ImagingResult result, string name, long written, CancellationToken cancellation)
    {
        var (quality, sea, cdps) = (result.Quality, result.Prepared.Water, result.Survey.Frame.Labels.Cdps);
        var (x, speeds) = (Raster.Thinned(result.Image.X, 4000), result.Picked.Spectra.Axes[1]);
        var picks = result.Picks;

        // Twice the usual clip leaves room to turn the gain down.
        static Raster Image(Grid grid) =>
            Raster.OfAmplitudes(
                Within(grid, ImageSamples),
                2 * GridPicture.CommonRange([grid], GridPicture.UsualClip).High,
                127
            );
        var data = JsonSerializer.Serialize(
            new
            {
                Name = name,
                Image = Image(result.Image),
                StartImage = result.Initial.Image == result.Image ? null : Image(result.Initial.Image),
                Velocity = Raster.OfField(Within(result.Velocity.Grid, FieldSamples), 1),
                Uncertainty = Raster.OfField(
                    Within(quality.Uncertainty, FieldSamples),
                    0.05 * result.Image.Vertical.Step
                ),
                Trust = Raster.OfField(Within(quality.Trust, FieldSamples), 0.01),
                Core.Quality.Trust.enough,
                LargestDeviation = TrustPictures.LargestShown(quality),
                TrustedDepths = TrustPictures.Limits(quality),
                Cdps = cdps is null
                    ? null
                    : new
                    {
                        Along = Span.Of(x),
                        Numbers = x.Coordinates().Select(at => Math.Round(cdps.NumberAt(at), 1)),
                    },
                Sea = sea is null
                    ? null
                    : new
                    {
                        sea.Velocity,
                        Along = Span.Of(sea.X),
                        Depths = sea.X.Coordinates().Select(sea.DepthAt),
                    },
                Wells = result.Options.Wells.Select(well => new
                {
                    well.Name,
                    Path = Enumerable
                        .Range(0, 51)
                        .Select(k => well.PointAt(k * well.Depths[^1] / 50))
                        .Select(point => new[] { Math.Round(point.X, 1), Math.Round(point.Z, 1) }),
                }),
                result.Prepared.State.Current.Scales.Period,
                Stretch = Core.Stacking.Nmo.DefaultStretch,
                Slowest = Math.Min(speeds.First, 0.9 * picks.Min(pick => pick.Velocity)),
                Fastest = Math.Max(speeds.Last, 1.1 * picks.Max(pick => pick.Velocity)),
                Possible = new { Low = VelocityLimits.slowest, High = VelocityLimits.fastest },
                Picks = picks.Select(pick => new
                {
                    pick.X,
                    pick.Time,
                    pick.Velocity,
                }),
            },
            Web
        );

        // The places join the object last, when the room for them is known.
        var places = Places.Of(result, Math.Min(WholePage - written - data.Length, MostForGathers), cancellation);
        return $"{data[..^1]},\"places\":{JsonSerializer.Serialize(places, Web)}}}";
    }

    private static Grid Within(Grid grid, int samples)
    {
        var down = Raster.Thinned(grid.Vertical, MostRows);
        return grid.Resample(down, Raster.Thinned(grid.X, samples / down.Count));
    }
}
