using System.Collections.Concurrent;
using Seismic.Core.Conversion;
using Seismic.Core.Stacking;

namespace Seismic.Api;

/// <summary>One run of the main job, stage by stage.</summary>
internal sealed class MainJob
{
    private readonly ConcurrentQueue<string> _warnings = new();
    private readonly Survey _raw;
    private readonly ImagingOptions _options;
    private readonly IProgress<JobProgress>? _progress;
    private readonly CancellationToken _cancellation;
    private readonly PreparedSurvey _prepared;
    private readonly StageStore _stages;

    public MainJob(
        Survey survey,
        ImagingOptions options,
        IProgress<JobProgress>? progress,
        CancellationToken cancellation
    )
    {
        (_raw, _progress, _cancellation) = (survey, progress, cancellation);
        _options = options with { OnWarning = (Action<string>)_warnings.Enqueue + options.Warn };
        _prepared = Preparation.Prepare(survey, _options.Lend(options.Preparation ?? new()), progress, cancellation);

        // The prepared traces stand for both the file and the options of preparation.
        _stages = new(
            options.StageFolder,
            Line,
            Snapshot.ToBytes((options.Method, options.Migration, options.SurfaceVelocity, options.X, options.Z)),
            _options,
            cancellation
        );
    }

    private Survey Line => _prepared.Survey;

    public ImagingResult Run()
    {
        var picked = _stages.Keep("velocity picking", warn =>
            VelocityAnalysis.Pick(
                Line,
                _options.Lend(new PickingOptions { SurfaceVelocity = _options.SurfaceVelocity }, warn),
                _progress,
                _cancellation
            )
        );
        var dix = picked.Interval.Velocity;
        var x = _options.X ?? _raw.Geometry.Bins;
        var z = _options.Z ?? Migration.DepthsFor(Line, dix.Grid, VerticalStretch.bottom(dix));

        // Rays cross the ground above and beside the image too, so migration gets the model from the surface down.
        var depths = Axis.Covering(Quantity.Depth, 0, z.Last, z.Step);
        var (converted, alongRays) = _stages.Keep("conversion", _ => ToDepth(dix));
        var model = alongRays
            ? new DepthVelocity(converted.Grid.Resample(depths, dix.Grid.X))
            : Conversion.ToDepth(dix, depths);
        var (start, initial) = (model, Kirchhoff("first migration", model, z, x));
        var (method, migrated, reason) = (VelocityMethod.Dix, initial, "as asked");
        var (refinement, obstacle) =
            _options.Method == VelocityMethod.Dix
                ? default
                : _stages.Keep("tomography", warn => Refine(picked.Velocity, converted, warn));
        if (obstacle is not null)
        {
            reason = $"because stereotomography could not run. {obstacle}";
        }

        if (refinement is not null)
        {
            // Receivers lie beyond the midpoints, and the tomographic model reaches them.
            var (bins, reach) = (_raw.Geometry.Bins, _raw.Geometry.FarOffset / 2);
            var refined = refinement.Tomography.Velocity(
                model.Grid.Vertical,
                Axis.Covering(
                    Quantity.Distance,
                    Math.Min(x.First, bins.First - reach),
                    Math.Max(x.Last, bins.Last + reach),
                    Math.Min(x.Step, bins.Step)
                )
            );
            var second = Kirchhoff("second migration", refined, z, x);
            reason = _options.Method is not null
                ? reason
                : FormattableString.Invariant(
                    $"because the gathers' flatness is {second.Flatness:F3} with stereotomography and {initial.Flatness:F3} with Dix"
                );
            if (_options.Method is not null || second.Flatness > initial.Flatness)
            {
                (method, model, migrated) = (_options.Method ?? VelocityMethod.Stereo, refined, second);
            }
        }

        var final =
            _options.Migration == DepthMigration.Kirchhoff
                ? migrated
                : _stages.Keep("wave migration", warn => WaveMigration.Run(
                        Line,
                        model,
                        _options.Lend(
                            new WaveOptions
                            {
                                X = x,
                                Z = z,
                                CompensateIllumination = true,
                            },
                            warn
                        ),
                        _progress,
                        _cancellation
                    ));
        return new ImagingResult(
            _raw,
            _prepared,
            picked,
            new DepthVelocity(start.Grid.Resample(z, x)),
            initial,
            new DepthVelocity(model.Grid.Resample(z, x)),
            migrated,
            final.Image
        )
        {
            Method = method,
            Reason = reason,
            Migration = _options.Migration,
            Refinement = refinement,
            Settings =
            [
                .. Describe(picked, x),
                new(
                    "Conversion to depth",
                    alongRays ? "along image rays" : "vertical, because the image rays were not stable"
                ),
                .. refinement?.Tomography.Summary() ?? [],
                .. final.Settings,
            ],
            Warnings = [.. _raw.Warnings, .. _warnings],
            Resumed = _stages.Resumed,
        };
    }

    /// <summary>The whole Dix model in depth: along image rays if they are stable, and otherwise vertically.</summary>
    private (DepthVelocity Velocity, bool AlongRays) ToDepth(DixVelocity dix) =>
        TimeDepth.ToDepth(dix, _options.Lend(new ToDepthOptions(), _ => { }), _progress, _cancellation)
            is { Stable: true } converted
            ? (converted.Velocity, true)
            : (Conversion.ToDepth(dix), false);

    private MigrationResult Kirchhoff(string stage, DepthVelocity model, Axis z, Axis x) =>
        _stages.Keep(stage, warn => Migration.Depth(
                Line,
                model,
                _options.Lend(
                    new MigrationOptions
                    {
                        X = x,
                        Vertical = z,
                        Gathers = true,
                    },
                    warn
                ),
                _progress,
                _cancellation
            ));

    /// <summary>The tomography, or what prevented one that was not asked for by name.</summary>
    private (Refinement? Done, string? Obstacle) Refine(RmsVelocity guide, DepthVelocity start, Action<string> warn)
    {
        try
        {
            var options = _options.Lend(
                new TomographyOptions { Start = start, SurfaceVelocity = _options.SurfaceVelocity },
                warn
            );
            return (
                Refinement.Run(
                    _options.Method ?? VelocityMethod.Stereo,
                    Line,
                    guide,
                    options,
                    _progress,
                    _cancellation
                ),
                null
            );
        }
        catch (ArgumentException cause) when (_options.Method is null)
        {
            return (null, cause.Message);
        }
    }

    private Setting[] Describe(PickedVelocity picked, Axis x) =>
        [
            Setting.Of("CMP bins", $"{_raw.Geometry.Bins} m"),
            .. _prepared.Settings,
            Setting.Of(
                "Velocity scan",
                $"{picked.Spectra.Axes[1].First:F0} to {picked.Spectra.Axes[1].Last:F0} m/s at {picked.Spectra.X.Count} points, giving {picked.Picks.Length} picks"
            ),
            Setting.Of(
                "Surface velocity",
                $"{picked.Velocity.At(0, (x.First + x.Last) / 2):F0} m/s at mid-line, {(_options.SurfaceVelocity is null ? "from the picks" : "held near the value given")}"
            ),
            Setting.Of("Dix smoothing", $"{picked.Interval.TimeLength:G2} s by {picked.Interval.LateralLength:F0} m"),
        ];
}
