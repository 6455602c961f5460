using System.CommandLine;
using Coordinates = ScottPlot.Coordinates;

namespace Seismic.Cli.Commands;

/// <summary><c>plot</c>.</summary>
internal static class PlotVerb
{
    /// <summary>Prestack traces are levelled over this share of the record, which keeps events apart and shows late ones.</summary>
    private const double UsualGain = 0.25;

    private enum SpectrumKind
    {
        Amplitude,
        Wavenumber,
    }

    public static Verb Create()
    {
        var verb = new Verb(
            "plot",
            "Draws a section, a velocity, some gathers of a line or their spectra, slices of a volume, or the map of a horizon.",
            "plot result/image.rsf --out image.png"
        );
        var file = verb.TraceInput("FILE", "SEG-Y, SU or RSF; or a horizon, as FILE@NAME if the file has several.");
        var png = verb.Required("--out", "PNG", "The picture.");
        var at = verb.Number(
            "--at",
            "X",
            "The x at which to draw a volume or a prestack line, m. Default: the middle; for a 3-D volume, three slices through its centre."
        );
        var y = verb.Number("--y", "M", "The y at which to draw a 3-D volume, m.");
        var level = verb.Number(
            "--level",
            "T|Z",
            "The time, s, or depth, m, at which to draw a 3-D volume from above."
        );
        var clip = verb.Number(
            "--clip",
            "PERCENT",
            "Percentile of the amplitudes that is drawn black or white. Default: 99."
        );
        var width = verb.Parsed<int?>(
            "--width",
            "PIXELS",
            $"The width of a section's picture, from 400 to 8000. Default: {Canvas.UsualWidth}.",
            text =>
                ModelVerb.Whole(text) is >= 400 and <= 8000 and var pixels
                    ? pixels
                    : throw new ArgumentException("It must be from 400 to 8000.")
        );
        var record = verb.Parsed<int?>("--record", "N", "Draw the shot with this field record number.", text =>
            ModelVerb.Whole(text)
        );
        var cdp = verb.Parsed<int?>("--cdp", "N", "Draw the gather with this CDP number.", text =>
            ModelVerb.Whole(text)
        );
        var down = verb.Span("--window", "The times, s, or depths, m, to draw. Default: all.");
        var across = verb.Span("--x", "The part of the horizontal axis to draw. Default: all.");
        var agc = verb.Number(
            "--agc",
            "S|M",
            "Display gain: the window of an AGC; 0 for none. Default: a quarter of the record for prestack traces, else none."
        );
        var wiggle = verb.Flag("--wiggle", "Draw wiggles in place of shades.");
        var spectrum = verb.Choice(
            "--spectrum",
            "Draw the spectrum of the traces that would be shown, with no display gain unless --agc is given. Default: the traces.",
            [("amplitude", SpectrumKind.Amplitude), ("fk", SpectrumKind.Wavenumber)]
        );
        var overlay = verb.Text("--overlay", "VELOCITY", "A velocity to lay over a section, in colour.");
        var picks = verb.Text("--picks", "CSV", "RMS picks to mark on a section in time, or on a panel of semblance.");
        var breaks = verb.Text("--breaks", "CSV", "First breaks to mark on the shots that they were picked from.");
        var interpreted = new PlotHorizons(verb, file);
        return verb.Does(call =>
        {
            var (marked, name) = Wildcards.Marked(call.Get(file));
            var path = File.Exists(marked) ? call.Input(marked) : call.Input(file);
            call.Inputs(overlay, picks, breaks);
            string Target() => call.PictureTarget(call.Get(png));
            var percentile = call.Get(clip) ?? GridPicture.UsualClip;
            if (percentile is not (> 0 and <= 100))
            {
                throw new ArgumentException("--clip must lie above 0 and at most at 100.");
            }

            void Refuse(string subject, params Option[] flags)
            {
                if (Array.Find(flags, call.Has) is { } flag)
                {
                    throw new ArgumentException($"{flag.Name} does not apply to {subject}.");
                }
            }

            Option[] ofSections = [record, cdp, down, across, agc, wiggle, spectrum, overlay, picks, breaks];
            if (HorizonFile.Recognises(path))
            {
                Refuse("a map", [.. ofSections, at, y, level, clip, interpreted.HorizonFlag]);
                using var map = interpreted.Map(call, path, name);
                call.Picture(Target(), map, call.Get(width) ?? Canvas.UsualWidth);
                return;
            }

            if (
                call.IsVolume(file)
                && GridFile.Read(path, call.Reading) is { Axes: [_, { Quantity: Quantity.Distance }, _] } volume
            )
            {
                Refuse("a 3-D volume", [.. ofSections, .. interpreted.WellFlags]);
                var bytes = VolumePicture.Png(
                    volume,
                    Path.GetFileName(path),
                    (call.Get(at), call.Get(y), call.Get(level)),
                    percentile,
                    interpreted.Read(call, volume),
                    call.Screen.Warn
                );
                call.Output.Write(Target(), stream => stream.Write(bytes));
                return;
            }

            if (call.Has(y) || call.Has(level))
            {
                throw new ArgumentException(
                    $"--y and --level need a volume on (time or depth, y, x), and {path} is not one."
                );
            }

            var subject = PlotSubject.Choose(call, path, call.Get(at), call.Get(record), call.Get(cdp));
            var whole = subject.Grid.Vertical;
            var gain = call.Get(agc)
                ?? (subject.Numbers is null || call.Has(spectrum) ? 0 : UsualGain * whole.Count * whole.Step);
            subject = (gain == 0 ? subject : subject.Levelled(gain)).Within(call.Get(down), call.Get(across));
            var (grid, title) = (
                subject.Grid,
                $"{Path.GetFileName(path)}{subject.Title}{(gain == 0 ? string.Empty : ", with AGC")}"
            );
            if (call.Get(spectrum) is { } kind)
            {
                Refuse(
                    "a spectrum",
                    [wiggle, clip, overlay, picks, breaks, interpreted.HorizonFlag, .. interpreted.WellFlags]
                );
                var unplaced = subject is { Positions: null, Grid.X.Quantity: Quantity.Index };
                using var drawn =
                    kind == SpectrumKind.Amplitude
                        ? SpectrumPictures.Amplitudes(title, [(string.Empty, subject.Traces())])
                        : SpectrumPictures.Wavenumbers(
                            unplaced ? $"{title}, as if 1 m apart" : title,
                            subject.OneGather()
                        );
                call.Picture(Target(), drawn, call.Get(width) ?? Canvas.UsualWidth);
                return;
            }

            using var picture = call.Get(wiggle)
                ? Overlays.Wiggles(grid, title, percentile)
                : GridPicture.Draw(grid, title, percentile);
            if (call.Get(overlay) is { } model)
            {
                Overlays.Velocity(picture, Over(grid, call.Beside(model)));
            }

            Overlays.Marks(picture, call.Get(picks) is { } table ? Picks(subject, table) : []);
            Overlays.Marks(picture, call.Get(breaks) is { } times ? Breaks(subject, times) : []);
            interpreted.Draw(call, picture, grid);
            call.Picture(Target(), picture, call.Get(width) ?? Canvas.UsualWidth);
        });
    }

