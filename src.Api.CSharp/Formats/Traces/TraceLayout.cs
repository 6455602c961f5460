namespace Seismic.Api.Formats;

/// <summary>Where the traces of a SEG-Y or SU file lie, and how they are encoded.</summary>
/// <param name="Format">SEG-Y or SU.</param>
/// <param name="LittleEndian">The byte order of headers and samples.</param>
/// <param name="Encoding">The encoding of the samples.</param>
/// <param name="Start">The position of the first trace.</param>
/// <param name="End">The position after the last trace.</param>
/// <param name="Extensions">The number of further 240-byte headers after each trace header.</param>
/// <param name="Samples">The samples of each trace, or of the longest.</param>
internal sealed record TraceLayout(
    FileFormat Format,
    bool LittleEndian,
    SampleFormat Encoding,
    long Start,
    long End,
    int Extensions,
    int Samples
)
{
    /// <summary>For traces of varying length, the position of each and the position after the last.</summary>
    public long[]? Boundaries { get; init; }

    /// <summary>Where the number of extensions varies, the size of each trace's headers.</summary>
    public int[]? HeaderSizes { get; init; }

    /// <summary>The size of the headers that every trace has.</summary>
    public int HeaderSize => TraceHeader.Size * (1 + Extensions);

    public long Stride => HeaderSize + ((long)Samples * Encoding.Size);

    /// <summary>The number of whole traces.</summary>
    public long Count => Boundaries is null ? (End - Start) / Stride : Boundaries.Length - 1;

    /// <summary>The bytes after the last whole trace.</summary>
    public long Remainder => End - PositionOf(Count);

    public long PositionOf(long trace) => Boundaries is null ? Start + (trace * Stride) : Boundaries[trace];

    public long SamplesAt(long trace) => PositionOf(trace) + (HeaderSizes?[trace] ?? HeaderSize);

    public int SamplesOf(long trace) => (int)((PositionOf(trace + 1) - SamplesAt(trace)) / Encoding.Size);
}
