using System.Globalization;
using System.Text;

namespace Seismic.Tests;

public sealed class TableTests : Sandbox
{
    private const string Clean = "x,one_way_time,slope,curvature\n1250.5,0.5,-0.0002,1e-6\n3000,1.25,0.0001,2.5e-7\n";

    private static readonly Dictionary<string, byte[]> Forms = new()
    {
        ["byte-order mark and CR LF"] = Utf8("\uFEFF" + Clean.Replace("\n", "\r\n")),
        ["UTF-16"] = [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(Clean.Replace(',', '\t'))],
        ["UTF-16 with no mark"] = Encoding.BigEndianUnicode.GetBytes(Clean),
        ["semicolons and decimal commas"] = Utf8(Clean.Replace(',', ';').Replace('.', ',')),
        ["spaces after commas"] = Utf8(Clean.Replace(",", ", ")),
        ["grouped thousands"] = Utf8(
            "x;one_way_time;slope;curvature\n1.250,5;0,5;-0,0002;1e-6\n3.000;1,25;0,0001;2.5e-7\n"
        ),
        ["quoted decimal commas"] = Utf8(
            "x,one_way_time,slope,curvature\n\"1250,5\",\"0,5\",\"-0,0002\",1e-6\n3000,\"1,25\",\"0,0001\",\"2,5e-7\"\n"
        ),
        ["aligned with spaces"] = Utf8(
            "# x (m)  one_way_time  slope  curvature\n 1250.5  0.5   -0.0002  1e-6\n 3000    1.25   0.0001  2.5e-7  # checked\n"
        ),
        ["case, order and a further column"] = Utf8(
            "Note|CURVATURE|Slope|One-way time|X\nfirst|1e-6|-0.0002|0.5|1250.5\n|2.5e-7|0.0001|1.25|3000\n"
        ),
        ["title, blank rows and comments"] = Encoding.Latin1.GetBytes(
            "Linha São João: x one_way_time slope curvature\n,,,\n" + Clean.Replace("\n3000", "\n\n# second\n,,,\n3000")
        ),
        ["units beside the names"] = Utf8(
            "x [km],one_way_time_ms,slope (s/km),curvature (s/km²)\n1.2505,500,-0.2,1\n3,1250,0.1,0.25\n"
        ),
        ["units below the names"] = Utf8(
            "x,one_way_time,slope,curvature\nkm,ms,ms/m,-\n1.2505,500,-0.2,1e-6\n3,1250,0.1,2.5e-7\n"
        ),
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void EveryFormGivesTheSamePicks(string form)
    {
        double[] expected = [1250.5, 0.5, -0.0002, 1e-6, 3000, 1.25, 0.0001, 2.5e-7];
        var read = PickFile
            .ReadNip(Store("picks.csv", Forms[form]))
            .SelectMany(pick => new[] { pick.X, pick.OneWayTime, pick.Slope, pick.Curvature });
        Assert.Equal(expected, read, (a, b) => Math.Abs(a - b) <= 1e-12 * Math.Abs(a));
    }

    [Theory]
    [InlineData("1.25", "n/a", "row 3, column one_way_time")]
    [InlineData("1.25", "", "row 3, column one_way_time")]
    [InlineData("1.25", "NaN", "row 3, column one_way_time")]
    [InlineData("3000", "#DIV/0!", "row 3, column x")]
    [InlineData("3000", "#N/A", "row 3, column x")]
    [InlineData("1.25", "1,25", "row 3 has more cells")]
    [InlineData("slope", "dip", "slope cannot be found")]
    [InlineData("slope", "slope (m/s)", "must be in s/m")]
    public void ABadCellIsNamedAndNeverSkipped(string good, string bad, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<SeismicFileException>(() => PickFile.ReadNip(Store("picks.csv", Clean.Replace(good, bad))))
                .Message
        );

    [Theory]
    [InlineData("1.250")]
    [InlineData("1,250")]
    public void AMarkThatMayGroupThousandsIsNotGuessed(string cell) =>
        Assert.Contains(
            "thousands",
            Assert
                .Throws<SeismicFileException>(() =>
                    PickFile.ReadNip(Store("picks.csv", $"x;one_way_time;slope;curvature\n{cell};1;0;0\n"))
                )
                .Message
        );

    [Fact]
    public void TheLocaleChangesNothing()
    {
        var (usual, comma) = (CultureInfo.CurrentCulture, (CultureInfo)CultureInfo.InvariantCulture.Clone());
        (
            comma.NumberFormat.NumberDecimalSeparator,
            comma.NumberFormat.NumberGroupSeparator,
            comma.NumberFormat.NegativeSign
        ) = (",", ".", "\u2212");
        var model = Grid.Tabulate(Quantity.Velocity, Axis.Depth(-2.5, 2.5, 3), Axis.Distance(-0.25, 12.5, 2), (_, _) =>
            2000
        );
        CultureInfo.CurrentCulture = comma;
        try
        {
            PickFile.Write(At("again.csv"), PickFile.ReadNip(Store("picks.csv", Clean)));
            GridFile.Write(At("model.rsf"), model);
            Assert.Equal(model.Axes.ToArray(), Read("model.rsf").Axes.ToArray());
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }

        Assert.StartsWith("1250.5,0.5,-0.0002,", File.ReadAllLines(At("again.csv"))[1]);
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);
}
