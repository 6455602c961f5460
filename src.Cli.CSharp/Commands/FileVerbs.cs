using System.Text;
using System.Text.Json;

namespace Seismic.Cli.Commands;

/// <summary><c>info</c> and <c>convert</c>.</summary>
internal static class FileVerbs
{
    public static Verb Info()
    {
        var verb = new Verb("info", "Says what a file holds and what is odd about it.", "info line.sgy");
        var file = verb.TraceInput(
            "FILE",
            "SEG-Y, SU, SEG-2, SEG-D, RSF, raw floats, velocity picks, a well log, or any file that the tool writes."
        );
        var json = verb.Flag("--json", "Print JSON, in SI units.");
        var picture = verb.Text(
            "--picture",
            "PNG",
            "For a prestack 3-D survey, also draw maps of its fold, offsets and azimuths."
        );
        return verb.Does(call =>
        {
            var (path, maps) = (call.Input(file), call.Get(picture) is { } name ? call.PictureTarget(name) : null);
            var summary = FileSummary.Read(path, call.Reading, call.Screen, call.Cancellation);
            if (maps is not null)
            {
                var bins = summary.Bins is { IsStacked: false } own
                    ? own
                    : throw new ArgumentException("--picture needs a prestack 3-D survey.");
                call.Output.Write(maps, stream => stream.Write(CoveragePictures.Png(bins, call.Screen.Warn)));
            }

            if (call.Get(json))
            {
                call.Screen.EndProgress();
                call.Screen.Output.WriteLine(ToJson(summary));
            }
            else
            {
                call.Screen.Print([
                    new("Format", $"{NameOf(summary.Format)}; {summary.Encoding}"),
                    .. summary.Quantity == Quantity.Index ? summary.Details : Describe(summary),
                ]);
            }
        });
    }

    public static Verb Convert()
    {
        var verb = new Verb("convert", "Converts among SEG-Y, SU and RSF.", "convert line.su line.sgy");
        var input = verb.TraceInput("IN", "SEG-Y, SU, SEG-2, SEG-D, RSF, raw floats or velocity picks.");
        var output = verb.Input(
            "OUT",
            "SEG-Y if it ends in .sgy or .segy, SU if in .su, a table if in .csv, otherwise RSF."
        );
        return verb.Does(call =>
            FileConverter.Convert(call.Get(input), call.Piped(output), call.Reading, call.Screen, call.Cancellation)
        );
    }

    private static IEnumerable<Setting> Describe(FileSummary summary) =>
        [
            new(
                "Traces",
                $"{summary.Traces}{(summary.DeadTraces > 0 ? $", of which {summary.DeadTraces} are dead or auxiliary" : string.Empty)}"
            ),
            .. summary
                .Axes.Take(summary.Bins is null ? int.MaxValue : 1)
                .Where(axis => axis.Quantity != Quantity.Index)
                .Select(axis => new Setting(
                    $"{axis.Quantity}",
                    $"{axis} {axis.Quantity.Unit()}, {axis.Count} samples"
                )),
            new(
                $"{summary.Quantity} values",
                $"{summary.Minimum:G6} to {summary.Maximum:G6} {summary.Quantity.Unit()}".TrimEnd()
            ),
            .. summary.Geometry is { } geometry ? GeometryText.Describe(geometry) : [],
            .. summary.Frame is { } frame
            && frame != LineFrame.Straight
            && (summary.Geometry?.Bins ?? summary.Axes[^1]) is var x
                ? new[] { new Setting("On the map", $"from {OnMap(frame, x.First)} to {OnMap(frame, x.Last)}") }
                : [],
            .. summary.Bins is { } bins ? Describe(bins) : [],
            .. summary.Details,
            .. summary.GeometryProblem is { } problem ? new[] { new Setting("No geometry", problem) } : [],
            .. summary.Warnings.Select(warning => new Setting("Warning", warning)),
            .. summary
                .Text.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select((line, i) => new Setting(i == 0 ? "Text header" : string.Empty, line)),
        ];

    private static Setting[] Describe(BinGrid bins)
    {
        var (first, last) = (bins.NumbersAt(bins.X.First, bins.Y.First), bins.NumbersAt(bins.X.Last, bins.Y.Last));
        var corner = bins.Frame.ToMap(bins.X.First, bins.Y.First);
        return
        [
            new(
                "Geometry",
                bins.IsStacked
                    ? "3-D, stacked"
                    : $"3-D, prestack, with offsets up to {bins.FarOffset:F0} m and a fold of at most {bins.LargestFold}"
            ),
            new("Bins in x", $"{bins.X.Count} at {bins.X} m"),
            new("Bins in y", $"{bins.Y.Count} at {bins.Y} m"),
            new("Inlines", $"{first.Inline} to {last.Inline}"),
            new("Crosslines", $"{first.Crossline} to {last.Crossline}"),
            new(
                "On the map",
                $"first bin at {corner.X:F2}, {corner.Y:F2}; x is {bins.Frame.Rotation:F2} degrees anticlockwise from east"
            ),
            new("Empty bins", $"{bins.EmptyBins} of {bins.X.Count * bins.Y.Count}"),
            .. bins.IsStacked ? [] : Coverage(bins),
        ];
    }

