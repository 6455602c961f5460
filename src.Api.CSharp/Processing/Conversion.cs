using Seismic.Core.Conversion;

namespace Seismic.Api;

/// <summary>Options of <see cref="Conversion.ToDix"/>. A length that is null is chosen from the data.</summary>
public sealed record DixOptions : JobOptions
{
    /// <summary>1 penalises first differences of the squared velocity, and 2 second differences.</summary>
    public int Order { get; init; } = 2;

    /// <summary>Detail shorter than about this is smoothed away, s.</summary>
    public double? TimeLength { get; init; }

    /// <summary>Detail shorter than about this along the line is smoothed away, m. Zero inverts each trace alone.</summary>
    public double? LateralLength { get; init; }

    /// <summary>The confidence in each RMS velocity, on (time, x). Zero ignores a value.</summary>
    public Grid? Weights { get; init; }
}

/// <summary>Between RMS, interval and depth velocities.</summary>
public static class Conversion
{
    /// <summary>Regularised Dix inversion: the interval velocity in time, on the same grid.</summary>
    public static DixResult ToDix(RmsVelocity velocity, DixOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(velocity);
        options ??= new();
        var settings = new DixSettings(options.Order, options.TimeLength.ToOption(), options.LateralLength.ToOption(), options.Weights.ToOption());
        var result = Dix.regularised(options.Begin("Dix inversion", null, cancellationToken), settings, velocity);
        if (result.Strengthened)
        {
            options.Warn(FormattableString.Invariant($"In places the RMS velocity falls too fast for any interval velocity, so the smoothing was raised to {result.TimeLength:G3} s."));
        }

        return result;
    }

    /// <summary>The RMS velocity of an interval velocity in time.</summary>
    public static RmsVelocity ToRms(DixVelocity velocity)
    {
        ArgumentNullException.ThrowIfNull(velocity);
        return Dix.toRms(velocity);
    }

    /// <summary>Converts to depth along vertical lines. <see cref="TimeDepth"/> follows image rays.</summary>
    /// <param name="velocity">The interval velocity in time.</param>
    /// <param name="z">The depths. By default they reach the last time, with about as many samples.</param>
    public static DepthVelocity ToDepth(DixVelocity velocity, Axis? z = null)
    {
        ArgumentNullException.ThrowIfNull(velocity);
        z ??= TimeDepth.DepthsFor(velocity.Grid);
        MemoryBudget.Require("A velocity model", 1, "Use a coarser --z.", z, velocity.Grid.X);
        return VerticalStretch.toDepth(z, velocity);
    }
}
