using Seismic.Core.Signal;
using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>What preparation did, as settings and warnings.</summary>
internal static class PreparationWords
{
    /// <summary>A crew loses a few channels in a hundred. More than this share is worth a warning.</summary>
    private const double UsualLoss = 0.1;

    public static IEnumerable<Setting> Settings(Prepared done)
    {
        var statics = done.Raw.Recording.Statics?.Value;
        yield return new("Elevation statics", statics is null ? "none" : Surveys.HeaderStatics.Summary(statics));
        if (done.Sea?.Value is { } sea)
        {
            double[] depths = [.. sea.X.Coordinates().Select(sea.DepthAt)];
            yield return Setting.Of("Sea", $"{sea.Velocity:F0} m/s, {depths.Min():F0} to {depths.Max():F0} m deep");
        }

        foreach (var setting in done.Steps.SelectMany(step => Settings(step, done)))
        {
            yield return setting;
        }
    }

    public static void Warn(Prepared done, JobOptions options)
    {
        foreach (var step in done.Steps)
        {
            if (step is Outcome.Rejection bad && bad.dropped > UsualLoss * bad.total)
            {
                options.Warn($"{bad.dropped} of the {bad.total} traces are silent or bad, and are dropped.");
            }
            else if (step is Outcome.Breaks breaks && done.IsLine)
            {
                FirstBreaks.WarnOfFaults(done.Current, breaks.picks, options);
            }
        }

        if (done.Wishes.FirstBreaks is not null && done.Land?.Value.Refraction is null)
        {
            options.Warn("The first breaks that were given led to no refraction statics.");
        }
    }

    /// <summary>The settings of one step.</summary>
    private static Setting[] Settings(Outcome outcome, Prepared done) =>
        outcome switch
        {
            Outcome.Swell step =>
            [
                new("Swell and bursts", step.upTo is { } top ? Text($"cut out up to {top.Value:G3} Hz") : "none found"),
            ],
            Outcome.NoSurfaceMultiples step =>
            [
                new(
                    "Surface multiples",
                    step.possible ? "none that the data predict" : "not predicted: the shots are too few or not whole"
                ),
            ],
            Outcome.SurfaceMultiples step =>
            [
                Setting.Of(
                    "Surface multiples",
                    $"{Removal(step.removal, "predicted and subtracted")}; they were {100 * step.found.Explained:F0}% of the late near traces"
                ),
            ],
            Outcome.SeaWavelet step => [new("Wavelet", SeaWavelet(step.timing))],
            Outcome.Hum step =>
            [
                Setting.Of(
                    "Mains hum",
                    $"{step.mains} Hz and its harmonics, subtracted from {100 * step.share:F0}% of the traces"
                ),
            ],
            Outcome.Deconvolution step =>
            [
                Setting.Of(
                    "Deconvolution",
                    $"{(step.gap == 0 ? "spiking" : Text($"gap of {step.gap:G3} s"))}, {step.length:G3} s long"
                ),
            ],
            Outcome.Own own => [new(own.step.Name, "applied, as your own step")],
            Outcome.Rejection step => [Setting.Of("Bad traces dropped", $"{step.dropped}")],
            Outcome.Breaks { picks: var picks } =>
            [
                Setting.Of(
                    "First breaks",
                    $"{picks.Breaks.Length}, {(done.Wishes.FirstBreaks is null ? "picked" : "as given")}"
                ),
                Setting.Of("Reversed traces mended", $"{picks.Reversed.Length}"),
            ],
            Outcome.Pulse step =>
            [
                new(
                    "Wavelet",
                    step.pulse?.Value is { } pulse
                        ? Text(
                            $"made zero-phase; the first arrivals show a delay of {1000 * pulse.Delay:G3} ms and a phase of {pulse.Rotation:F0} degrees"
                        )
                        : "left as it is: the first arrivals are zero-phase, as those of a correlated sweep are"
                ),
            ],
            Outcome.Refraction step => [new("Refraction statics", RefractionStatics(step, done.Current))],
            Outcome.GroundRoll step =>
            [
                Setting.Of(
                    "Ground roll",
                    $"waves below {step.fastest:F0} m/s subtracted; they were {100 * step.share:F0}% of the mean trace"
                ),
            ],
            Outcome.ScatteredRoll step =>
            [
                Setting.Of(
                    "Scattered ground roll",
                    $"damped below {step.fastest:F0} m/s; it was {100 * step.share:F0}% of that cone"
                ),
            ],
            Outcome.Fan { window: { } window } step =>
            [
                Setting.Of("F-k fan", $"waves below {step.velocity:F0} m/s rejected, after AGC of {window.Value:G3} s"),
            ],
            Outcome.Fan step => [Setting.Of("F-k fan", $"waves below {step.velocity:F0} m/s rejected")],
            Outcome.Whitening step =>
            [
                Setting.Of("Whitening", $"the top of the band changed by {step.tilt:F0} dB against its bottom"),
            ],
            Outcome.Attenuation step => [Setting.Of("Attenuation", $"made up for, with a Q of {step.quality:F0}")],
            Outcome.Stations step =>
            [
                Setting.Of(
                    "Stations' gains and spectra",
                    $"{(step.matched ? "made alike; they differed" : "left as they are; they differ")} by {step.spread:F1} dB RMS"
                ),
            ],
            Outcome.InsideMute { mute: var mute } => [new("Inside mute", Span(mute, mute.Reach))],
            Outcome.LandWavelet { sharpening: var found } =>
            [
                new(
                    "Wavelet",
                    found.Choice
                        ? $"made zero-phase from minimum phase, which raises the kurtosis by {Percent(found)}"
                        : $"left as it is: without its minimum phase, kurtosis changes by {Percent(found)}"
                ),
            ],
            Outcome.Reverberation step => [new("Reverberation", Removal(step.removal, "removed"))],
            Outcome.Radon step => [new("Radon demultiple", Removal(step.removal, "applied"))],
            { IsRadonOfFlat: true } => [new("Radon demultiple", "applied, on gathers that are flat")],
            Outcome.Filters step => Filters(step.plan, done.Current.Geometry.FarOffset),
            Outcome.ResidualStatics step =>
            [
                new(
                    "Residual statics",
                    step.statics?.Value is { } statics
                        ? Text($"{1000 * statics.Rms:F1} ms RMS at a station")
                        : "not needed"
                ),
            ],
            _ => [],
        };

