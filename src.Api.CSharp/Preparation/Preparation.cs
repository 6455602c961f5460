using System.Text.Json.Serialization;
using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>The steps that can be chosen from the data.</summary>
[Flags]
[JsonConverter(typeof(JsonStringEnumConverter))]
public enum PreparationSteps
{
    /// <summary>No step.</summary>
    None = 0,

    /// <summary>Dropping silent, noisy, weak and spiked traces.</summary>
    Rejection = 1,

    /// <summary>The band-pass.</summary>
    BandPass = 2,

    /// <summary>The mute of first arrivals, and the inside mute.</summary>
    Mute = 4,

    /// <summary>The power of time and the automatic gain control.</summary>
    Gain = 8,

    /// <summary>Every step. Skipping these four skips those below too, unless <see cref="OnlyThese"/> is set.</summary>
    All = Rejection | BandPass | Mute | Gain,

    /// <summary>Looking for the sea floor, without which no marine step is chosen.</summary>
    Sea = 16,

    /// <summary>Cutting out swell and bursts.</summary>
    Swell = 32,

    /// <summary>Removing multiples.</summary>
    Multiples = 64,

    /// <summary>Making the wavelet zero-phase; on land, also whitening it and making up for attenuation.</summary>
    Wavelet = 128,

    /// <summary>Subtracting mains hum.</summary>
    Hum = 256,

    /// <summary>First breaks, with the refraction and residual statics and the floating datum that follow them.</summary>
    Statics = 512,

    /// <summary>Removing ground roll and guided waves.</summary>
    GroundRoll = 1024,

    /// <summary>Surface-consistent gains and deconvolution.</summary>
    Stations = 2048,

    /// <summary>No step, but a mark that the first four stand for themselves, and not for <see cref="All"/>.</summary>
    OnlyThese = 1 << 30,
}

/// <summary>The ways of removing multiples. They can be combined.</summary>
[Flags]
[JsonConverter(typeof(JsonStringEnumConverter))]
public enum MultipleRemoval
{
    /// <summary>None.</summary>
    None = 0,

    /// <summary>Surface multiples are predicted from the data (SRME). It needs a line of marine shots.</summary>
    Surface = 1,

    /// <summary>Events that are slower than the picked primaries are removed from each CMP gather.</summary>
    Radon = 2,

    /// <summary>The same, for gathers whose primaries have been flattened already.</summary>
    RadonAfterNmo = 4,

    /// <summary>What shallow water repeats is predicted from its depth.</summary>
    Reverberation = 8,
}

/// <summary>A predictive deconvolution.</summary>
/// <param name="Gap">How much of the wavelet is kept, s; 0 for spiking.</param>
/// <param name="Length">The length of the filter, s.</param>
public sealed record DeconvolutionFilter(double Gap, double Length);

/// <summary>
/// Options of <see cref="Preparation.Prepare"/>. A value that is given overrides the choice from the data.
/// </summary>
public sealed record PreparationOptions : JobOptions
{
    /// <summary>The steps that are not to be chosen from the data, and so are left out unless given here.</summary>
    public PreparationSteps Skip { get; init; }

    /// <summary>The band-pass.</summary>
    public Band? Band { get; init; }

    /// <summary>The top mute.</summary>
    public Mute? Mute { get; init; }

    /// <summary>The inside mute, below which traces are silenced, out to its last offset.</summary>
    public Mute? InsideMute { get; init; }

    /// <summary>The velocity of an f-k fan, m/s. Waves that cross a shot's spread more slowly are rejected.</summary>
    public double? Fan { get; init; }

    /// <summary>The power of time by which traces are multiplied; 0 for none.</summary>
    public double? TimePower { get; init; }

    /// <summary>The window of the automatic gain control, s; 0 for none.</summary>
    public double? AgcWindow { get; init; }

    /// <summary>The sea, in place of the one that is picked.</summary>
    public WaterLayer? Water { get; init; }

    /// <summary>The frequency up to which swell and bursts are cut out, Hz.</summary>
    public double? SwellUpTo { get; init; }

    /// <summary>How multiples are removed, whatever the evidence for them.</summary>
    public MultipleRemoval? Multiples { get; init; }

    /// <summary>A deconvolution, in place of making a marine wavelet zero-phase.</summary>
    public DeconvolutionFilter? Deconvolution { get; init; }

    /// <summary>Your own first breaks, by their traces' numbers, in place of those picked for refraction statics.</summary>
    public IReadOnlyList<FirstBreak>? FirstBreaks { get; init; }

    /// <summary>Steps of your own, in their order. Being code, they cannot be written as JSON.</summary>
    public IReadOnlyList<OwnStep> OwnSteps { get; init; } = [];
}

/// <summary>Readies raw land or marine shots for velocity analysis and migration.</summary>
public static class Preparation
{
    /// <summary>
    /// Takes swell, multiples and the wavelet out of marine shots, drops bad traces, and band-passes, mutes and gains
    /// the rest. A step that the data do not need is left out.
    /// </summary>
    public static PreparedSurvey Prepare(
        Survey survey,
        PreparationOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        options ??= new();
        var host = new JobHost(options, survey, null, progress, cancellationToken);
        return new(survey, host.Progress.Finish(Run(survey.Acquisition, WishList.Of(options), options, host, 1)));
    }

    /// <summary>
    /// The same for the shots of a 3-D survey. Swell, multiples and the wavelet of marine shots are left as they are.
    /// </summary>
    public static PreparedSurvey3D PrepareVolume(
        Survey3D survey,
        PreparationOptions? options = null,
        IProgress<JobProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(survey);
        options ??= new();
        var host = new JobHost(options, (_, _) => { }, null, progress, cancellationToken);
        return new(survey, host.Progress.Finish(Run(survey.Acquisition, WishList.Of(options), options, host, 1)));
    }

    /// <summary>
    /// Gives each trace of a 3-D stack the deconvolution, band-pass, mute and gain that the options name. Nothing is chosen
    /// from the data.
    /// </summary>
    /// <exception cref="ArgumentException">The survey is no stack, or the options name none of these steps, or others.</exception>
    public static Survey3D Filter(
        Survey3D stack,
        PreparationOptions options,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(stack);
        ArgumentNullException.ThrowIfNull(options);
        Require.that(
            stack.Bins.IsStacked,
            "This 3-D survey has offsets, and only a stack is filtered so. Use PrepareVolume."
        );
        Require.that(
            options
                is {
                        Water: null,
                        SwellUpTo: null,
                        Multiples: null,
                        FirstBreaks: null,
                        Fan: null,
                        InsideMute: null,
                        OwnSteps: []
                    }
                    and not { Band: null, Mute: null, TimePower: null, AgcWindow: null, Deconvolution: null },
            "A 3-D stack takes a band, a mute, a power of time, an AGC or a deconvolution. Give at least one, and no other step."
        );
        using var traces = Survey.From(stack.Traces);
        return stack.Holding(
            Prepare(traces, options with { Skip = PreparationSteps.All }, null, cancellationToken).Survey.Traces
        );
    }

    /// <summary>Preparation as the first phase of a call, which ends at this share of it.</summary>
    internal static Prepared Run(Acquisition survey, Wishes wishes, JobOptions options, JobHost host, double share)
    {
        host.Progress.Phase(share, 12);
        var done = Preparing.run(host, wishes, survey);
        PreparationWords.Warn(done, options);
        return done;
    }
}
