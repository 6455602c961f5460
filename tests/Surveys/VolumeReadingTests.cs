using System.Buffers.Binary;
using System.Text.Json;

namespace Seismic.Tests;

public sealed class VolumeReadingTests : Sandbox
{
    private const int Inlines = 7;
    private const int Crosslines = 9;

    [Theory]
    [InlineData(30, true)]
    [InlineData(-20, true)]
    [InlineData(115, true)]
    [InlineData(200, true)]
    [InlineData(30, false)]
    [InlineData(250, false)]
    public void EveryTraceOfARotatedStackLandsAtItsMapPosition(double degrees, bool numbered)
    {
        var path = Store("cube.sgy", Stack(degrees, numbered).Build());
        var volume = VolumeFile.Read(path);
        var frame = GridFile.ReadFrame(path).Volume!;
        Assert.Equal(((degrees + 45 + 360) % 90) - 45, frame.Rotation, 0.01);
        Assert.Equal([12.5, 25], volume.Axes.Skip(1).Select(axis => axis.Step).Order());
        Assert.Equal(Inlines * Crosslines, volume.ColumnCount);
        for (var trace = 0; trace < Inlines * Crosslines; trace++)
        {
            var point = frame.FromMap(OnMap(degrees, 12.5 * (trace % Crosslines), 25 * (trace / Crosslines)));
            var (ix, iy) = (volume.X.Nearest(point.X), volume.Axes[1].Nearest(point.Y));
            Assert.InRange(double.Hypot(volume.X[ix] - point.X, volume.Axes[1][iy] - point.Y), 0, 0.02);
            Assert.Equal(1500 + trace, volume[3, (ix * volume.Axes[1].Count) + iy]);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(115)]
    public void AVolumeGetsItsCoordinatesAndNumbersBackThroughRsf(double degrees)
    {
        var original = Stack(degrees).Build();
        Store("cube.sgy", original);
        Run("convert ~cube.sgy ~cube.rsf");
        Run("convert ~cube.rsf ~back.sgy");
        var back = File.ReadAllBytes(At("back.sgy"));
        Assert.Equal(original.Length, back.Length);
        for (var start = 3600; start < back.Length; start += 240 + 200)
        {
            int Word(byte[] file, int first) => BinaryPrimitives.ReadInt32BigEndian(file.AsSpan(start + first - 1));
            Assert.Equal(
                (Word(original, 189), Word(original, 193), Word(original, 241)),
                (Word(back, 189), Word(back, 193), Word(back, 241))
            );
            Assert.All([181, 185], first => Assert.InRange(Word(back, first) - Word(original, first), -1, 1));
        }
    }

    [Theory]
    [InlineData("v.rsf")]
    [InlineData("v.sgy")]
    [InlineData("v.su")]
    public void ADepthVolumeIsReadBackWhole(string name)
    {
        Axis[] axes = [Axis.Depth(0, 10, 4), Axis.Distance(-50, 20, 5), Axis.Distance(1000.5, 12.5, 6)];
        var volume = new Grid(Quantity.Velocity, axes, [.. Enumerable.Range(0, 120).Select(i => 2000f + i)]);
        VolumeFile.Write(At(name), volume);
        var read = VelocityFile.ReadVolume(At(name), Quantity.Depth);
        Assert.Equal(axes, read.Axes.ToArray());
        Assert.Equal(volume.Values.ToArray(), read.Values.ToArray());
        Assert.Contains("3-D", Attempt($"traveltime ~{name} --source 0,0 --out ~t.rsf").Error);
    }

    [Fact]
    public void MissingTracesAreZerosInDataAndFilledInAVelocity()
    {
        var whole = Stack(30);
        var path = Store(
            "cube.sgy",
            (
                whole with
                {
                    Traces = whole.Traces - 2,
                    Geometry = trace => whole.Geometry(trace < 10 ? trace : trace + 1),
                }
            ).Build()
        );
        Assert.Equal(2 * 50, VolumeFile.Read(path).Values.Count(0f));
        Assert.InRange(VelocityFile.ReadVolume(path, Quantity.Time).Values.ToArray().Min(), 1500, 1600);
        using var json = JsonDocument.Parse(Run("info ~cube.sgy --json").Output);
        double Figure(string key) => json.RootElement.GetProperty("grid").GetProperty(key).GetDouble();
        Assert.Equal(
            [2, 100, 112, 500, 508],
            new[] { "empty_bins", "first_inline", "last_inline", "first_crossline", "last_crossline" }.Select(Figure)
        );
        Assert.Contains("30.00 degrees", Run("info ~cube.sgy").Output);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void PrestackStationsComeInTheFrameOfTheGrid(bool numbered)
    {
        static (double X, double Y) Half(int trace) => (100 * (trace % 3), 60 * ((trace % 3) - 1));
        var file = new SegyBuilder
        {
            Traces = 3 * Inlines * Crosslines,
            Geometry = trace =>
            {
                var (x, y, half) = (12.5 * (trace / 3 % Crosslines), 25.0 * (trace / 3 / Crosslines), Half(trace));
                return
                [
                    new(71, 2, -100),
                    .. Words(73, OnMap(30, x - half.X, y - half.Y)),
                    .. Words(81, OnMap(30, x + half.X, y + half.Y)),
                    .. numbered ? Numbers(trace / 3) : [],
                ];
            },
        };
        using var survey = Survey3D.Open(Store("shots.sgy", file.Build()));
        Assert.Equal(
            (Axis.Distance(0, 25, Inlines), Axis.Distance(0, 12.5, Crosslines), 3, false),
            (survey.Bins.Y, survey.Bins.X, survey.Bins.LargestFold, survey.Bins.IsStacked)
        );
        var position = survey.Positions[(3 * 20) + 2];
        Assert.InRange(double.Hypot(position.Source.X - (25 - 200), position.Source.Y - (50 - 60)), 0, 0.03);
        Assert.InRange(double.Hypot(position.Receiver.X - (25 + 200), position.Receiver.Y - (50 + 60)), 0, 0.03);
        Assert.Equal(14 + 5, survey.Read(9, 2).Trace(1)[5]);
        Assert.Contains(
            "prestack",
            Assert.Throws<SeismicFileException>(() => VolumeFile.Read(At("shots.sgy"))).Message
        );
    }

    [Fact]
    public void NumbersInOtherBytesAndWithoutCoordinatesNeedTheirFlags()
    {
        Store(
            "cube.sgy",
            new SegyBuilder { Geometry = trace => [new(9, 4, 5 + (trace / 4)), new(221, 2, 20 + (trace % 4))] }.Build()
        );
        Assert.Contains("--header", Run("info ~cube.sgy").Output);
        Assert.Contains(
            "inlines 5 to 7 and crosslines 20 to 23",
            Run("info ~cube.sgy --header inline=9,crossline=221:i2").Output
        );
        Run("convert ~cube.sgy ~cube.rsf --header inline=9,crossline=221:i2 --cmp-spacing 10 --inline-spacing 30");
        Assert.Equal([Axis.Distance(0, 30, 3), Axis.Distance(0, 10, 4)], Read("cube.rsf").Axes.Skip(1));
        Assert.Equal(7 * 6, Read("cube.rsf")[0, (2 * 3) + 1]);
    }

    [Fact]
    public void AVelocityIsPlacedInTheFrameOfItsSurvey()
    {
        var whole = Stack(30);
        using var survey = Survey3D.Open(Store("cube.sgy", whole.Build()));
        var part = Store(
            "part.sgy",
            (
                whole with
                {
                    Traces = 3 * Crosslines,
                    Geometry = trace => whole.Geometry(trace + (2 * Crosslines)),
                }
            ).Build()
        );
        Assert.Equal(50, VelocityFile.ReadVolume(part, Quantity.Time, survey.Frame).Axes[1].First, 0.02);
        Assert.Contains(
            "rotated",
            Assert
                .Throws<SeismicFileException>(() =>
                    VolumeFile.Read(Store("other.sgy", Stack(10).Build()), survey.Frame)
                )
                .Message
        );
    }

    [Fact]
    public void LinesAndVolumesAreNotTakenForEachOther()
    {
        var whole = Stack(30);
        Store("cube.sgy", whole.Build());
        Run("convert ~cube.sgy ~cube.rsf");
        Assert.All(["cube.sgy", "cube.rsf"], name =>
            Assert.Contains("3-D", Attempt($"semblance ~{name} --velocities 1500:3000:500 --out ~v.rsf").Error)
        );
        var diagonal = Store(
            "diagonal.sgy",
            (whole with { Traces = Inlines, Geometry = trace => whole.Geometry(trace * (Crosslines + 1)) }).Build()
        );
        var channels = Store(
            "line.sgy",
            new SegyBuilder { Words = trace => [new(189, 4, trace / 4), new(193, 4, trace % 4)] }.Build()
        );
        Assert.All([diagonal, channels], path =>
            Assert.Contains("2-D line", Assert.Throws<SeismicFileException>(() => Survey3D.Open(path)).Message)
        );
    }

    /// <summary>
    /// Crosslines 12.5 m apart along a direction, and every second inline, 25 m apart, to the left of it.
    /// </summary>
    private static SegyBuilder Stack(double degrees, bool numbered = true) =>
        new()
        {
            Traces = Inlines * Crosslines,
            Geometry = trace =>
                [
                    new(71, 2, -100),
                    .. Words(181, OnMap(degrees, 12.5 * (trace % Crosslines), 25 * (trace / Crosslines))),
                    .. numbered ? Numbers(trace) : [],
                ],
            Sample = (trace, _) => 1500 + trace,
        };

    private static Word[] Numbers(int bin) =>
        [new(189, 4, 100 + (2 * (bin / Crosslines))), new(193, 4, 500 + (bin % Crosslines))];

    private static MapPoint OnMap(double degrees, double along, double left) =>
        double.SinCos(double.DegreesToRadians(degrees)) is var (sin, cos)
            ? new(451234 + (along * cos) - (left * sin), 6789012 + (along * sin) + (left * cos))
            : default;

    private static Word[] Words(int first, MapPoint point) =>
        [new(first, 4, (long)Math.Round(100 * point.X)), new(first + 4, 4, (long)Math.Round(100 * point.Y))];
}
