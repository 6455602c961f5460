namespace Seismic.Api;

/// <summary>What a velocity in a file is. The two look alike in time, and either is wrong in the other's place.</summary>
public enum VelocityKind
{
    /// <summary>RMS, stacking or time-migration velocity.</summary>
    Rms,

    /// <summary>Interval velocity, in time or in depth.</summary>
    Interval,
}
