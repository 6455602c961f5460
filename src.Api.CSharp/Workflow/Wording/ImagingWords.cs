using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>What the main job did after preparation, as settings, reasons and warnings.</summary>
internal static class ImagingWords
{
    public static IEnumerable<Setting> Settings(ImagingResult result, Imaged done)
    {
        var (state, folded) = (done.State, done.State.Folded);
        var contrast = folded > Core.Quality.Multipathing.strong ? double.NaN : done.Choice.Score(ImageMethod.Wave);
        Setting?[] all =
        [
            Setting.Of("CMP bins", $"{result.Survey.Geometry.Bins} m"),
            .. result.Prepared.Settings,
            .. Analysis(state),
            state.Uncut is { } recorded
                ? Setting.Of(
                    "Depth range",
                    $"cut to three times the longest offset below the top of the rock; --z reaches the record's {recorded.Value:F0} m"
                )
                : null,
            new(
                "Conversion to depth",
                state.Wishes.StartModel is not null ? "none: the model was given"
                    : state.Converted.AlongRays ? "along image rays"
                    : "vertical, because the image rays were not stable"
            ),
            state.Finer?.Value is { } finer
                ? new("Second tomography", $"{(finer.Choice ? "kept" : "not kept")}: {Flatness(finer)}")
                : null,
            .. Bodies(result, state),
            .. result.Refinement?.Tomography.Summary() ?? [],
            result.Refinement is { } refined
                ? Setting.Of(
                    "Smoothing",
                    $"learnt from the picks, of which {1 / refined.Tomography.Worth:F1} count as one{(state.Wishes.Smoothing is { } factor ? FormattableString.Invariant($", and multiplied by {factor.Value} as asked") : null)}"
                )
                : null,
            .. result.Waveform?.Settings ?? [],
            .. state.Staged.Select(own =>
                Setting.Of(
                    own.Item1.Name,
                    $"applied, as your own stage; the gathers' flatness went from {own.Item2:F3} to {own.Item3:F3}"
                )
            ),
            .. state.Tie?.Value.Item1.Summary() ?? [],
            double.IsNaN(contrast) ? null : Setting.Of("Lateral contrast", $"{100 * contrast:F1}% in a wavelength"),
            state.Solids.Length > 0 ? Setting.Of("Rays that the bodies fold", $"{100 * folded:F0}%") : null,
            .. Migrating(done),
        ];
        return all.OfType<Setting>();
    }

    /// <summary>Why the model was kept.</summary>
    public static string Reason(Modelled state)
    {
        var choice = state.Choice;
        var doubt =
            Math.Abs(choice.Margin) < Decision.significant ? ", which do not differ significantly" : string.Empty;
        return state switch
        {
            { Staged.IsEmpty: false } =>
                $"and then {string.Join(", ", state.Staged.Select(own => own.Item1.Name))}, as asked",
            { WaveformKept.Value: { Choice: true } kept } =>
                $"and then waveform inversion, which fits the shots held out better; {Flatness(kept)}",
            { Solids.Length: > 0 and var count } =>
                $"with {(count == 1 ? "a sharp body" : $"{count} sharp bodies")}, {(state.Wishes.HasBody ? $"{(count == 1 ? null : "the first ")}as asked" : "since a smooth model explains the data clearly less well")}",
            { Refined.Value: { IsError: true } failed } =>
                $"because stereotomography could not run. {failed.ErrorValue}",
            _ when choice.IsGiven => "as asked",
            _ => FormattableString.Invariant(
                $"because the gathers' flatness is {choice.Score(ModelMethod.Stereo):F3} with stereotomography and {choice.Score(ModelMethod.Dix):F3} with Dix{doubt}"
            ),
        };
    }

    public static void WarnOfModel(Modelled state, JobOptions options)
    {
        if (state.Refined?.Value is { IsOk: true } refined)
        {
            Tomography.WarnOfUnused(refined.ResultValue.Tomography, options);
        }

        if (state.Wishes.Waveform && state.Waveform is null)
        {
            options.Warn(
                "Waveform inversion takes no anisotropy, so it is left out. For an isotropic model, give --eta 0."
            );
        }
        else if (state.Waveform is { } run && state.WaveformKept?.Value is not { Choice: true })
        {
            var why = state.WaveformKept is { } kept ? Flatness(kept.Value) : new WaveformResult(run.Value).Doubt;
            options.Warn($"The waveform inversion's model is not kept: {why}.");
        }
    }

