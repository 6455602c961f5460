namespace Seismic.Api.Formats;

/// <summary>What is kept in memory of one trace header. Lengths are scaled, but still in the file's unit.</summary>
internal readonly record struct TraceFacts(
    short Kind,
    short Units,
    short StackedTraces,
    int Cdp,
    float Offset,
    MapPoint Source,
    MapPoint Receiver,
    MapPoint Midpoint,
    int Inline,
    int Crossline,
    int Samples,
    double Interval,
    double Delay,
    TraceHeights Heights
)
{
    public int Record { get; init; }

    public int Channel { get; init; }

    /// <summary>The N for which an integer sample counts units of 2⁻ᴺ.</summary>
    public short Weighting { get; init; }

    /// <summary>The elevation of the datum at the receiver.</summary>
    public float Datum { get; init; }

    /// <summary>SU's f1: the first sample's time, s, or depth, m; 0 if it is not given.</summary>
    public float SuFirst { get; init; }
    public bool IsAuxiliary => TraceHeader.IsAuxiliary(Kind);

    public static TraceFacts Parse(byte[] header, TraceLayout layout, HeaderMap map)
    {
        long Field(HeaderField field) => field.Read(header, layout.LittleEndian);
        double Value(TraceField field) => map.Read(header, field);
        return new TraceFacts(
            (short)Field(TraceHeader.Kind),
            (short)Field(TraceHeader.CoordinateUnits),
            (short)Field(TraceHeader.StackedTraces),
            (int)Math.Round(Value(TraceField.Cdp)),
            (float)Value(TraceField.Offset),
            new(Value(TraceField.SourceX), Value(TraceField.SourceY)),
            new(Value(TraceField.ReceiverX), Value(TraceField.ReceiverY)),
            new(Value(TraceField.CdpX), Value(TraceField.CdpY)),
            (int)Math.Round(Value(TraceField.Inline)),
            (int)Math.Round(Value(TraceField.Crossline)),
            (int)map.Whole(header, TraceHeader.Samples, HeaderExtension.Samples),
            map.Real(header, HeaderExtension.Interval) is > 0 and var interval ? interval : Field(TraceHeader.Interval),
            Field(TraceHeader.Delay) * TraceHeader.TimeUnit(header, layout.Format, layout.LittleEndian),
            new(
                (float)Value(TraceField.SourceElevation),
                (float)Value(TraceField.SourceDepth),
                (float)Value(TraceField.ReceiverElevation),
                (short)Field(TraceHeader.SubweatheringVelocity),
                Field(TraceHeader.TotalStatic) != 0
            )
            {
                WaterDepth = (float)map.Height(header, TraceHeader.ReceiverWaterDepth),
            }
        )
        {
            Record = (int)map.Whole(header, TraceHeader.Record, HeaderExtension.Record),
            Channel = (int)Field(TraceHeader.Channel),
            Weighting = (short)Field(TraceHeader.Weighting),
            Datum = (float)map.Height(header, TraceHeader.ReceiverDatum),
            SuFirst =
                layout.Format == FileFormat.Su
                    ? (float)TraceHeader.SuReal(header, TraceHeader.SuFirst, layout.LittleEndian)
                    : 0,
        };
    }
}

/// <summary>What a trace header says that bears on its static correction.</summary>
internal readonly record struct TraceHeights(
    float SourceElevation,
    float SourceDepth,
    float ReceiverElevation,
    short SubweatheringVelocity,
    bool Corrected
)
{
    /// <summary>The depth of the water at the receiver; 0 on land, or if it is not given.</summary>
    public float WaterDepth { get; init; }
}
