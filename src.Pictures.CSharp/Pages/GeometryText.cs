namespace Seismic.Pictures;

/// <summary>A line's layout in words.</summary>
internal static class GeometryText
{
    public static Setting[] Describe(Geometry geometry) =>
        geometry.IsStacked
            ? [new("Geometry", $"stacked, {geometry.Bins.Count} CMPs at {geometry.Bins} m")]
            :
            [
                new("Shots", $"{geometry.ShotCount}, {geometry.ShotSpacing:G5} m apart"),
                new("Receiver spacing", $"{geometry.ReceiverSpacing:G5} m"),
                new("Absolute offsets", $"{geometry.NearOffset:F0} to {geometry.FarOffset:F0} m"),
                new("CMPs", $"{geometry.Bins.Count} at {geometry.Bins} m"),
                new("Fold", $"{geometry.NominalFold}, at most {geometry.Fold.Max()}"),
            ];
}