    private static Setting[] Coverage(BinGrid bins)
    {
        static float Median(Grid map) =>
            map.Values.ToArray().Where(value => value > 0).DefaultIfEmpty().Order().ToList() is var all
                ? all[all.Count / 2]
                : 0;
        return
        [
            new(
                "The median bin",
                $"a fold of {Median(bins.Fold):F0}, with offsets from {Median(bins.NearestOffsets):F0} to {Median(bins.FarthestOffsets):F0} m"
            ),
            new(
                "Spread of azimuths",
                $"{Median(bins.AzimuthSpread):F2} there, from 0 for one azimuth to 1 for all; --picture draws the maps"
            ),
        ];
    }

    private static string OnMap(LineFrame frame, double x) =>
        frame.ToMap(x) is var (east, north) && frame.IsGeographic
            ? $"({east / 3600:F6}, {north / 3600:F6}) degrees"
            : $"({east:F2}, {north:F2})";

    private static string NameOf(FileFormat format) =>
        format switch
        {
            FileFormat.Segy => "SEG-Y",
            FileFormat.Seg2 => "SEG-2",
            FileFormat.SegD => "SEG-D",
            FileFormat.Su or FileFormat.Rsf or FileFormat.Png => format.ToString().ToUpperInvariant(),
            _ => format.ToString().ToLowerInvariant(),
        };

    private static string ToJson(FileSummary summary)
    {
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer, new JsonWriterOptions { Indented = true }))
        {
            void Numbers(params (string Key, double Value)[] entries) =>
                Array.ForEach(entries, entry => json.WriteNumber(entry.Key, entry.Value));
            json.WriteStartObject();
            json.WriteString("format", NameOf(summary.Format));
            json.WriteString("encoding", summary.Encoding);
            Numbers(
                ("traces", summary.Traces),
                ("samples", summary.Samples),
                ("interval", summary.Axes[0].Step),
                ("minimum", summary.Minimum),
                ("maximum", summary.Maximum),
                ("sum", summary.Sum)
            );
            Numbers(("dead_traces", summary.DeadTraces), ("non_finite", summary.NonFinite));
            json.WriteStartArray("axes");
            foreach (var axis in summary.Axes)
            {
                json.WriteStartObject();
                json.WriteString("quantity", axis.Quantity.ToString().ToLowerInvariant());
                Numbers(("first", axis.First), ("step", axis.Step), ("count", axis.Count));
                json.WriteEndObject();
            }

            json.WriteEndArray();
            if (summary.Geometry is { } geometry)
            {
                json.WriteStartObject("geometry");
                json.WriteBoolean("stacked", geometry.IsStacked);
                Numbers(
                    ("shots", geometry.ShotCount),
                    ("shot_spacing", geometry.ShotSpacing),
                    ("receiver_spacing", geometry.ReceiverSpacing),
                    ("near_offset", geometry.NearOffset),
                    ("far_offset", geometry.FarOffset)
                );
                Numbers(
                    ("cmps", geometry.Bins.Count),
                    ("first_cmp", geometry.Bins.First),
                    ("cmp_spacing", geometry.Bins.Step),
                    ("fold", geometry.NominalFold)
                );
                json.WriteEndObject();
            }
            else
            {
                json.WriteNull("geometry");
            }

            if (summary.Bins is { } bins)
            {
                var (first, last) = (
                    bins.NumbersAt(bins.X.First, bins.Y.First),
                    bins.NumbersAt(bins.X.Last, bins.Y.Last)
                );
                var corner = bins.Frame.ToMap(bins.X.First, bins.Y.First);
                json.WriteStartObject("grid");
                json.WriteBoolean("stacked", bins.IsStacked);
                Numbers(
                    ("first_x", bins.X.First),
                    ("x_spacing", bins.X.Step),
                    ("x_bins", bins.X.Count),
                    ("first_y", bins.Y.First),
                    ("y_spacing", bins.Y.Step),
                    ("y_bins", bins.Y.Count)
                );
                Numbers(
                    ("first_inline", first.Inline),
                    ("last_inline", last.Inline),
                    ("first_crossline", first.Crossline),
                    ("last_crossline", last.Crossline)
                );
                Numbers(
                    ("easting", corner.X),
                    ("northing", corner.Y),
                    ("rotation", bins.Frame.Rotation),
                    ("empty_bins", bins.EmptyBins),
                    ("fold", bins.LargestFold),
                    ("far_offset", bins.FarOffset)
                );
                json.WriteEndObject();
            }

            json.WriteStartObject("details");
            summary
                .Details.DistinctBy(detail => detail.Name)
                .ToList()
                .ForEach(detail => json.WriteString(detail.Name, detail.Value));
            json.WriteEndObject();
            json.WriteString("geometry_problem", summary.GeometryProblem);
            json.WriteStartArray("warnings");
            summary.Warnings.ToList().ForEach(json.WriteStringValue);
            json.WriteEndArray();
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.ToArray());
    }
}
