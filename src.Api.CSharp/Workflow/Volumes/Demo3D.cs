using Seismic.Core.Modelling;

namespace Seismic.Api;

/// <summary>
/// A small 3-D land survey with a known answer: five reflectors over a dome, in a velocity that changes in all three directions. Its
/// times are in closed form, with noise and nothing else.
/// </summary>
public static class Demo3D
{
    private const double Noise = 0.5;

    private static readonly Lazy<DemoVolume> Earth = new(() => new(1600));

    /// <summary>The true velocity, on (depth, y, x).</summary>
    public static Grid Velocity => Earth.Value.Velocity;

    /// <summary>Models the shots.</summary>
    public static Survey3D Model(
        JobOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        var earth = Earth.Value;
        var traces = earth.Traces((options ?? new()).Begin("Modelling", progress, cancellationToken), Noise);
        return Survey3D.From(traces.Time, earth.Places, traces.Data, earth.Bins, earth.Bins);
    }

    /// <summary>The RMS distance, m, of the reflectors in a depth image from their true depths, under the middle half of each side.</summary>
    public static double DepthError(Grid image) =>
        Statistics.rms(Array.ConvertAll(Earth.Value.Misses(InDepth(image)), miss => miss.Item2));

    /// <summary>The RMS relative error of a velocity there, from the first reflector to the last.</summary>
    public static double VelocityError(Grid velocity) => Earth.Value.VelocityError(InDepth(velocity));

    private static Grid InDepth(Grid volume)
    {
        ArgumentNullException.ThrowIfNull(volume);
        Require.that(
            VolumeFile.IsVolume(volume) && volume.Vertical.Quantity == Quantity.Depth,
            "A volume on (depth, y, x) is needed."
        );
        return volume;
    }
}
