namespace Seismic.Api;

/// <summary>The bins of a 3-D survey, and how its traces fill them.</summary>
public sealed class BinGrid
{
    /// <summary>Stacks often carry an offset of 1 where they mean none, m.</summary>
    internal const double NoOffset = 1.01;

    private readonly Bin[] _bins;

    internal BinGrid(VolumeFrame frame, Axis y, Axis x, IEnumerable<TracePosition3D> positions)
    {
        (Frame, Y, X) = (frame, y, x);
        _bins = new Bin[checked(y.Count * x.Count)];
        foreach (var position in positions)
        {
            _bins[ColumnOf(position)] = _bins[ColumnOf(position)].With(position);
            FarOffset = Math.Max(FarOffset, position.Offset);
        }

        (EmptyBins, LargestFold) = (_bins.Count(bin => bin.Fold == 0), _bins.Max(bin => bin.Fold));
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

    /// <summary>The number of traces in each bin, on (y, x).</summary>
    public Grid Fold => Map(Quantity.Coverage, bin => bin.Fold, empty: 0);

    /// <summary>The least offset in each bin, m, on (y, x). In this map and those below, an empty bin is NaN.</summary>
    public Grid NearestOffsets => Map(Quantity.Offset, bin => bin.Near);

    /// <summary>The greatest offset in each bin, m.</summary>
    public Grid FarthestOffsets => Map(Quantity.Offset, bin => bin.Far);

    /// <summary>The mean azimuth of each bin's traces, from −90 to 90 degrees from x toward y. Longer offsets count for more.</summary>
    public Grid Azimuths => Map(Quantity.Angle, bin => double.RadiansToDegrees(Math.Atan2(bin.Sine, bin.Cosine) / 2));

    /// <summary>How evenly each bin's traces cover all azimuths: 0 if they have one, and 1 if no azimuth is favoured.</summary>
    public Grid AzimuthSpread => Map(Quantity.Coherence, bin => 1 - (double.Hypot(bin.Sine, bin.Cosine) / bin.Squares));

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

    private Grid Map(Quantity quantity, Func<Bin, double> value, float empty = float.NaN) =>
        Grid.Own(quantity, [Y, X], Array.ConvertAll(_bins, bin => bin.Fold == 0 ? empty : (float)value(bin)));

    /// <summary>The traces of one bin: their range of offsets, and the sums of their squares, plain and turned by twice the azimuth.</summary>
    private readonly record struct Bin(int Fold, float Near, float Far, float Squares, float Cosine, float Sine)
    {
        public Bin With(TracePosition3D trace)
        {
            var (x, y, offset) = (
                (float)(trace.Receiver.X - trace.Source.X),
                (float)(trace.Receiver.Y - trace.Source.Y),
                (float)trace.Offset
            );
            return new(
                Fold + 1,
                Fold == 0 ? offset : Math.Min(Near, offset),
                Math.Max(Far, offset),
                Squares + (offset * offset),
                Cosine + (x * x) - (y * y),
                Sine + (2 * x * y)
            );
        }
    }
}
