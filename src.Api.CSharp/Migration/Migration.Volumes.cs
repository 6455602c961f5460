using Seismic.Api.Surveys;
using Seismic.Core.Conversion;
using Seismic.Core.Migration;

namespace Seismic.Api;

// The migrations of 3-D surveys.
public static partial class Migration
{
    /// <summary>Migrates a 3-D survey in time, onto (time, y, x).</summary>
    public static MigrationResult Time(
        Survey3D survey,
        RmsVelocity3D velocity,
        MigrationOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        ArgumentNullException.ThrowIfNull(velocity);
        options ??= new();
        Require.that(options.Anisotropy is null, "Time migration in 3-D takes no anisotropy about the vertical.");
        var (bins, model) = (survey.Bins, velocity.Parts[0]);
        var settings = Limited(
            Kirchhoff3D.settings(options.Vertical ?? survey.Time, velocity, bins.X, survey.Traces),
            options
        );
        var (y, classes) = (options.Y ?? bins.Y, bins.IsStacked ? 1 : Math.Min(bins.LargestFold, 16));
        var width = Math.Max(bins.FarOffset, 1) / classes;
        var offsets = new Axis(Quantity.Offset, width / 2, width, options.Gathers ? classes : 1);
        MemoryBudget.Require(
            options.Gathers ? "A set of gathers" : "An image",
            2,
            "Use a coarser or shorter --x, --y or --t.",
            settings.Vertical,
            offsets,
            y,
            settings.X
        );
        var kirchhoff = Kirchhoff3D.time(settings, y, velocity, bins.Y, bins.X, survey.Positions, survey.Traces);
        VelocityCoverage.Check(options, model, settings.Vertical, options.Whole ?? settings.X);
        VelocityCoverage.Check(options, model.Slice(0), model.Vertical, y);
        var job = options.Begin("Migrating", progress, cancellationToken);
        return new(kirchhoff.Migrate(job, survey.Traces, options.Gathers ? offsets.ToOption() : null), settings)
        {
            Frame = survey.Frame,
        };
    }

    /// <summary>
    /// Migrates a 3-D survey in depth, onto (depth, y, x), with first-arrival traveltimes in a velocity on such axes. If the options
    /// have both an x and a y, they are in map coordinates; <see cref="MigrationResult.Frame"/> says where the image lies.
    /// </summary>
    public static MigrationResult DepthVolume(
        Survey3D survey,
        Grid velocity,
        MigrationOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        ArgumentNullException.ThrowIfNull(velocity);
        options ??= new();
        Require.that(options.Anisotropy is null, "Depth migration in 3-D takes no anisotropy.");
        Require.that(options.Angles is null, "Gathers by angle work only on a 2-D line.");
        VelocityLimits.volume(Quantity.Depth, "depth velocity", velocity);
        var (line, view) = (survey.Acquisition, MapView.Of(survey.Bins, options.Y, options.X));
        var (area, middle) = (line.Geometry.Area.Value, Surface.Inline(velocity, velocity.Axes[1].Count / 2));
        var z = options.Vertical ?? DepthsFor(line, new(middle));
        var (y, x) = (view?.Y ?? options.Y ?? area.Y, view?.X ?? options.X ?? area.X);
        var gathering = options.Gathers ? VolumeMigration.ByOffset(area) : null;
        RequireRoom(survey, options.Gathers, gathering is null ? [z, y, x] : [z, gathering.Offsets, y, x]);
        var settings = Limited(Kirchhoff.usual(z, z.Last, x, line.Traces), options with { X = x });
        var migration = new VolumeMigration(settings, y, velocity, area, line.Traces);
        VelocityCoverage.Check(options, velocity, survey.Bins, z, y, options.Whole ?? x);
        var job = options.Begin("Migrating", progress, cancellationToken);
        var found = migration.Migrate(job, gathering.ToOption());
        var placed = view is null
            ? found
            : new(view.Of(found.Image), found.Gathers is { } all ? view.Of(all.Value) : null);
        return new(placed, settings) { Frame = view?.Frame ?? survey.Frame };
    }

    /// <summary>Refuses a result that cannot fit in memory. One in the map's own frame can then be made in pieces.</summary>
    private static void RequireRoom(Survey3D survey, bool gathers, params Axis[] axes)
    {
        try
        {
            MemoryBudget.Require(
                gathers ? "A set of gathers" : "An image",
                2,
                "Use a coarser or shorter --x, --y or --z.",
                axes
            );
        }
        catch (TooLargeException size) when (!survey.Frame.IsOfMap)
        {
            throw new ArgumentException(size.Message, size);
        }
    }
}
