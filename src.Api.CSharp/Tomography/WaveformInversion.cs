using System.Collections.Immutable;
using Microsoft.FSharp.Collections;
using Seismic.Api.Formats;
using Seismic.Core.Tomography;
using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>Options of <see cref="WaveformInversion"/>. Whatever is null is chosen from the data.</summary>
public sealed record WaveformOptions : JobOptions
{
    /// <summary>The passes. By default early arrivals and then reflections, from the lowest band with signal.</summary>
    public IReadOnlyList<WaveformPass>? Passes { get; init; }

    /// <summary>The most steps in each pass.</summary>
    public int? Iterations { get; init; }

    /// <summary>Whether the data have ghosts and surface multiples. By default, whichever fits them better.</summary>
    public bool? FreeSurface { get; init; }

    /// <summary>The sea, which is held fixed. By default the one that is picked, if any.</summary>
    public WaterLayer? Water { get; init; }

    /// <summary>The misfit of a trace. By default one minus its normalised correlation. A <see cref="PlacedMisfit"/> sees offset and time.</summary>
    [HoldsCode(typeof(WaveformOptions), nameof(Misfit))]
    public IWaveformMisfit? Misfit { get; init; }

    /// <summary>Penalties on ln v; see <see cref="Core.Regularisers"/>.</summary>
    [HoldsCode(typeof(WaveformOptions), nameof(Regularisers))]
    public IReadOnlyList<IRegulariser> Regularisers { get; init; } = [];

    /// <summary>
    /// A folder in which each finished pass is kept, for a job that is stopped. It is not used with a misfit or
    /// regularisers of one's own.
    /// </summary>
    public string? StageFolder { get; init; }
}

/// <summary>What a waveform inversion found, and how well it explains the shots that it did not fit.</summary>
public sealed class WaveformResult
{
    private readonly WaveformRun _run;

    internal WaveformResult(WaveformRun run) => _run = run;

    /// <summary>The names of the files that <see cref="Save"/> writes.</summary>
    public static IReadOnlyList<string> FileNames { get; } =
    ["velocity.rsf", "misfit.csv", "recorded.rsf", "modelled.rsf"];

    /// <summary>The model.</summary>
    public DepthVelocity Velocity => _run.State.Velocity;

    /// <summary>Each pass that was run.</summary>
    public IReadOnlyList<(WaveformPass Pass, WaveformOutcome Outcome)> Passes =>
        [.. _run.Settings.Passes.Zip(_run.State.Outcomes)];

    /// <summary>The fit of the starting model, in the last of those passes' bands.</summary>
    public WaveformCheck Before => _run.Before;

    /// <summary>The fit of this model.</summary>
    public WaveformCheck After => _run.After;

    /// <summary>How far the model can be relied on. The main job keeps none that is unreliable.</summary>
    public Verdict Verdict => WaveformRunModule.verdict(_run);

    /// <summary>The inversion in words.</summary>
    public IReadOnlyList<Setting> Settings =>
        [
            Setting.Of(
                "Waveform passes",
                $"{Passes.Count}, from {Passes[0].Pass.Band} to {Passes[^1].Pass.Band} Hz, {(_run.Settings.FreeSurface ? "with" : "without")} a free surface"
            ),
            Setting.Of("Misfit of the shots held out", $"{After.Misfit:F3}, from {Before.Misfit:F3}"),
            Setting.Of("Traces that skip a cycle", $"{100 * Passes[^1].Outcome.Skipped:F0}%"),
            new("Waveform verdict", QualityFile.Word(Verdict) + (Doubt is null ? null : $": {Doubt}")),
        ];

    /// <summary>Why the model cannot be relied on; null if it can.</summary>
    internal string? Doubt =>
        WaveformRunModule.doubt(_run) switch
        {
            WaveformDoubt.NoBetter => "it fits the shots that were held out no better than its start",
            WaveformDoubt.FitsAlready =>
                "its start is in phase with the shots that were held out already, and it fits them no better",
            WaveformDoubt.Unexplained => "acoustic waves do not explain the lowest band of these shots",
            WaveformDoubt.CycleSkipped => "many traces are fitted a cycle off, so the start was too far from the truth",
            WaveformDoubt.ShortPaths =>
                "the longest paths hold under five wavelengths of the last band, which is too few to fix the velocity along them",
            WaveformDoubt.HalfExplained =>
                "in the last band, the shots that were held out correlate with the model's at under a half",
            _ => null,
        };

    /// <summary>Writes the model, the misfits, and a shot that was held out, as recorded and as modelled.</summary>
    public void Save(string folder, OutputFiles output)
    {
        ArgumentNullException.ThrowIfNull(output);
        output.Claim(folder, "fwi");
        string[] paths = [.. FileNames.Select(name => Path.Combine(folder, name))];
        var rows = Passes.Select(
            (done, index) =>
                new[]
                {
                    index + 1,
                    done.Pass.Band.Low,
                    done.Pass.Band.High,
                    done.Pass.Early ? 1 : 0,
                    done.Outcome.Steps,
                    done.Outcome.Before,
                    done.Outcome.After,
                    done.Outcome.Skipped,
                }
        );
        output.Write(paths[0], Velocity.Grid);
        output.Write(paths[1], stream =>
            CsvWriter.Write(stream, "pass,low,high,early,steps,before,after,skipped", rows)
        );
        output.Write(paths[2], After.Recorded.ToGrid());
        output.Write(paths[3], After.Modelled.ToGrid());
    }
}

/// <summary>Acoustic waveform inversion of shots as they were recorded.</summary>
public static class WaveformInversion
{
    /// <summary>Improves a model whose traveltimes are right to half a period of the lowest band.</summary>
    /// <exception cref="ArgumentException">The data are not shots, or the start has no depths.</exception>
    public static WaveformResult Run(
        Survey survey,
        DepthVelocity start,
        WaveformOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        ArgumentNullException.ThrowIfNull(start);
        options ??= new();
        survey.Acquisition.RequireOffFloor("Waveform inversion");
        VelocityCoverage.Check(options, start.Grid, start.Grid.Vertical, survey.Geometry.Bins);
        var folder = options is { Misfit: null, Regularisers: [] } ? options.StageFolder : null;
        var host = new JobHost(options, survey, folder, progress, cancellationToken);
        var silent = options.Begin(string.Empty, null, cancellationToken);
        var sea = options.Water.ToOption() ?? Core.Signal.SeaFloor.find(silent, survey.Geometry, survey.Traces);
        host.Store.Bind(sea?.Value, survey.Acquisition);

        var usual = Waveform.settings(survey.Geometry, survey.Traces);
        var settings = new WaveformSettings(
            options.Passes?.ToImmutableArray() ?? usual.Passes,
            options.Iterations ?? usual.Iterations,
            usual.FreeSurface,
            sea,
            options.Misfit ?? usual.Misfit,
            ListModule.OfSeq(options.Regularisers)
        );
        host.Progress.Phase(1, 1);
        var found = new WaveformResult(
            WaveformRunModule.invert(
                host,
                settings,
                options.Passes is not null,
                options.FreeSurface.ToOption(),
                start,
                [],
                survey.Acquisition
            )
        );
        if (found.Doubt is { } doubt)
        {
            options.Warn($"The waveform inversion is {QualityFile.Word(found.Verdict)}: {doubt}.");
        }

        return host.Progress.Finish(found);
    }
}
