using System.Text.Json;

namespace Seismic.Pictures;

/// <summary>What the report's script shows, as JSON. Grids are thinned and quantised, so that the page stays small.</summary>
internal static class ViewerData
{
    /// <summary>The most rows and columns of an image, which then takes 3 MB, and of a smooth field.</summary>
    private static readonly (int Rows, int Columns) Fine = (1000, 2200),
        Smooth = (250, 400);

    /// <summary>The samples of all gathers, and of all spectra.</summary>
    private const int PanelSamples = 700_000;

    private static readonly JsonSerializerOptions Web = new(JsonSerializerDefaults.Web);

    public static string Of(ImagingResult result)
    {
        var (x, spectra, points) = (result.Image.X, result.Picked.Spectra, RmsPicks.Points(result.Picked));
        var (picks, cdps) = (RmsPicks.Of(result.Picked).ToLookup(pick => pick.X), result.Survey.Frame.Labels.Cdps);
        var gathers = Math.Min(x.Count, 80);
        Raster Panel(Grid grid, int count, int columns) =>
            Raster.Of(grid, (Math.Clamp(PanelSamples / count / columns, 16, 500), columns));
        return JsonSerializer.Serialize(
            new
            {
                After = Raster.Of(result.Image, Fine),
                Before = Raster.Of(result.Initial.Image, Fine),
                Velocity = Raster.Of(result.Velocity.Grid, Smooth),
                Uncertainty = Raster.Of(result.Quality.Uncertainty, Smooth),
                Trusted = result.Quality.TrustedDepth,
                Cdps = cdps is null ? null : x.Coordinates().Select(at => Math.Round(cdps.NumberAt(at))),
                Wells = result.Options.Wells.Select(well => new
                {
                    well.Name,
                    Path = Enumerable
                        .Range(0, 51)
                        .Select(k => well.PointAt(k * well.Depths[^1] / 50))
                        .Select(point => new[] { Math.Round(point.X, 1), Math.Round(point.Z, 1) }),
                }),
                Gathers = Enumerable
                    .Range(0, gathers)
                    .Select(k => ((2 * k) + 1) * x.Count / (2 * gathers))
                    .Select(column => new { X = x[column], Panel = Panel(result.Gathers.Slice(column), gathers, 32) }),
                Analyses = points.Select(point => new
                {
                    X = spectra.X[point],
                    Panel = Panel(spectra.Slice(point), points.Length, 120),
                    Picks = picks[spectra.X[point]].Select(pick => new { pick.Time, pick.Velocity }),
                }),
            },
            Web
        );
    }

    /// <summary>The first and last coordinate of an axis, and its number of samples.</summary>
    private sealed record Span(double First, double Last, int Count);

    /// <summary>Samples by column, from 0 for <paramref name="Low"/> to the largest that their bytes hold.</summary>
    private sealed record Raster(Span Down, Span Along, double Low, double High, int Bytes, byte[] Data)
    {
        public static Raster Of(Grid whole, (int Rows, int Columns) most)
        {
            static Axis Thinned(Axis axis, int count) =>
                axis.Count <= count
                    ? axis
                    : new(axis.Quantity, axis.First, (axis.Last - axis.First) / (count - 1), count);
            var grid = whole.Resample(Thinned(whole.Vertical, most.Rows), Thinned(whole.X, most.Columns));
            var values = grid.Values.ToArray();

            // Twice the usual clip leaves room to turn the gain down.
            var (low, high) = GridPicture.CommonRange([grid], GridPicture.UsualClip);
            (low, high) = grid.Quantity == Quantity.Amplitude ? (2 * low, 2 * high) : (low, Math.Max(high, low + 1e-6));
            var bytes = grid.Quantity is Quantity.Velocity or Quantity.Depth ? 2 : 1;
            var data = new byte[bytes * values.Length];
            for (var i = 0; i < values.Length; i++)
            {
                var level = (int)
                    Math.Round(Math.Clamp((values[i] - low) / (high - low), 0, 1) * ((1 << (8 * bytes)) - 1));
                data[(bytes * i) + bytes - 1] = (byte)(level >> 8);
                data[bytes * i] = (byte)level;
            }

            static Span SpanOf(Axis axis) => new(axis.First, axis.Last, axis.Count);
            return new(SpanOf(grid.Vertical), SpanOf(grid.X), low, high, bytes, data);
        }
    }
}
