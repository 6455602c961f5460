using System.Collections.Immutable;
using Microsoft.FSharp.Collections;
using Seismic.Api.Formats;
using Seismic.Core.Tomography;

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

    /// <summary>The misfit of a trace. By default one minus its normalised correlation.</summary>
    public IWaveformMisfit? Misfit { get; init; }

    /// <summary>Penalties on ln v; see <see cref="Core.Regularisers"/>.</summary>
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
    private readonly WaveformSettings _settings;
    private readonly WaveformState _state;

    internal WaveformResult(
        WaveformSettings settings,
        WaveformState state,
        WaveformCheck before,
        WaveformCheck after
    ) => (_settings, _state, Before, After) = (settings, state, before, after);

    /// <summary>The names of the files that <see cref="Save"/> writes.</summary>
    public static IReadOnlyList<string> FileNames { get; } =
    ["velocity.rsf", "misfit.csv", "recorded.rsf", "modelled.rsf"];

    /// <summary>The model.</summary>
    public DepthVelocity Velocity => _state.Velocity;

    /// <summary>Each pass that was run.</summary>
    public IReadOnlyList<(WaveformPass Pass, WaveformOutcome Outcome)> Passes =>
        [.. _settings.Passes.Zip(_state.Outcomes)];

    /// <summary>The fit of the starting model, in the last of those passes' bands.</summary>
    public WaveformCheck Before { get; }

    /// <summary>The fit of this model.</summary>
    public WaveformCheck After { get; }

    /// <summary>The inversion in words.</summary>
    public IReadOnlyList<Setting> Settings =>
        [
            Setting.Of(
                "Waveform passes",
                $"{Passes.Count}, from {Passes[0].Pass.Band} to {Passes[^1].Pass.Band} Hz, {(_settings.FreeSurface ? "with" : "without")} a free surface"
            ),
            Setting.Of("Misfit of the shots held out", $"{After.Misfit:F3}, from {Before.Misfit:F3}"),
            Setting.Of("Traces that skip a cycle", $"{100 * Passes[^1].Outcome.Skipped:F0}%"),
        ];

    /// <summary>Why the model cannot be relied on; null if it can.</summary>
    internal string? Doubt =>
        After.Misfit >= Before.Misfit ? "it fits the shots that were held out no better than its start"
        : WaveformInversion.IsUnexplained(_settings, _state)
            ? "acoustic waves do not explain the lowest band of these shots"
        : Passes[^1].Outcome.Skipped > WaveformInversion.MostSkipped
            ? "many traces are fitted a cycle off, so the start was too far from the truth"
        : null;

    /// <summary>Writes the model, the misfits, and a shot that was held out, as recorded and as modelled.</summary>
    public void Save(string folder, OutputFiles output)
    {
        ArgumentNullException.ThrowIfNull(output);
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
    /// <summary>Chance leaves a few traces in a hundred looking so.</summary>
    internal const double MostSkipped = 0.1;

    /// <summary>After its first band, a model whose traces correlate at under a half has nothing to build on.</summary>
    private const double MostUnexplained = 0.5;

    private const int FirstBandPasses = 2;

    private static readonly Codec<bool> Flag = new(
        (writer, value) => writer.Write(value),
        reader => reader.ReadBoolean()
    );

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
        var found = Invert(survey, start, options, progress, cancellationToken);
        if (found.Doubt is { } doubt)
        {
            options.Warn($"The waveform inversion is unreliable: {doubt}.");
        }

        return found;
    }

    internal static bool IsUnexplained(WaveformSettings settings, WaveformState state) =>
        settings.Misfit is CorrelationMisfit
        && state.Outcomes.Length >= FirstBandPasses
        && state.Outcomes[FirstBandPasses - 1].After > MostUnexplained;

    internal static WaveformResult Invert(
        Survey survey,
        DepthVelocity start,
        WaveformOptions options,
        IProgress<JobProgress>? progress,
        CancellationToken cancellation
    )
    {
        var (geometry, traces) = (survey.Geometry, survey.Traces);
        var job = options.Begin("Waveform inversion", progress, cancellation);
        var sea = options.Water ?? Core.Signal.SeaFloor.find(job.Silent, geometry, traces)?.Value;
        var model = sea is null || start.Grid.Vertical.Count == 1 ? start : sea.Over(start);
        var store = new StageStore(
            options,
            options is { Misfit: null, Regularisers: [] } ? options.StageFolder : null,
            cancellation
        );
        store.Bind(survey, sea);

        var usual = Waveform.settings(geometry, traces);
        WaveformSettings Having(bool freeSurface) =>
            new(
                options.Passes?.ToImmutableArray() ?? usual.Passes,
                options.Iterations ?? usual.Iterations,
                freeSurface,
                sea.ToOption(),
                options.Misfit ?? usual.Misfit,
                ListModule.OfSeq(options.Regularisers)
            );
        var first = Waveform.start(Having(true), model, traces);
        var plan = string.Join(' ', Having(true).Passes.Select(pass => (pass.Band.Low, pass.Band.High, pass.Early)));
        var settings = Having(
            options.FreeSurface
                ?? store.Keep("waveform surface", Flag, [model.Grid, plan], _ =>
                    Waveform.hasFreeSurface(job.Silent, Having(true), model, geometry, traces)
                )
        );

        var (state, count) = (first, (double)settings.Passes.Length);
        for (var pass = 0; pass < count && !IsUnexplained(settings, state); pass++)
        {
            var (part, before) = (job.Part(pass / count, (pass + 1) / count), state);
            object?[] inputs = [model.Grid, plan, settings.Iterations, settings.FreeSurface];
            state = store.Keep($"waveform {pass + 1}", Codecs.Waveform, inputs, _ =>
                Waveform.next(part, settings, geometry, traces, before)
            );
        }

        WaveformCheck Check(WaveformState of) =>
            Waveform.check(
                job.Silent,
                settings,
                settings.Passes[state.Outcomes.Length - 1],
                of.Velocity,
                geometry,
                traces
            );
        return new(settings, state, Check(first), Check(state));
    }
}
