using System.Text.RegularExpressions;
using Seismic.Api.Surveys;

namespace Seismic.Api.Formats;

/// <summary>
/// The further columns with which a table keeps its line's CDP numbers, map, unit and datum, as they are at each row's x.
/// </summary>
internal static partial class FrameColumns
{
    private const int MostBends = 100;

    /// <summary>Points within this of a straight line are on it, m.</summary>
    private const double Straightness = 0.05;

    /// <summary>The damping that keeps rounding, across a straight line, from turning its fitted direction.</summary>
    private const double Damping = 1e-9;

    public static readonly string[] Further =
    [
        "cdp",
        "easting",
        "northing",
        "longitude",
        "latitude",
        "datum_elevation",
    ];

    private static readonly string[] Names = ["x", "source_x", "receiver_x", .. Further];

    /// <summary>The columns that a frame needs, each with its value at an x and y. A line's y is null.</summary>
    public static List<(string Name, Func<double, double?, double> At)> Of(LineFrame frame)
    {
        List<(string, Func<double, double?, double>)> columns = [];
        if (frame.Labels.Cdps is { RunsAlongLine: true } cdps)
        {
            columns.Add(("cdp", (x, _) => Math.Round(cdps.NumberAt(x), 3)));
        }

        if (frame != LineFrame.Straight || frame.Labels.InFeet)
        {
            var (east, north, unit) =
                frame.IsGeographic ? ("longitude", "latitude", 3600)
                : frame.Labels.InFeet ? ("easting_ft", "northing_ft", TraceFile.MetresPerFoot)
                : ("easting", "northing", 1);
            MapPoint Point(double x, double? y) => y is { } left ? frame.ToMap(x, left) : frame.ToMap(x);
            columns.Add((east, (x, y) => Point(x, y).X / unit));
            columns.Add((north, (x, y) => Point(x, y).Y / unit));
        }

        if (frame.Labels.Datum is { } datum)
        {
            columns.Add(("datum_elevation", (_, _) => datum));
        }

        return columns;
    }

    /// <summary>The frame of the line that a table's x, or its midpoints, lie along; null if it gives none.</summary>
    public static LineFrame? Read(InputFile file)
    {
        if (!Mention().IsMatch(TextFile.Decode(file.ReadAtMost(0, 4096))))
        {
            return null;
        }

        try
        {
            var table = new Table(
                file,
                TextFile.ReadLines(file),
                cell =>
                    Array.Find(Names, name =>
                        name.Equals(ColumnNames.NameOf(cell), StringComparison.OrdinalIgnoreCase)
                    ),
                mayLackHeader: false
            );
            double[] x =
                table.Has("x") ? table.Column("x", "m")
                : table.Has("source_x")
                    ?
                    [
                        .. table
                            .Column("source_x", "m")
                            .Zip(table.Column("receiver_x", "m"), (source, receiver) => (source + receiver) / 2),
                    ]
                : [];
            return x.Distinct().Skip(1).Any() && !table.Has("y") ? Read(table, x) : null;
        }
        catch (SeismicFileException)
        {
            // These columns are not needed, so cells that are missing from them only lose the frame.
            return null;
        }
    }

    private static LineFrame? Read(Table table, double[] x)
    {
        int[] rows = [.. Enumerable.Range(0, x.Length).DistinctBy(row => x[row]).OrderBy(row => x[row])];
        var numbers = table.Column("cdp", "1");
        var cdps = rows.Select(row => (Number: numbers[row], X: x[row])).DistinctBy(cdp => cdp.Number).ToList();
        var geographic = table.Has("longitude");
        var (east, north) = geographic
            ? (table.Column("longitude", "1"), table.Column("latitude", "1"))
            : (table.Column("easting", "m"), table.Column("northing", "m"));
        var unit = geographic ? 3600 : 1;
        var map = Fit(
            [.. rows.Select(row => x[row])],
            [.. rows.Select(row => new MapPoint(unit * east[row], unit * north[row]))],
            geographic
        );
        var labels = new SurveyLabels(
            cdps.Count > 1 ? new(cdps) : null,
            table.Has("datum_elevation") ? table.Column("datum_elevation", "m")[0] : null,
            table.Header.Contains("easting_ft")
        );
        return map is null && labels == SurveyLabels.None ? null : (map ?? LineFrame.Straight) with { Labels = labels };
    }

    /// <summary>The frame in which points have these increasing x, by least squares; null if there is none.</summary>
    private static LineFrame? Fit(double[] x, MapPoint[] points, bool geographic)
    {
        if (
            !geographic
            && points
                .Index()
                .All(point => Math.Abs(point.Item.X - x[point.Index]) < 1e-3 && point.Item.Y == points[0].Y)
        )
        {
            return LineFrame.East(points[0].Y);
        }

        var centre = new MapPoint(points.Average(point => point.X), points.Average(point => point.Y));
        var (plane, middle) = (LineFrame.Plane(centre, geographic), x.Average());
        var (east, north) = (plane.Project(centre), plane.Across(centre));
        var rows = points
            .Zip(x, (point, along) =>
                (E: plane.Project(point) - east, N: plane.Across(point) - north, X: along - middle)
            )
            .ToList();
        var damping = Damping * rows.Sum(row => row.X * row.X);
        var (ee, en, nn) = (
            rows.Sum(row => row.E * row.E) + damping,
            rows.Sum(row => row.E * row.N),
            rows.Sum(row => row.N * row.N) + damping
        );
        var (ex, nx, determinant) = (
            rows.Sum(row => row.E * row.X),
            rows.Sum(row => row.N * row.X),
            (ee * nn) - (en * en)
        );
        var (cosine, sine) = (((nn * ex) - (en * nx)) / determinant, ((ee * nx) - (en * ex)) / determinant);
        var path = points.Zip(points.Skip(1), plane.Distance).Sum();
        if (!(Math.Abs(double.Hypot(cosine, sine) - 1) < 0.01 || Math.Abs((path / (x[^1] - x[0])) - 1) < 0.01))
        {
            return null;
        }

        var frame = plane.Turned(east, north, Math.Atan2(sine, cosine)).Shifted(middle);
        int[] bends =
        [
            .. Enumerable.Range(0, MostBends).Select(k => (int)((long)k * (x.Length - 1) / (MostBends - 1))).Distinct(),
        ];
        var chords = Array.ConvertAll(bends, k => frame.Project(points[k]));
        var isUnrolled =
            bends.Zip(chords).Any(bend => Math.Abs(bend.Second - x[bend.First]) > Straightness)
            && chords.Zip(chords.Skip(1)).All(pair => pair.First < pair.Second);
        return Array.TrueForAll(points, point => Math.Abs(frame.Across(point)) < Straightness)
            ? frame
            : frame with
            {
                Bends = (Array.ConvertAll(bends, k => x[k]), Array.ConvertAll(bends, k => frame.Across(points[k]))),
                Chords = isUnrolled ? chords : null,
            };
    }

    [GeneratedRegex("cdp|easting|longitude|datum_elevation", RegexOptions.IgnoreCase)]
    private static partial Regex Mention();
}
