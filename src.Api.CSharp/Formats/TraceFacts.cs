namespace Seismic.Api.Formats;

/// <summary>What is kept in memory of one trace header. Coordinates are scaled, but still in the file's unit.</summary>
internal readonly record struct TraceFacts(
    int Kind, int Cdp, int Offset, int Units, MapPoint Source, MapPoint Receiver, MapPoint Midpoint, int Inline, int Crossline, int Samples, int Interval, double Delay)
{
    /// <summary>Dead and dummy traces, time breaks, sweeps, source signatures and the like.</summary>
    public bool IsAuxiliary => Kind is (>= 2 and <= 10) or (>= 18 and <= 24);

    public static TraceFacts Parse(byte[] header, TraceLayout layout)
    {
        int Field(HeaderField field) => (int)field.Read(header, layout.LittleEndian);
        int SegyField(HeaderField field) => layout.Format == FileFormat.Segy ? Field(field) : 0;
        var scalar = Field(TraceHeader.CoordinateScalar);
        MapPoint Point(int x, int y) => new(TraceHeader.Scaled(x, scalar), TraceHeader.Scaled(y, scalar));

        // Bytes 215-216 were unassigned before revision 1, so anything but a power of ten there is junk.
        var timeScalar = SegyField(TraceHeader.TimeScalar) is var stored && Math.Abs(stored) is 10 or 100 or 1000 or 10000 ? stored : 1;
        return new TraceFacts(
            Field(TraceHeader.Kind),
            Field(TraceHeader.Cdp),
            Field(TraceHeader.Offset),
            Field(TraceHeader.CoordinateUnits),
            Point(Field(TraceHeader.SourceX), Field(TraceHeader.SourceY)),
            Point(Field(TraceHeader.ReceiverX), Field(TraceHeader.ReceiverY)),
            Point(SegyField(TraceHeader.CdpX), SegyField(TraceHeader.CdpY)),
            SegyField(TraceHeader.Inline),
            SegyField(TraceHeader.Crossline),
            Field(TraceHeader.Samples),
            Field(TraceHeader.Interval),
            TraceHeader.Scaled(Field(TraceHeader.Delay), timeScalar));
    }
}
