using System.Text.Json.Serialization;

namespace Seismic.Api;

/// <summary>The values in a trace header that say where the trace was recorded.</summary>
[JsonConverter(typeof(JsonStringEnumConverter))]
public enum TraceField
{
    /// <summary>The source's easting; by the standard at byte 73.</summary>
    SourceX,

    /// <summary>The source's northing; 77.</summary>
    SourceY,

    /// <summary>The receiver's easting; 81.</summary>
    ReceiverX,

    /// <summary>The receiver's northing; 85.</summary>
    ReceiverY,

    /// <summary>The CDP's easting; 181.</summary>
    CdpX,

    /// <summary>The CDP's northing; 185.</summary>
    CdpY,

    /// <summary>The receiver's elevation; 41.</summary>
    ReceiverElevation,

    /// <summary>The elevation of the surface at the source; 45.</summary>
    SourceElevation,

    /// <summary>The source's depth below the surface; 49.</summary>
    SourceDepth,

    /// <summary>The CDP number; 21.</summary>
    Cdp,

    /// <summary>The offset; 37.</summary>
    Offset,

    /// <summary>The inline number; 189.</summary>
    Inline,

    /// <summary>The crossline number; 193.</summary>
    Crossline,
}

/// <summary>The ways in which a header can hold a number. The header's scalars apply to the integers only.</summary>
[JsonConverter(typeof(JsonStringEnumConverter))]
public enum WordType
{
    /// <summary>A signed integer of 4 bytes.</summary>
    Integer4,

    /// <summary>A signed integer of 2 bytes.</summary>
    Integer2,

    /// <summary>An IEEE float of 4 bytes.</summary>
    Ieee4,

    /// <summary>An IEEE float of 8 bytes.</summary>
    Ieee8,

    /// <summary>An IBM float of 4 bytes.</summary>
    Ibm4,
}

/// <summary>Where a file keeps a field, when that is not where the standard puts it.</summary>
/// <param name="Field">The field.</param>
/// <param name="Byte">Its first byte, counting from 1. Those after 240 lie in the trace header extensions.</param>
/// <param name="Type">How it is stored.</param>
public readonly record struct HeaderWord(TraceField Field, int Byte, WordType Type = WordType.Integer4);
