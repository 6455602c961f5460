using Seismic.Core.Conversion;

namespace Seismic.Api;

/// <summary>
/// Options of a conversion to depth by <see cref="TimeDepth"/>. What is null is chosen from the data.
/// </summary>
public sealed record ToDepthOptions : JobOptions
{
    /// <summary>
    /// The method. A volume takes the default, <see cref="DepthMethod.Spreading"/> or
    /// <see cref="DepthMethod.Vertical"/>.
    /// </summary>
    public DepthMethod Method { get; init; } = DepthMethod.Automatic;

    /// <summary>The depths. By default they reach the last time, with about as many samples.</summary>
    public Axis? Z { get; init; }

    /// <summary>The x of the result. By default, that of the input.</summary>
    public Axis? X { get; init; }

    /// <summary>The y of the result, for a volume. By default, that of the input.</summary>
    public Axis? Y { get; init; }

    /// <summary>Lateral detail of a shorter wavelength than about this does not bend or spread the rays, m.</summary>
    public double? Cutoff { get; init; }

    /// <summary>The degree of a polynomial method.</summary>
    public int? Degree { get; init; }

    /// <summary>The two-way time step of Lax–Friedrichs, s. Shorter steps smooth more.</summary>
    public double? Step { get; init; }
}

/// <summary>Options of a conversion to time by <see cref="TimeDepth"/>. What is null is chosen from the data.</summary>
public sealed record ToTimeOptions : JobOptions
{
    /// <summary>Whether to go straight down instead of along image rays.</summary>
    public bool Vertical { get; init; }

    /// <summary>
    /// The two-way times, from zero. By default they reach the last depth, with about as many samples.
    /// </summary>
    public Axis? Time { get; init; }

    /// <summary>The x of the result. By default, that of the model.</summary>
    public Axis? X { get; init; }

    /// <summary>The y of the result, for a volume. By default, that of the model.</summary>
    public Axis? Y { get; init; }

    /// <summary>
    /// The rays see a quartic spline fitted to the model, with knots this far apart, m, or two samples if that is more.
    /// </summary>
    public double Smoothing { get; init; }
}
