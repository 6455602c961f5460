using Microsoft.FSharp.Collections;
using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>Options as the core's wishes.</summary>
internal static class WishList
{
    private static readonly (PreparationSteps Flag, Step Step)[] Steps =
    [
        (PreparationSteps.Rejection, Step.Rejection),
        (PreparationSteps.BandPass, Step.BandPass),
        (PreparationSteps.Mute, Step.Mute),
        (PreparationSteps.Gain, Step.Gain),
        (PreparationSteps.Sea, Step.Sea),
        (PreparationSteps.Swell, Step.Swell),
        (PreparationSteps.Multiples, Step.Multiples),
        (PreparationSteps.Wavelet, Step.Wavelet),
        (PreparationSteps.Hum, Step.Hum),
        (PreparationSteps.Statics, Step.Statics),
        (PreparationSteps.GroundRoll, Step.GroundRoll),
        (PreparationSteps.Stations, Step.Stations),
    ];

    private static readonly (MultipleRemoval Flag, Demultiple Method)[] Demultiples =
    [
        (MultipleRemoval.Surface, Demultiple.Surface),
        (MultipleRemoval.Radon, Demultiple.Radon),
        (MultipleRemoval.RadonAfterNmo, Demultiple.RadonAfterNmo),
        (MultipleRemoval.Reverberation, Demultiple.Reverberation),
    ];

    public static Wishes Of(PreparationOptions options) => WishesModule.ofList(Preparing(options).OfType<Wish>());

    public static Wishes Of(ImagingOptions options, CancellationToken cancellation)
    {
        Wish?[] all =
        [
            .. Preparing(options.Preparation ?? new()),
            options.SurfaceVelocity is { } surface ? Wish.NewSurfaceVelocity(surface) : null,
            options.StartRms is { } rms
                ? Wish.NewStartInterval(Conversion.ToDix(rms, options.Lend(new DixOptions()), cancellation))
                : null,
            options.StartPicks is { } picks ? Wish.NewStartPicks(ListModule.OfSeq(picks)) : null,
            options.StartModel is { } model ? Wish.NewStartModel(model) : null,
            options.Method switch
            {
                null => null,
                VelocityMethod.Dix => Wish.NewModel(ModelMethod.Dix),
                VelocityMethod.Stereo => Wish.NewModel(ModelMethod.Stereo),
                VelocityMethod.Nip => Wish.NewModel(ModelMethod.Nip),
                var other => throw new ArgumentException($"{other} is not a method of velocity building."),
            },
            options.Eta is { } eta ? Wish.NewEta(eta) : null,
            options.Smoothing is { } factor ? Wish.NewSmoothing(factor) : null,
            options.RefineWaveform ? Wish.Waveform : null,
            options.Delta is { } delta ? Wish.NewDelta(delta) : null,
            options.NoBody ? Wish.NoBody : null,
            options.BodyTop is { } top ? Wish.NewBodyTop(top) : null,
            options.BodyBase is { } bottom ? Wish.NewBodyBase(bottom) : null,
            options.BodyVelocity is { } speed ? Wish.NewBodyVelocity(speed) : null,
            .. Each(options.Wells, Wish.NewWell),
            .. Each(options.OwnStages, Wish.NewOwnStage),
            options.X is { } x ? Wish.NewX(x) : null,
            options.Y is { } y ? Wish.NewY(y) : null,
            options.StartVolume is { } volume ? Wish.NewStartVolume(volume) : null,
            options.Z is { } z ? Wish.NewZ(z) : null,
            options.Migration switch
            {
                DepthMigration.Automatic => null,
                DepthMigration.Kirchhoff => Wish.NewImage(ImageMethod.Kirchhoff),
                DepthMigration.Wave => Wish.NewImage(ImageMethod.Wave),
                DepthMigration.ReverseTime => Wish.NewImage(ImageMethod.ReverseTime),
                var other => throw new ArgumentException($"{other} is not a kind of migration."),
            },
        ];
        return WishesModule.ofList(all.OfType<Wish>());
    }

    private static Wish?[] Preparing(PreparationOptions options) =>
        [
            .. from step in Steps
            where
                options.Skip.HasFlag(step.Flag)
                || (options.Skip & (PreparationSteps.All | PreparationSteps.OnlyThese)) == PreparationSteps.All
            select Wish.NewSkip(step.Step),
            options.Band is { } band ? Wish.NewBand(band) : null,
            options.Mute is { } mute ? Wish.NewMute(mute) : null,
            options.InsideMute is { } inside ? Wish.NewInsideMute(inside) : null,
            options.Fan is { } fan ? Wish.NewFan(fan) : null,
            options.TimePower is { } power ? Wish.NewTimePower(power) : null,
            options.AgcWindow is { } window ? Wish.NewAgcWindow(window) : null,
            options.Water is { } sea ? Wish.NewWater(sea) : null,
            options.SwellUpTo is { } top ? Wish.NewSwellUpTo(top) : null,
            options.Multiples is { } asked
                ? Wish.NewMultiples(
                    ListModule.OfSeq(from way in Demultiples where asked.HasFlag(way.Flag) select way.Method)
                )
                : null,
            options.Deconvolution is var (gap, length) ? Wish.NewDeconvolution(gap, length) : null,
            options.FirstBreaks is { } breaks ? Wish.NewFirstBreaks(ListModule.OfSeq(breaks)) : null,
            .. Each(options.OwnSteps, Wish.NewOwnStep),
        ];

    private static IEnumerable<Wish> Each<T>(IReadOnlyList<T>? items, Func<T, Wish> wish) =>
        items is not null && items.All(item => item is not null)
            ? items.Select(wish)
            : throw new ArgumentException($"A list of {typeof(T).Name} must not be null, or hold null.");
}
