using System.Buffers.Binary;

namespace Seismic.Tests;

/// <summary>Whatever is written keeps the survey's map, CDP numbers, datum and unit, or says that it does not.</summary>
public sealed class SurveyLabelTests : Sandbox
{
    /// <summary>
    /// In feet, running north-east by a 3-4-5 triangle, on ground at 500 to 505 ft. The midpoint at d ft from the first
    /// shot has the CDP number 900 − d / 25.
    /// </summary>
    private static readonly SegyBuilder Line = new()
    {
        Traces = 12 * 12,
        Samples = 100,
        Binary = [new(3255, 2, 2)],
        Geometry = trace =>
            (Source: 100 * (trace / 12), Offset: 50 * (1 + (trace % 12))) is var (source, offset)
                ?
                [
                    .. OnMap(73, source),
                    .. OnMap(81, source + offset),
                    new(21, 4, 900 - (((2 * source) + offset) / 50)),
                    new(37, 4, offset),
                    new(41, 4, 500 + (trace / 24)),
                    new(45, 4, 500),
                    new(93, 2, 6500),
                ]
                : [],
        Sample = (trace, i) =>
            new[] { 0.15, 0.3 }.Sum(t0 =>
                SegyBuilder.Ricker((0.004 * i) - double.Hypot(t0, 15.24 * (1 + (trace % 12)) / 2000))
            ),
    };

    [Theory]
    [InlineData("stack LINE --velocity 2000 --out OUT")]
    [InlineData("semblance LINE --velocities 1500:2500:500 --out OUT")]
    [InlineData("velan LINE --out OUT")]
    [InlineData("migrate time LINE --velocity 2000 --x 76.2:304.8:15.24 --out OUT")]
    [InlineData("migrate time LINE --velocity 2000 --out ~image.rsf --gathers OUT")]
    [InlineData("migrate depth LINE --velocity 2000 --z 0:300:6.096 --out OUT")]
    [InlineData("migrate wave LINE --velocity 2000 --z 0:300:6.096 --out OUT")]
    [InlineData("migrate taup LINE --velocity 2000 --out OUT")]
    [InlineData("crs LINE --v0 2000 --out ~crs; convert ~crs/stack.rsf OUT")]
    [InlineData("run LINE --method dix --z 0:300:6.096 --out ~run; convert ~run/image.rsf OUT")]
    [InlineData("stack LINE --velocity 2000 --out ~a.sgy; migrate time ~a.sgy --velocity 2000 --out OUT")]
    [InlineData("stack LINE --velocity 2000 --out ~a.rsf; migrate time ~a.rsf --velocity 2000 --out OUT")]
    [InlineData("velan LINE --out ~a.rsf; dix ~a.rsf --out ~b.sgy; to-depth ~b.sgy --z 0:300:6.096 --out OUT")]
    [InlineData(
        "velan LINE --out ~a.rsf; dix ~a.rsf --out ~b.rsf; to-depth ~b.rsf --out ~c.rsf; to-time ~c.rsf --t 0:0.3:0.004 --out OUT"
    )]
    [InlineData(
        "velan LINE --out ~a.csv; dix ~a.csv --out ~b.rsf; to-depth ~b.rsf --x 76.2:304.8:15.24 --z 0:300:6.096 --out OUT"
    )]
    [InlineData(
        "pick slopes LINE --out ~a.csv; tomo stereo ~a.csv --iterations 1 --x 76.2:304.8:15.24 --z 0:300:6.096 --out ~tomo; convert ~tomo/velocity.rsf OUT"
    )]
    public void EveryCommandKeepsThemThroughEveryFormat(string commands)
    {
        Store("line.sgy", Line.Build());
        foreach (var name in new[] { "direct.sgy", "first.rsf" })
        {
            Array.ForEach(commands.Split(';'), command =>
                Run(command.Replace("LINE", "~line.sgy --datum-elevation 152.4").Replace("OUT", $"~{name}"))
            );
        }

        Run("convert ~direct.sgy ~second.rsf");
        Run("convert ~first.rsf ~first.sgy");
        Run("convert ~second.rsf ~second.sgy");
        Assert.All(["direct.sgy", "first.sgy", "second.sgy"], name =>
        {
            var bytes = File.ReadAllBytes(At(name));
            Assert.Equal(2, Short(bytes, 3255));
            Assert.All(bytes[3600..].Chunk(240 + (4 * Short(bytes, 3221))), header =>
            {
                double Scaled(int first, int scalar) =>
                    Whole(header, first) / (double)Math.Max(1, -Short(header, scalar));
                var distance = 25 * (900 - Whole(header, 21));
                Assert.Equal(700_000 + (0.6 * distance), Scaled(181, 71), 0.02);
                Assert.Equal(200_000 + (0.8 * distance), Scaled(185, 71), 0.02);
                Assert.Equal(500, Scaled(53, 69), 0.01);
            });
        });
    }

