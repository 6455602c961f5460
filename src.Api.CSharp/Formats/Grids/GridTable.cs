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
            _ when axes.Any(axis => axis.Quantity == grid.Quantity) => "value",
            _ => $"{grid.Quantity}".ToLowerInvariant(),
        };
        var further = grid.X.Quantity == Quantity.Distance ? FrameColumns.Of(frame.Axis) : [];
        double[] Row(int index)
        {
            var row = new double[axes.Length];
            for (int k = axes.Length - 1, rest = index; k >= 0; rest /= axes[k--].Count)
            {
                row[k] = axes[k][rest % axes[k].Count];
            }

            return [.. row, grid.Data[index], .. further.Select(column => column.At(row[0], isVolume ? row[1] : null))];
        }

        CsvWriter.Write(
            stream,
            string.Join(',', [.. names, value, .. further.Select(column => column.Name)]),
            Enumerable.Range(0, grid.Data.Length).Select(Row)
        );
    }
}
