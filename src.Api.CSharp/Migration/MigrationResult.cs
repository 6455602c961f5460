using Seismic.Core.Migration;

namespace Seismic.Api;

/// <summary>A migrated image.</summary>
public sealed class MigrationResult
{
    internal MigrationResult(MigratedImage migrated, KirchhoffSettings settings)
        : this(
            migrated,
            Setting.Of("Migration aperture", $"{settings.Aperture:F0} m to each side"),
            Setting.Of("Largest ray angle", $"{settings.MaxAngle:G3} degrees")
        ) { }

    internal MigrationResult(MigratedImage migrated, params Setting[] limits)
    {
        (Image, Gathers) = (migrated.Image, migrated.Gathers?.Value);
        Flatness = Gathers is { Axes: [_, { Count: > 1 }, _] } ? Core.Migration.Flatness.measure(Gathers) : null;
        Settings =
        [
            Setting.Of("Image x", $"{Image.X} m"),
            .. Image.Axes is [_, var y, _] ? new[] { Setting.Of("Image y", $"{y} m") } : [],
            Setting.Of(
                $"Image {(Image.Vertical.Quantity == Quantity.Time ? "time" : "depth")}",
                $"{Image.Vertical} {Image.Vertical.Quantity.Unit()}"
            ),
            .. limits,
            .. Gathers is null
                ? []
                : new[]
                {
                    Gathers.Axes[1] switch
                    {
                        { Quantity: Quantity.Offset } offsets => Setting.Of("Gather offsets", $"{offsets} m"),
                        { Quantity: Quantity.Angle } angles => Setting.Of("Gather angles", $"{angles} degrees"),
                        var slownesses => Setting.Of("Gather slownesses", $"{slownesses} s/m"),
                    },
                },
        ];
    }

    /// <summary>The image, on (time or depth, x), or in 3-D on (time or depth, y, x).</summary>
    public Grid Image { get; }

    /// <summary>
    /// The gathers that add up to the image, on (time or depth, absolute offset or p, x) or in 3-D on (time or depth, offset, y,
    /// x), if they were asked for. Those on (depth, angle, x) do not add up: each angle has the reflector's whole amplitude.
    /// </summary>
    public Grid? Gathers { get; }

    /// <summary>
    /// The mean correlation between the offsets of the gathers: 1 if they are flat and free of noise, 0 if unrelated.
    /// </summary>
    public double? Flatness { get; }

    /// <summary>The place of a 3-D image on the map; null for a line.</summary>
    public VolumeFrame? Frame { get; internal init; }

    /// <summary>The grid and the limits that were used.</summary>
    public IReadOnlyList<Setting> Settings { get; }
}