    [Theory]
    [InlineData("stack ~line.sgy --velocity 2000 --out ~a.su", "lengths are in metres")]
    [InlineData("migrate depth ~line.sgy --velocity 2000 --z 0:300:10 --out ~a.sgy", "no round number of feet")]
    [InlineData("migrate depth ~line.sgy --velocity 2000 --z 0:300:50 --out ~a.sgy", "read as negative")]
    [InlineData("migrate depth ~line.sgy --velocity 2000 --z 0:300:100 --out ~a.sgy", "revision 2")]
    [InlineData("migrate time ~line.sgy --velocity 2000 --x 0:100:2 --out ~a.sgy", "some share one")]
    [InlineData("migrate time ~line.sgy --velocity 2000 --t 0.0125:0.2:0.004 --out ~a.su", "exact only in f1")]
    [InlineData("sort ~line.sgy --by cmp --out ~a.rsf", "no geometry")]
    public void WhatAFormatCannotKeepIsSaid(string command, string warning)
    {
        Store("line.sgy", Line.Build());
        Assert.Contains(warning, Run(command).Error);
    }

    [Theory]
    [InlineData("a.sgy", 100, 1200)]
    [InlineData("a.sgy", 0.0125, 40000)]
    [InlineData("a.su", 100, 1234.5)]
    public void ADepthAxisIsInTheHeadersThemselves(string name, double step, double first)
    {
        var depths = Axis.Depth(first, step, 4);
        GridFile.Write(At(name), Grid.Tabulate(Quantity.Amplitude, depths, Axis.Distance(0, 25, 3), (_, x) => x));
        Assert.Equal(depths, FileSummary.Read(At(name)).Axes[0]);
    }

    [Fact]
    public void TheFirstReleasesCoarseDepthsInThousandthsKeepTheirAxis()
    {
        var file = new SegyBuilder
        {
            Text = [.. "C 1 WRITTEN BY SEISMIC. LENGTHS IN METRES.".PadRight(3200).Select(c => (byte)c)],
            Binary = [new(3501, 1, 2), new(3217, 2, 0), new(3273, 8, BitConverter.DoubleToInt64Bits(62.5))],
            Words = _ => [new(29, 2, 25), new(117, 2, 62)],
        };
        Assert.Equal(Axis.Depth(0, 0.0625, 50), FileSummary.Read(Store("old.sgy", file.Build())).Axes[0]);
    }

    [Theory]
    [InlineData("sort ~line.sgy --by cmp --out ~a.sgy", 2, 3)]
    [InlineData("sort ~line.sgy --by co --out ~a.sgy", 7, 12)]
    [InlineData("stack ~line.sgy --velocity 2000 --out ~a.sgy", 4, 1)]
    [InlineData("convert ~line.su ~a.sgy", 5, 12)]
    public void TheSortingIsTold(string command, int code, int ensemble)
    {
        FileConverter.Convert(Store("line.sgy", Line.Build()), At("line.su"));
        Run(command);
        var bytes = File.ReadAllBytes(At("a.sgy"));
        Assert.Equal((code, ensemble), (Short(bytes, 3229), Short(bytes, 3213)));
    }

    [Fact]
    public void AGapInAStackStaysEmpty()
    {
        Store(
            "stack.sgy",
            new SegyBuilder
            {
                Geometry = trace => [new(181, 4, 25 * (trace < 6 ? trace : trace + 5))],
                Sample = (_, i) => i - 10,
            }.Build()
        );
        Assert.Contains("5 in wider gaps", Run("convert ~stack.sgy ~stack.rsf").Error);
        Assert.Equal([-10, 0, 0, -10], new[] { 5, 6, 10, 11 }.Select(column => Read("stack.rsf")[0, column]));
    }

    [Fact]
    public void AVelocityIsWrittenAsATableThatGivesItBack()
    {
        using var line = Survey.Open(Store("line.sgy", Line.Build()));
        var grid = Grid.Tabulate(Quantity.Velocity, Axis.Time(0, 0.1, 4), line.Geometry.Bins, (t, x) =>
            1500 + (1000 * t) + x
        );
        using var output = new OutputFiles { Frame = line.Frame };
        output.WriteVelocity(At("v.csv"), grid, VelocityKind.Rms);
        output.Commit();
        Assert.Equal("x,time,vrms,cdp,easting_ft,northing_ft,datum_elevation", File.ReadLines(At("v.csv")).First());
        Assert.All([line, null], survey =>
            Assert.Equal(1800, VelocityFile.ReadRms(At("v.csv"), survey).At(0.2, 100), 0.01)
        );
    }

    [Fact]
    public void ATableKeepsACrookedLinesPath()
    {
        using var line = Survey.Open(
            Store(
                "road.sgy",
                new SegyBuilder
                {
                    Traces = 60,
                    Geometry = trace =>
                        [
                            new(181, 4, 9000 + (25 * trace)),
                            new(185, 4, (long)((10 * trace) + (90 * Math.Sin(trace / 9.0)))),
                        ],
                }.Build()
            )
        );
        PickFile.Write(
            At("picks.csv"),
            Enumerable.Range(0, 60).Select(k => new NipPick(25 * k, 0.5, 0, 1e-6, 0, 0, 0, 1)),
            line.Frame
        );
        var (expected, found) = (line.Frame.ToMap(700), GridFile.ReadFrame(At("picks.csv")).Line!.ToMap(700));
        Assert.InRange(double.Hypot(found.X - expected.X, found.Y - expected.Y), 0, 0.01);
    }

    private static Word[] OnMap(int first, int distance) =>
        [new(first, 4, 700_000 + (distance * 3 / 5)), new(first + 4, 4, 200_000 + (distance * 4 / 5))];

    private static int Short(byte[] bytes, int first) => BinaryPrimitives.ReadInt16BigEndian(bytes.AsSpan(first - 1));

    private static int Whole(byte[] bytes, int first) => BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(first - 1));
}
