namespace Seismic.Api.Formats;

/// <summary>Where a source or a receiver stood, m. What is null is not known, and stays as the header has it.</summary>
internal sealed record Station(MapPoint Point, double? Elevation = null, double? Depth = null);

/// <summary>The two stations of a trace.</summary>
internal sealed record StationPair(Station Source, Station Receiver)
{
    /// <summary>Puts them in a big-endian header whose unit of length is so many metres.</summary>
    public void Write(byte[] header, double unit, FileFormat format)
    {
        MapPoint Scaled(Station station) => new(station.Point.X / unit, station.Point.Y / unit);
        TraceHeader.CoordinateUnits.Write(header, 1);
        TraceHeader.WriteStations(header, Scaled(Source), Scaled(Receiver), withMidpoint: format == FileFormat.Segy);
        var held = TraceHeader.ReadHeights(header);
        TraceHeader.WriteHeights(
            header,
            [
                (Receiver.Elevation - (Receiver.Depth ?? 0)) / unit ?? held[0],
                Source.Elevation / unit ?? held[1],
                Source.Depth / unit ?? held[2],
                .. held[3..],
            ]
        );
    }
}
