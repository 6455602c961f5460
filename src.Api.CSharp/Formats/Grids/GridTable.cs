namespace Seismic.Api.Formats;

/// <summary>Writes a grid as CSV, a row to a sample, under names that the readers of tables know.</summary>
internal static class GridTable
{
    public static void Write(Stream stream, Grid grid, VolumeFrame frame, VelocityKind? kind)
    {
        var isVolume = VolumeFile.IsVolume(grid);
        Axis[] axes = [.. grid.Axes.Reverse()];
        var names = axes.Select(
            (axis, k) =>
                axis.Quantity switch
                {
                    Quantity.Distance => k == 0 ? "x" : "y",
                    Quantity.Index => "trace",
                    _ => $"{axis.Quantity}".ToLowerInvariant(),
                }
        );
        var value = kind switch
        {
            VelocityKind.Rms => "vrms",
            VelocityKind.Interval => "vint",
            _ => $"{grid.Quantity}".ToLowerInvariant(),
        };
        var onMap = frame.Axis != LineFrame.Straight && grid.X.Quantity == Quantity.Distance;
        var cdps =
            frame.Axis.Labels.Cdps is { RunsAlongLine: true } scale && grid.X.Quantity == Quantity.Distance
                ? scale
                : null;
        double[] Row(int index)
        {
            var row = new double[axes.Length];
            for (int k = axes.Length - 1, rest = index; k >= 0; rest /= axes[k--].Count)
            {
                row[k] = axes[k][rest % axes[k].Count];
            }

            var point = isVolume ? frame.ToMap(row[0], row[1]) : frame.Axis.ToMap(row[0]);
            var perUnit = frame.Axis.IsGeographic ? 3600 : 1;
            return
            [
                .. row,
                grid.Data[index],
                .. cdps is null ? [] : new[] { Math.Round(cdps.NumberAt(row[0]), 3) },
                .. onMap ? new[] { point.X / perUnit, point.Y / perUnit } : [],
            ];
        }

        var further =
            (cdps is null ? string.Empty : ",cdp")
            + (
                !onMap ? string.Empty
                : frame.Axis.IsGeographic ? ",longitude,latitude"
                : ",easting,northing"
            );
        CsvWriter.Write(
            stream,
            $"{string.Join(',', names)},{value}{further}",
            Enumerable.Range(0, grid.Data.Length).Select(Row)
        );
    }
}