    private static string Text(FormattableString text) => FormattableString.Invariant(text);

    /// <summary>The evidence for a step, which is a share.</summary>
    private static string Percent(Decision<bool> needed) => Text($"{(int)Math.Round(100 * needed.Score(true))}%");

    private static string Removal(Removal step, string done)
    {
        var lost = Text($"{Math.Max(0, 100 * step.Lost):F0}% of the primaries' amplitude");
        return !step.Applied
            ? $"not needed: the primaries stand out no better{(double.IsNaN(step.Lost) ? null : $", and it would take {lost}")}"
            : $"{done}{(step.IsGiven ? ", as asked" : null)}{(double.IsNaN(step.Lost) ? null : $", at the cost of {lost}")}";
    }

    private static string SeaWavelet(SeaTiming timing)
    {
        var moved = Text($"{1000 * Math.Abs(timing.Delay):G3} ms {(timing.Delay < 0 ? "later" : "earlier")}");
        return (timing.OfMultiples?.Value, timing.OfDirectWave?.Value) switch
        {
            ({ } multiples, { } direct) => Text(
                $"made zero-phase and {moved} ({1000 * multiples:G3} by the multiples, {1000 * direct:G3} by the direct wave); a rise of impedance is positive"
            ),
            (not null, null) => $"made zero-phase and {moved}; a rise of impedance is positive",
            _ when timing.Delay == 0 => "left as it is: the direct wave is on time",
            _ => $"made {moved}, as the direct wave shows; its phase is not known",
        };
    }

    private static string RefractionStatics(Outcome.Refraction step, Acquisition line) =>
        step.result switch
        {
            Refraction.Applied done when done.statics.OfAll(line.Traces.Positions) is var shifts => Text(
                $"{1000 * shifts.Min():F0} to {1000 * shifts.Max():F0} ms, replacing the weathering with {done.replacement:F0} m/s"
            ),
            Refraction.Slight slight => Text($"not needed: the stations' delays are {1000 * slight.delay:G2} ms RMS"),
            { IsHarmful: true } => "none: the stack is better without them",
            { IsUnclear: true } => "none: most traces have no clear first break",
            { IsSlowReflections: true } => "none: the reflections are far slower than the first arrivals",
            _ => "none: no model explains the first breaks",
        };

    private static string Span(Mute mute, double far) =>
        Text($"{mute.TimeAt(0):F3} s at zero offset to {mute.TimeAt(far):F3} s at {far:F0} m");

    private static Setting[] Filters(PreparationPlan plan, double far) =>
        [
            new("Band-pass", plan.Band?.Value is { } band ? Text($"{band.Low:G3} to {band.High:G3} Hz") : "none"),
            new("Mute of first arrivals", plan.Mute?.Value is { } mute ? Span(mute, far) : "none"),
            new("Gain", plan.TimePower == 0 ? "none" : Text($"time to the power {plan.TimePower:G3}")),
            new("AGC", plan.AgcWindow is { } window ? Text($"{window.Value:G3} s window") : "none"),
        ];
}
