using Seismic.Cli.Pictures;

namespace Seismic.Cli.Commands;

/// <summary><c>plot</c>.</summary>
internal static class PlotVerb
{
    /// <summary>More traces than a picture has pixels would show only aliasing.</summary>
    private const int MostTraces = 600;

    public static Verb Create()
    {
        var verb = new Verb(
            "plot",
            "Draws a section, a velocity, some gathers of a line, or slices of a volume.",
            "plot result/image.rsf --out image.png"
        );
        var file = verb.TraceInput("FILE", "SEG-Y, SU or RSF.");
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
        return verb.Does(call =>
        {
            var path = call.Input(file);
            var target = call.PictureTarget(call.Get(png));
            var percentile = call.Get(clip) ?? GridPicture.UsualClip;
            if (percentile is not (> 0 and <= 100))
            {
                throw new ArgumentException("--clip must lie above 0 and at most at 100.");
            }

            if (
                call.IsVolume(file)
                && GridFile.Read(path, call.Reading) is { Axes: [_, { Quantity: Quantity.Distance }, _] } volume
            )
            {
                var bytes = VolumePicture.Png(
                    volume,
                    Path.GetFileName(path),
                    (call.Get(at), call.Get(y), call.Get(level)),
                    percentile,
                    call.Screen
                );
                call.Output.Write(target, stream => stream.Write(bytes));
                return;
            }

            if (call.Has(y) || call.Has(level))
            {
                throw new ArgumentException(
                    $"--y and --level need a volume on (time or depth, y, x), and {path} is not one."
                );
            }

            var (grid, title) = Choose(call, path, call.Get(at));
            using var picture = GridPicture.Draw(grid, $"{Path.GetFileName(path)}{title}", percentile);
            call.Picture(target, picture, call.Get(width) ?? Canvas.UsualWidth);
        });
    }

    private static (Grid Grid, string Title) Choose(Invocation call, string path, double? at)
    {
        var summary = FileSummary.Read(path, call.Reading, call.Screen, call.Cancellation);
        if (
            summary is { Geometry.IsStacked: false, Axes: [{ Quantity: Quantity.Time }, _] }
            && (summary.Traces > MostTraces || at is not null)
        )
        {
            using var survey = Survey.Open(path, call.Reading, call.Cancellation);
            var count = survey.Positions.Length;
            var centre = at is { } x
                ? Enumerable.Range(0, count).MinBy(i => Math.Abs(survey.Positions[i].Midpoint - x))
                : count / 2;
            var first = Math.Clamp(centre - (MostTraces / 2), 0, Math.Max(0, count - MostTraces));
            var traces = survey.Read(Enumerable.Range(first, Math.Min(MostTraces, count))).ToGrid();
            return (
                new Grid(
                    Quantity.Amplitude,
                    [survey.Time, new Axis(Quantity.Index, first + 1, 1, traces.X.Count)],
                    traces.Values
                ),
                $", {traces.X.Count} of {count} traces"
            );
        }

        var grid = GridFile.Read(path, call.Reading);
        var title = string.Empty;
        while (grid.Axes.Length > 2)
        {
            var index = at is { } x && title.Length == 0 ? grid.X.Nearest(x) : grid.X.Count / 2;
            title += $" at {grid.X[index]:G6} {grid.X.Quantity.Unit()}";
            grid = grid.Slice(index);
        }

        return (grid, title);
    }
}