    private static Grid Over(Grid section, Grid velocity) =>
        velocity.Axes.Select(axis => axis.Quantity).SequenceEqual(section.Axes.Select(axis => axis.Quantity))
            ? velocity.Resample(section.Vertical, section.X)
            : throw new ArgumentException(
                $"--overlay needs a velocity on ({section.Vertical.Quantity}, {section.X.Quantity}), as the picture is."
            );

    /// <summary>On semblance, the function nearest to the panel; on a section, the place of every pick.</summary>
    private static IEnumerable<Coordinates> Picks(PlotSubject subject, string path)
    {
        var picks = RmsPicks.ReadRows(path);
        var nearest = picks.Select(pick => pick.X).DefaultIfEmpty().MinBy(x => Math.Abs(x - subject.At ?? 0));
        return (subject.Grid.Vertical.Quantity, subject.Grid.X.Quantity) switch
        {
            (Quantity.Time, Quantity.Velocity) => picks
                .Where(pick => pick.X == nearest)
                .Select(pick => new Coordinates(pick.Velocity, pick.Time)),
            (Quantity.Time, Quantity.Distance) => picks.Select(pick => new Coordinates(pick.X, pick.Time)),
            _ => throw new ArgumentException("--picks needs a section in time, or semblance."),
        };
    }

    private static IEnumerable<Coordinates> Breaks(PlotSubject subject, string path)
    {
        var numbers = subject.Numbers ?? throw new ArgumentException("--breaks needs prestack traces.");
        var times = BreakFile.Read(path).ToLookup(pick => pick.Trace, pick => pick.Time);
        return numbers.SelectMany(
            (number, k) => times[number].Select(time => new Coordinates(subject.Grid.X[k], time))
        );
    }
}
