using Seismic.Core.Migration;

namespace Seismic.Api;

/// <content>The steps that start from stored panels, so that a line is taken down one layer at a time.</content>
public static partial class TauP
{
    /// <summary>Picks the RMS velocity under stored panels, on (time below the last datum, x).</summary>
    /// <param name="panels">From <see cref="Redatum"/>, or with no layers from <see cref="Transform"/>.</param>
    /// <param name="trials">The trial velocities, m/s. By default 1350 to 7500.</param>
    /// <param name="velocities">The velocities with which the panels were redatumed.</param>
    /// <param name="datums">The datums through which they were redatumed.</param>
    /// <param name="options">The x of the analysis, the angle and the band.</param>
    /// <param name="progress">Hears how far the call has come.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    /// <returns>The velocity, and the <see cref="Semblance"/> that was picked.</returns>
    public static (RmsVelocity Velocity, Grid Spectra) PickVelocity(
        Grid panels,
        Axis? trials,
        IReadOnlyList<RmsVelocity> velocities,
        IReadOnlyList<Datum> datums,
        TauPOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        RequirePanels(panels);
        ArgumentNullException.ThrowIfNull(datums);
        options ??= new();
        CheckLevel(panels, datums, options);
        trials ??= TauPImaging.usualTrials;
        var spectra = Semblance(panels, trials, velocities, datums, options, progress, cancellationToken);
        var (_, dominant) = TauPImaging.bandOf(options.Band.ToOption(), panels);
        return (PanelPicking.pick(options.Begin("Picking", null, cancellationToken), dominant, spectra), spectra);
    }

    /// <summary>Migrates stored panels into the layer under them. The image is zero above the last datum.</summary>
    /// <param name="panels">From <see cref="Redatum"/>, or with no datums from <see cref="Transform"/>.</param>
    /// <param name="velocities">The velocities with which the panels were redatumed, and then the one below.</param>
    /// <param name="datums">The datums through which they were redatumed.</param>
    /// <param name="options">The image's grid, by default the panels' own, and the limits.</param>
    /// <param name="progress">Hears how far the call has come.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    public static MigrationResult MigratePanels(
        Grid panels,
        IReadOnlyList<RmsVelocity> velocities,
        IReadOnlyList<Datum> datums,
        TauPOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        RequirePanels(panels);
        RequireLayers(velocities, datums, 1, "Migration needs one velocity more than it has datums");
        options ??= new();
        Require.that(options.Slownesses is null, "Stored panels have their own slownesses.");
        CheckLevel(panels, datums, options);
        var (band, dominant) = TauPImaging.bandOf(options.Band.ToOption(), panels);
        var tau = panels.Vertical;
        var vertical = options.Vertical ?? Axis.Range(Quantity.Time, 0, tau.Last, tau.Step);
        var x = options.X ?? panels.X;
        Axis[] axes = options.Gathers ? [vertical, panels.Axes[1], x] : [vertical, x];
        MemoryBudget.Require("An image", options.Gathers ? 2 : 7, "Use a coarser or shorter --x, --z or --t.", axes);
        var angle = options.MaxAngle ?? UsualAngle;
        var image = LayerDescent.migratePanels(
            options.Begin("Migrating", progress, cancellationToken),
            new Overburden([.. velocities], [.. datums], tau),
            band,
            dominant,
            angle,
            options.Aperture.ToOption(),
            panels,
            vertical,
            x,
            options.Gathers
        );
        return new(image, Setting.Of("Largest ray angle", $"{angle:G3} degrees"));
    }

    /// <summary>Panels on a datum start before time zero, and those of the surface seldom do.</summary>
    private static void CheckLevel(Grid panels, IReadOnlyList<Datum> datums, TauPOptions options)
    {
        var early = panels.Vertical.First < 0;
        Require.that(early || datums.Count == 0, "These panels were not redatumed, so they take no datum.");
        if (early && datums.Count == 0)
        {
            options.Warn("These panels seem to lie on a datum. If so, give the velocities and datums above them.");
        }
    }
}
