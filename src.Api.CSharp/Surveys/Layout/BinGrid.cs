namespace Seismic.Api;

/// <summary>The bins of a 3-D survey, and how its traces fill them.</summary>
public sealed class BinGrid
{
    /// <summary>Stacks often carry an offset of 1 where they mean none, m.</summary>
    internal const double NoOffset = 1.01;

    internal BinGrid(VolumeFrame frame, Axis y, Axis x, IEnumerable<TracePosition3D> positions)
    {
        (Frame, Y, X) = (frame, y, x);
        var fold = new int[checked(y.Count * x.Count)];
        foreach (var position in positions)
        {
            fold[ColumnOf(position)]++;
            FarOffset = Math.Max(FarOffset, position.Offset);
        }

        (EmptyBins, LargestFold) = (fold.AsSpan().Count(0), fold.Max());
    }

    /// <summary>The grid's place on the map.</summary>
    public VolumeFrame Frame { get; internal set; }

    /// <summary>The centres of the bins along a volume's middle axis.</summary>
    public Axis Y { get; }

    /// <summary>The centres of the bins along a volume's last axis.</summary>
    public Axis X { get; }

    /// <summary>The number of bins that hold no trace.</summary>
    public int EmptyBins { get; }

    /// <summary>The most traces that a bin holds.</summary>
    public int LargestFold { get; }

    /// <summary>The largest distance between a source and its receiver, m.</summary>
    public double FarOffset { get; }

    /// <summary>Whether no offset exceeds 1 m.</summary>
    public bool IsStacked => FarOffset <= NoOffset;

    /// <summary>
    /// The inline and crossline numbers of the bin at a point: the survey's own, or counted from 1 if it has none.
    /// </summary>
    public (int Inline, int Crossline) NumbersAt(double x, double y) =>
        Frame.NumbersFor(Y, X) is var (inline, crossline) ? (inline.At(x, y), crossline.At(x, y)) : default;

    /// <summary>The column, in a volume on this grid, of a trace's bin.</summary>
    internal int ColumnOf(TracePosition3D position) =>
        (X.Nearest(position.Midpoint.X) * Y.Count) + Y.Nearest(position.Midpoint.Y);

    /// <summary>The bins of a volume on (vertical, y, x), with a zero-offset trace in each.</summary>
    internal static BinGrid Of(Grid volume, VolumeFrame frame) => new(frame, volume.Axes[1], volume.X, Nodes(volume));

    internal static IEnumerable<TracePosition3D> Nodes(Grid volume) =>
        from x in volume.X.Coordinates()
        from y in volume.Axes[1].Coordinates()
        select new TracePosition3D(new(x, y), new(x, y));
}