    public static void WarnOfImage(Imaged done, JobOptions options)
    {
        if (done.State.Wishes.Image?.Value is { IsKirchhoff: false } && done.Choice.Choice.IsKirchhoff)
        {
            options.Warn(
                "The wave equation takes no anisotropy, so the image is Kirchhoff's. For an isotropic model, give --eta 0 "
                    + "and no well or delta."
            );
        }

        if (done.Plan is { } plan)
        {
            WaveMigration.WarnOfGain(plan.Value, options);
        }

        WarnOfVerdict(done.Quality.Verdict, done.Quality.Reasons, options);
    }

    public static void WarnOfVerdict(Verdict verdict, IEnumerable<string> reasons, JobOptions options)
    {
        if (verdict != Verdict.Good)
        {
            options.Warn($"The result is {QualityFile.Word(verdict)}. {string.Join(' ', reasons)}");
        }
    }

    /// <summary>Each sharp body that was tried. Those that were kept come first.</summary>
    public static IEnumerable<Setting> Bodies(ImagingResult result, Modelled state) =>
        state.BodyTrials.Select(
            (trial, k) =>
            {
                var odds = trial switch
                {
                    { Odds.IsError: true } => trial.Odds.ErrorValue,
                    { Flatter.Value.IsGiven: true } => "as asked",
                    _ => FormattableString.Invariant(
                        $"the odds for it are 10^{trial.Odds.ResultValue / (2 * Math.Log(10)):F0} to 1{(trial.Flatter is { } kept ? $", and {Flatness(kept.Value)}" : null)}"
                    ),
                };
                return k < result.Bodies.Count
                    ? Setting.Of(
                        $"Sharp body {k + 1}",
                        $"{result.Bodies[k].Velocity:F0} m/s, under x = {trial.Place:F0} m; {odds}"
                    )
                    : Setting.Of("Sharp body not kept", $"{trial.Depth:F0} m under x = {trial.Place:F0} m; {odds}");
            }
        );

    private static IEnumerable<Setting> Migrating(Imaged done) =>
        done switch
        {
            { Plan: { } plan } => WaveMigration.Describe(done.Final, plan.Value).Settings,
            { Choice.Choice.IsReverseTime: true } =>
            [
                new(
                    "Migration",
                    done.Choice.IsGiven
                        ? "reverse-time, as asked"
                        : "reverse-time, because a body has flanks of over 60 degrees"
                ),
            ],
            _ => new MigrationResult(done.Final, done.State.Kept.Settings).Settings,
        };

    private static string Flatness(Decision<bool> kept) =>
        FormattableString.Invariant(
            $"the gathers' flatness is {kept.Score(true):F3} with it and {kept.Score(false):F3} without"
        );

    private static bool IsGiven(Wishes wishes) =>
        wishes is not { StartInterval: null, StartPicks: null, StartModel: null };

    private static Setting[] Analysis(Modelled state)
    {
        var (picked, wishes) = (state.Picked, state.Wishes);
        var (scan, points) = (picked.Spectra.Axes[1], picked.Spectra.X.Count);
        var origin =
            state.Prepared.Sea is not null ? "that of the sea"
            : wishes.SurfaceVelocity is null ? "from the picks"
            : "held near the value given";
        var surface = picked.Velocity.At(0, (state.X.First + state.X.Last) / 2);
        return
        [
            Setting.Of(
                "Velocity scan",
                $"{scan.First:F0} to {scan.Last:F0} m/s at {points} points, finding {picked.Picks.Length} reflections"
            ),
            new("RMS velocity", IsGiven(wishes) ? "as given" : "fitted to those reflections"),
            Setting.Of(
                "Table of velocity picks",
                $"{state.Picks.Length} at {state.Picks.DistinctBy(pick => pick.X).Count()} places"
            ),
            Setting.Of("Surface velocity", $"{surface:F0} m/s at mid-line, {origin}"),
            Setting.Of("Dix smoothing", $"{picked.Interval.TimeLength:G2} s by {picked.Interval.LateralLength:F0} m"),
        ];
    }
}
