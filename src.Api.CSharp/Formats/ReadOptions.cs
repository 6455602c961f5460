namespace Seismic.Api;

/// <summary>What a file cannot say for itself. An ordinary file needs none of these.</summary>
public sealed record ReadOptions : JobOptions
{
    /// <summary>The sample interval, s (m for a section in depth). It overrides the headers.</summary>
    public double? Interval { get; init; }

    /// <summary>The width of the CMP bins, m. It is needed when the headers give CDP numbers but no coordinates.</summary>
    public double? CmpSpacing { get; init; }

    /// <summary>Reads the whole traces of a file that was cut short, instead of refusing it.</summary>
    public bool AllowTruncated { get; init; }
}
