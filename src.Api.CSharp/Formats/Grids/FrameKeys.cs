using Seismic.Api.Surveys;

namespace Seismic.Api.Formats;

/// <summary>A grid, and its place on the map if its file gives one. A line's frame is that of y = 0.</summary>
internal sealed record PlacedGrid(Grid Grid, VolumeFrame? Frame);

/// <summary>
/// The keys with which an RSF header keeps a grid's place on the map and its survey's labels, so that SEG-Y made from it
/// later gets them.
/// </summary>
internal static class FrameKeys
{
    public static string Write(VolumeFrame? frame) =>
        frame is null ? string.Empty : WriteMap(frame) + WriteLabels(frame.Axis.Labels);

    /// <summary>The frame, or null if the header has none that makes sense.</summary>
    public static VolumeFrame? Read(RsfFile rsf)
    {
        var cdps = Enumerable
            .Range(1, int.MaxValue)
            .Select(k => (Number: rsf.Number($"cdp{k}_number", double.NaN), X: rsf.Number($"cdp{k}_x", double.NaN)))
            .TakeWhile(cdp => !double.IsNaN(cdp.Number + cdp.X))
            .DistinctBy(cdp => cdp.Number)
            .ToList();
        var datum = rsf.Number("datum_elevation", double.NaN);
        var labels = new SurveyLabels(
            cdps.Count > 1 ? new(cdps) : null,
            double.IsNaN(datum) ? null : datum,
            rsf.Text("survey_unit") == "ft"
        );
        var map = ReadMap(rsf);
        return labels == SurveyLabels.None
            ? map
            : new((map?.Axis ?? LineFrame.Straight) with { Labels = labels }, map?.Numbers);
    }

    private static string WriteLabels(SurveyLabels labels) =>
        string.Concat(
            (labels.Cdps is { RunsAlongLine: true } cdps ? cdps.Corners() : []).Select(
                (cdp, k) =>
                    FormattableString.Invariant(
                        $"cdp{k + 1}_number={cdp.Number:R} cdp{k + 1}_x={Math.Round(cdp.X, 6):R}\n"
                    )
            )
        )
        + (labels.Datum is { } datum ? FormattableString.Invariant($"datum_elevation={datum:R}\n") : string.Empty)
        + (labels.InFeet ? "survey_unit=ft\n" : string.Empty);

    private static string WriteMap(VolumeFrame frame)
    {
        if (frame == VolumeFrame.Straight)
        {
            return string.Empty;
        }

        var (origin, direction, scale) = frame.Axis;
        static string Pair(string key, MapPoint point) =>
            FormattableString.Invariant($"{key}_x={point.X:R} {key}_y={point.Y:R}");
        static string Line(string key, Numbering numbers) =>
            FormattableString.Invariant(
                $"{key}_origin={numbers.AtOrigin:R} {Pair($"{key}_per", new(numbers.PerX, numbers.PerY))}\n"
            );
        return $"{Pair("map_origin", origin)} {Pair("map_direction", direction)} {Pair("map_scale", scale)}\n"
            + (
                frame.Axis.Bends is var (x, left)
                    ? string.Concat(
                        x.Zip(left)
                            .Select(
                                (bend, k) =>
                                    FormattableString.Invariant(
                                        $"map_bend{k + 1}_x={bend.First:F3} map_bend{k + 1}_y={bend.Second:F3}"
                                    )
                                    + (
                                        frame.Axis.Chords is { } chords
                                            ? FormattableString.Invariant($" map_bend{k + 1}_chord={chords[k]:F3}\n")
                                            : "\n"
                                    )
                            )
                    )
                    : string.Empty
            )
            + (
                frame.Numbers is var (inline, crossline)
                    ? Line("inline", inline) + Line("crossline", crossline)
                    : string.Empty
            );
    }

    private static VolumeFrame? ReadMap(RsfFile rsf)
    {
        MapPoint Pair(string key) => new(rsf.Number($"{key}_x", 0), rsf.Number($"{key}_y", 0));
        Numbering Line(string key) => new(rsf.Number($"{key}_origin", 0), Pair($"{key}_per").X, Pair($"{key}_per").Y);
        var (direction, scale) = (Pair("map_direction"), Pair("map_scale"));
        var bends = Enumerable
            .Range(1, 1000)
            .TakeWhile(k => !double.IsNaN(rsf.Number($"map_bend{k}_x", double.NaN)))
            .Select(k =>
                (Pair($"map_bend{k}").X, Pair($"map_bend{k}").Y, Chord: rsf.Number($"map_bend{k}_chord", double.NaN))
            )
            .DistinctBy(bend => bend.X)
            .OrderBy(bend => bend.X)
            .ToList();
        var line = new LineFrame(Pair("map_origin"), direction, scale)
        {
            Bends = bends.Count == 0 ? null : ([.. bends.Select(bend => bend.X)], [.. bends.Select(bend => bend.Y)]),
            Chords =
                bends.Count > 1 && bends.Zip(bends.Skip(1)).All(pair => pair.First.Chord < pair.Second.Chord)
                    ? [.. bends.Select(bend => bend.Chord)]
                    : null,
        };
        return Math.Abs(double.Hypot(direction.X, direction.Y) - 1) < 1e-6 && Math.Min(scale.X, scale.Y) > 1e-3
            ? new(line, Line("inline") == default ? null : (Line("inline"), Line("crossline")))
            : null;
    }
}
