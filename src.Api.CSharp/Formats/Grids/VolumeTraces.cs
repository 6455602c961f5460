using Seismic.Api.Surveys;

namespace Seismic.Api.Formats;

/// <summary>Volumes held as SEG-Y or SU traces, one to a bin.</summary>
internal static class VolumeTraces
{
    /// <summary>Writes inline after inline, with crosslines growing within each.</summary>
    public static void Write(Destination output, Grid volume, VolumeFrame frame, VelocityKind? kind)
    {
        var (y, x) = (volume.Axes[1], volume.X);
        var (inline, crossline) = frame.NumbersFor(y, x);
        var extent = new[] { y.First, y.Last }
            .SelectMany(across => new[] { frame.ToMap(x.First, across), frame.ToMap(x.Last, across) })
            .Max(corner => Math.Max(Math.Abs(corner.X), Math.Abs(corner.Y)));
        var headers = new PlacedHeaders(output, frame.Axis, volume.Vertical, extent);
        var writer = new TraceWriter(
            output,
            volume.Vertical,
            headers,
            Ensembles.Stack,
            [
                .. SectionFile.Describe(output, volume, kind),
                "INLINE IN BYTES 189-192, CROSSLINE IN 193-196, CDP X AND Y IN 181-188",
            ]
        );
        if (frame.Numbers is { } own && (output.Format == FileFormat.Su || own != (inline, crossline)))
        {
            output.Warn(
                output.Format == FileFormat.Su
                    ? "SU has no place for inline and crossline numbers, so they are not written."
                    : "its nodes are not bins of the survey, so its inlines and crosslines are numbered from 1."
            );
        }

        (double X, double Y) Node(int column) => (x[column / y.Count], y[column % y.Count]);
        (int Inline, int Crossline) Numbers((double X, double Y) node) =>
            (inline.At(node.X, node.Y), crossline.At(node.X, node.Y));
        foreach (
            var (index, column) in Enumerable
                .Range(0, volume.ColumnCount)
                .OrderBy(column => Numbers(Node(column)))
                .Index()
        )
        {
            var node = Node(column);
            var header = headers.Make(TracePosition.Between(node.X, node.X), index + 1, index + 1, node.Y);
            TraceHeader.Inline.Write(header, Numbers(node).Inline);
            TraceHeader.Crossline.Write(header, Numbers(node).Crossline);
            writer.Write(header, volume.Column(column));
        }
    }

    /// <summary>Puts each trace in its bin. A bin with no trace holds zeros.</summary>
    public static Grid Read(TraceSet set, VolumeLayout layout, Quantity quantity)
    {
        var (bins, rows) = (layout.Bins, set.Vertical.Count);
        MemoryBudget.Require(
            $"{set.Files[0].Input.Path}: a volume",
            1,
            "Cut it into parts.",
            set.Vertical,
            bins.Y,
            bins.X
        );
        var values = new float[rows * bins.Y.Count * bins.X.Count];
        foreach (var (trace, position) in layout.Positions.Index())
        {
            set.Read(trace, values.AsSpan(bins.ColumnOf(position) * rows, rows));
        }

        if (bins.EmptyBins > 0)
        {
            set.Warn($"{bins.EmptyBins} of the {bins.Y.Count * bins.X.Count} bins have no trace.");
        }

        return Grid.Own(quantity, [set.Vertical, bins.Y, bins.X], values);
    }

    /// <summary>Copies into each empty bin of a volume that was just read the nearest bin that has a trace.</summary>
    public static void FillEmptyBins(Grid volume, VolumeLayout layout)
    {
        var (rows, across) = (volume.Vertical.Count, layout.Bins.Y.Count);
        var front = new Queue<int>(layout.Positions.Select(layout.Bins.ColumnOf).Order());
        var filled = front.ToHashSet();
        while (front.TryDequeue(out var column))
        {
            int[] neighbours =
            [
                column % across > 0 ? column - 1 : -1,
                (column + 1) % across > 0 ? column + 1 : -1,
                column - across,
                column + across,
            ];
            foreach (var next in neighbours.Where(next => next >= 0 && next < volume.ColumnCount && filled.Add(next)))
            {
                Array.Copy(volume.Data, column * rows, volume.Data, next * rows, rows);
                front.Enqueue(next);
            }
        }
    }
}
