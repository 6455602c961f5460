namespace Seismic.Api;

/// <summary>
/// The geometry of evenly spaced shots and channels along x, in metres. A shot's place follows from its record number,
/// counted from the lowest, and a receiver's from its channel number, counted from 1.
/// </summary>
/// <param name="ShotStep">From one record's source to the next one's.</param>
/// <param name="ChannelStep">From one channel to the next; negative if they run toward smaller x.</param>
public sealed record RegularSpread(double ShotStep, double ChannelStep)
{
    /// <summary>The x of the first source.</summary>
    public double FirstShot { get; init; }

    /// <summary>For a spread that moves with the source, as a streamer does: channel 1's x less the source's.</summary>
    public double? FirstOffset { get; init; }

    /// <summary>For a spread that stays on the ground: the x of channel 1.</summary>
    public double? FirstReceiver { get; init; }

    /// <summary>The live traces of each shot, which are then counted in place of the headers' numbers.</summary>
    public int? Channels { get; init; }

    internal void Check()
    {
        Require.that(
            FirstOffset is null != FirstReceiver is null,
            "A spread needs either the offset or the position of its first channel."
        );
        Require.that(Channels is not < 1, "A spread needs at least one channel.");
        Require.that(
            ChannelStep != 0
                && new[] { ShotStep, ChannelStep, FirstShot, FirstOffset ?? 0, FirstReceiver ?? 0 }.All(length =>
                    Math.Abs(length) < 1e8
                ),
            "A spread's lengths must be finite, and its channels apart."
        );
    }

    internal Formats.StationPair At(long shot, long channel)
    {
        var source = FirstShot + (shot * ShotStep);
        return new(
            new(new(source, 0)),
            new(new((FirstReceiver ?? (source + FirstOffset!.Value)) + (channel * ChannelStep), 0))
        );
    }
}
