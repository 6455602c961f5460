namespace Seismic.Tests;

public sealed class GeometryTests : Sandbox
{
    private static readonly Dictionary<string, SegyBuilder> Forms = new()
    {
        ["scalar 0"] = With((s, r) => SegyBuilder.Between(s, r)),
        ["positive scalar"] = With((s, r) => [new(71, 2, 5), new(73, 4, s / 5), new(81, 4, r / 5)]),
        ["negative scalar"] = With((s, r) => [new(71, 2, -100), new(73, 4, 100 * s), new(81, 4, 100 * r)]),
        ["feet"] = With(
            (s, r) => [new(71, 2, -100), new(73, 4, (long)(s / 0.003048)), new(81, 4, (long)(r / 0.003048))]
        ) with
        {
            Binary = [new(3255, 2, 2)],
        },
        ["map coordinates"] = With((s, r) => [new(71, 2, -100), .. OnMap(73, s), .. OnMap(81, r)]),
        ["seconds of arc"] = With((s, r) => [new(71, 2, -1000), new(89, 2, 2), .. OnGlobe(73, s), .. OnGlobe(81, r)]),
        ["metres called degrees"] = With((s, r) => [new(89, 2, 3), .. SegyBuilder.Between(s, r)]),
        ["negative coordinates"] = With(
            (s, r) =>
                [
                    new(73, 4, (s * 4 / 5) - 5000),
                    new(77, 4, -7000 - (s * 3 / 5)),
                    new(81, 4, (r * 4 / 5) - 5000),
                    new(85, 4, -7000 - (r * 3 / 5)),
                ]
        ),
        ["midpoint and offset"] = With((s, r) => [new(37, 4, r - s), new(71, 2, -10), new(181, 4, 5 * (s + r))]),
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void EveryFormGivesTheSamePositions(string form)
    {
        using var survey = Survey.Open(Store("line.sgy", Forms[form].Build()));
        foreach (var (trace, position) in survey.Positions.Index())
        {
            Assert.Equal(50 * (trace / 4), position.SourceX, 0.05);
            Assert.Equal(25 * (1 + (trace % 4)), position.Offset, 0.05);
        }

        Assert.Equal(12.5, survey.Geometry.Bins.Step, 0.01);
        Assert.Equal(12, survey.Geometry.Bins.Count);
    }

    [Theory]
    [MemberData(nameof(FormNames))]
    public void EveryFormKeepsItsPositionsAsSu(string form)
    {
        FileConverter.Convert(Store("line.sgy", Forms[form].Build()), At("line.su"));
        using var survey = Survey.Open(At("line.su"));
        Assert.Equal(100, survey.Positions[11].SourceX - survey.Positions[0].SourceX, 0.05);
        Assert.Equal(100, survey.Positions[11].Offset, 0.05);
    }

    [Fact]
    public void GeometryInOtherBytesIsNamedByAFlagAndWrittenWhereItBelongs()
    {
        Store(
            "line.sgy",
            With(
                    (s, r) =>
                        [
                            new(71, 2, -10),
                            new(201, 4, BitConverter.SingleToInt32Bits(s + 0.5f)),
                            new(233, 2, (10 * r) + 5),
                        ]
                )
                .Build()
        );
        Assert.Contains("--header", Attempt("sort ~line.sgy --by cs --out ~sorted.sgy").Error);
        Assert.Contains("byte 239", Attempt("sort ~line.sgy --by cs --out ~sorted.sgy --header sx=239").Error);
        Run("sort ~line.sgy --by cs --out ~sorted.sgy --header sx=201:f4,gx=233:i2");
        using var survey = Survey.Open(At("sorted.sgy"));
        Assert.Equal(TracePosition.Between(100.5, 200.5), survey.Positions[11]);
    }

    [Fact]
    public void TheFirstExtensionOverridesTheStandardCoordinates()
    {
        const long Name = 0x5345473030303031;
        var file = With(
            (s, r) =>
                [
                    new(73, 4, 7),
                    new(81, 4, 9),
                    new(240 + 97, 8, BitConverter.DoubleToInt64Bits(s + 0.125)),
                    new(240 + 113, 8, BitConverter.DoubleToInt64Bits(r + 0.125)),
                    new(240 + 233, 8, Name),
                ]
        );
        FileConverter.Convert(
            Store("line.sgy", (file with { Extensions = 1, Binary = [new(3507, 4, 1)] }).Build()),
            At("plain.sgy")
        );
        foreach (var name in new[] { "line.sgy", "plain.sgy" })
        {
            using var survey = Survey.Open(At(name));
            Assert.Equal(TracePosition.Between(100.125, 200.125), survey.Positions[11]);
        }
    }

    [Fact]
    public void TracesThatWereGivenNoCoordinatesAreLeftOutOfAMappedLine()
    {
        var mapped = Forms["map coordinates"];
        using var survey = Survey.Open(
            Store(
                "line.sgy",
                (mapped with { Geometry = trace => trace is 2 or 7 ? [] : mapped.Geometry(trace) }).Build()
            )
        );
        Assert.Equal((10, 12), (survey.Positions.Length, survey.Geometry.Bins.Count));
        Assert.Contains("2 traces have no coordinates", Assert.Single(survey.Warnings));
    }

    [Fact]
    public void AWrongScalarShowsAgainstTheOffsets()
    {
        using var survey = Survey.Open(
            Store("line.sgy", With((s, r) => [new(37, 4, r - s), new(73, 4, 10 * s), new(81, 4, 10 * r)]).Build())
        );
        Assert.Contains("10 times", Assert.Single(survey.Warnings));
    }

    [Fact]
    public void AStackThatKeptTheStationsOfItsFirstTracesIsStillAStack()
    {
        var file = new SegyBuilder
        {
            Geometry = trace =>
                [
                    new(21, 4, trace + 1),
                    new(33, 2, 6),
                    new(73, 4, 50 * (trace / 2)),
                    new(81, 4, (50 * trace) - (50 * (trace / 2)) + 100),
                ],
        };
        using var survey = Survey.Open(Store("stack.sgy", file.Build()));
        Assert.Equal((true, Axis.Distance(50, 25, 12)), (survey.Geometry.IsStacked, survey.Geometry.Bins));
    }

    [Fact]
    public void OutputsOfACrookedLineLieOnItsPath()
    {
        static double North(double east) => 5000 + (300 * Math.Sin((east - 1000) / 400));
        Store(
            "line.sgy",
            new SegyBuilder
            {
                Traces = 100,
                Geometry = trace =>
                    [new(181, 4, 1000 + (25 * trace)), new(185, 4, (long)Math.Round(North(1000 + (25 * trace))))],
            }.Build()
        );
        Run("stack ~line.sgy --velocity 2000 --out ~stack.rsf");
        Run("convert ~stack.rsf ~stack.sgy");
        foreach (var trace in File.ReadAllBytes(At("stack.sgy"))[3600..].Chunk(440))
        {
            double Metres(int first) =>
                System.Buffers.Binary.BinaryPrimitives.ReadInt32BigEndian(trace.AsSpan(first - 1)) / 1000.0;
            Assert.Equal(North(Metres(181)), Metres(185), 2.0);
        }
    }

    [Fact]
    public void OrderFilesGapsAndRepeatedShotsGiveTheSameImage()
    {
        var line = SegyBuilder.FlatLine();
        var (bytes, traces) = (line.Build(), Enumerable.Range(0, line.Traces).ToArray());
        var records = bytes[3600..].Chunk(240 + (4 * line.Samples)).ToArray();
        void Part(string name, IEnumerable<int> chosen) =>
            Store(name, [.. bytes[..3600], .. chosen.SelectMany(trace => records[trace])]);
        float[] Image(string files)
        {
            Run($"migrate time {files} --velocity 2000 --x 400:900:50 --out ~image.rsf");
            return Read("image.rsf").Values.ToArray();
        }

        Part("whole.sgy", traces);
        Part("gap.sgy", traces.Where(trace => trace / 24 != 9));
        Part("again.sgy", traces[(12 * 24)..(13 * 24)]);
        new Random(3).Shuffle(traces);
        Part("a.sgy", traces[..200]);
        Part("b.sgy", traces[200..]);
        var clean = Image("~whole.sgy");
        double Likeness(float[] other) =>
            clean.Zip(other, (a, b) => (double)a * b).Sum()
            / Math.Sqrt(clean.Sum(a => (double)a * a) * other.Sum(b => (double)b * b));
        Assert.InRange(Likeness(Image("~b.sgy ~a.sgy")), 1 - 1e-9, 1 + 1e-9);
        Assert.InRange(Likeness(Image("~gap.sgy")), 0.99, 1);
        Assert.InRange(Likeness(Image("~whole.sgy ~again.sgy")), 0.99, 1 + 1e-9);
        Assert.Contains("input", Attempt("sort ~a.sgy ~b.sgy --by cs --out ~b.sgy").Error);
        Assert.Contains("'--wrong'", Attempt("sort ~a.sgy --wrong --by cs --out ~c.sgy").Error);
    }

    [Fact]
    public void FilesOfOneLineMayDifferInDelayButNotInInterval()
    {
        var (first, late) = (
            Store("a.sgy", new SegyBuilder().Build()),
            Store("b.sgy", new SegyBuilder { Little = true, Words = _ => [new(109, 2, 8)] }.Build())
        );
        using var survey = Survey.Open([first, late]);
        Assert.Equal(Axis.Time(0, 0.004, 52), survey.Time);
        Assert.Equal([0f, 0f, 7f, 8f], survey.Read(13).Trace(0)[..4].ToArray());
        var fine = Store("c.sgy", new SegyBuilder { Binary = [new(3217, 2, 2000)] }.Build());
        Assert.Contains(
            "sample interval",
            Assert.Throws<SeismicFileException>(() => Survey.Open([first, fine])).Message
        );
        Assert.Contains("twice", Assert.Throws<SeismicFileException>(() => Survey.Open([first, first])).Message);
    }

    [Fact]
    public void CdpNumbersNeedTheirSpacing()
    {
        var path = Store("line.sgy", With((s, r) => [new(37, 4, r - s), new(21, 4, (s + r) / 25)]).Build());
        Assert.Contains("--cmp-spacing", Assert.Throws<SeismicFileException>(() => Survey.Open(path)).Message);
        using var survey = Survey.Open(path, new() { CmpSpacing = 12.5 });
        Assert.Equal(TracePosition.Between(100, 200), survey.Positions[11]);
    }

    [Fact]
    public void ACrookedLineKeepsItsTrueOffsets()
    {
        static long North(long x) => Math.Abs(x - 100) / 2;
        using var survey = Survey.Open(
            Store(
                "line.sgy",
                With((s, r) => [new(73, 4, s), new(77, 4, North(s)), new(81, 4, r), new(85, 4, North(r))]).Build()
            )
        );
        Assert.Equal(double.Hypot(100, 50), survey.Positions[3].Offset, 1e-9);
        Assert.Contains("crooked", Assert.Single(survey.Warnings));
    }

    /// <summary>Stations 25 m apart on a third of a circle, whose ends a straight line would foreshorten by half.</summary>
    [Fact]
    public void AlongItsCurveACrookedLineHasItsTrueLengthAndItsResultsLieOnIt()
    {
        const double Radius = 2400;
        static MapPoint Station(double k) =>
            new(9000 + (Radius * Math.Sin((25 * k / Radius) - 1)), 9000 + (Radius * Math.Cos((25 * k / Radius) - 1)));
        static Word[] On(int first, int k) =>
            [new(first, 4, (long)Math.Round(Station(k).X)), new(first + 4, 4, (long)Math.Round(Station(k).Y))];
        var shots = new SegyBuilder
        {
            Traces = 184 * 8,
            Geometry = trace => [.. On(73, trace / 8), .. On(81, (trace / 8) + 1 + (trace % 8))],
        };
        using var line = Survey.Open(Store("arc.sgy", shots.Build()), new() { AlongCurve = true });
        Assert.All(line.Positions.Where((_, trace) => trace % 8 == 7 && trace / 8 is > 5 and < 178), position =>
            Assert.InRange((position.ReceiverX - position.SourceX) / position.Offset, 0.97, 1.03)
        );

        // The midpoints of a long spread lie well inside the bend, and their path is not the stations'.
        var wide = new SegyBuilder
        {
            Traces = 36 * 48,
            Geometry = trace => [.. On(73, 4 * (trace / 48)), .. On(81, (4 * (trace / 48)) + 1 + (trace % 48))],
        };
        using var spread = Survey.Open(Store("wide.sgy", wide.Build()), new() { AlongCurve = true });
        Assert.Equal(25, spread.Geometry.ReceiverSpacing, 0.25);

        Run("stack ~arc.sgy --along-curve --velocity 2000 --out ~stack.rsf");
        var places = line.Positions.Select(position => position.SourceX).Distinct();
        PickFile.Write(At("picks.csv"), places.Select(x => new NipPick(x, 0.5, 0, 1e-6, 0, 0, 0, 1)), line.Frame);
        Assert.All(["stack.rsf", "picks.csv"], name =>
        {
            var found = GridFile.ReadFrame(At(name)).Line!.ToMap(line.Positions[8 * 20].SourceX);
            Assert.InRange(double.Hypot(found.X - Station(20).X, found.Y - Station(20).Y), 0, 3);
        });
    }

    [Fact]
    public void MidpointsScatteredByBendsAreALineAndThoseOfACrossSpreadAreNot()
    {
        static Word[] OnRoad(int first, int station) =>
            [new(first, 4, 25 * station), new(first + 4, 4, (long)(400 * Math.Sin(station / 9.0)))];
        using var road = Survey.Open(
            Store(
                "road.sgy",
                new SegyBuilder
                {
                    Traces = 1600,
                    Samples = 2,
                    Geometry = trace => [.. OnRoad(73, 4 * (trace / 80)), .. OnRoad(81, trace % 80)],
                }.Build()
            )
        );
        Assert.Contains("crooked", Assert.Single(road.Warnings));
        var cross = new SegyBuilder
        {
            Traces = 400,
            Samples = 2,
            Geometry = trace =>
                [
                    new(73, 4, 1500),
                    new(77, 4, 1000 + (50 * (trace / 20))),
                    new(81, 4, 1000 + (50 * (trace % 20))),
                    new(85, 4, 1500),
                ],
        };
        using var spread = Survey3D.Open(Store("cross.sgy", cross.Build()));
        Assert.Equal((Axis.Distance(1250, 25, 20), 1), (spread.Bins.Y, spread.Bins.LargestFold));
    }

    [Fact]
    public void AVolumeIsRefusedAsSuch()
    {
        var file = new SegyBuilder
        {
            Traces = 100,
            Geometry = trace => [new(181, 4, 25 * (trace % 10)), new(185, 4, 25 * (trace / 10))],
        };
        Assert.Contains(
            "3-D",
            Assert.Throws<SeismicFileException>(() => Survey.Open(Store("cube.sgy", file.Build()))).Message
        );
    }

    [Fact]
    public void SegyOutputGetsItsMapCoordinatesBack()
    {
        Store("line.sgy", Forms["map coordinates"].Build());
        Run("stack ~line.sgy --velocity 2000 --out ~stack.sgy");
        using var stack = Survey.Open(At("stack.sgy"));
        var first = stack.Frame.ToMap(stack.Positions[0].Midpoint);
        Assert.Equal(451234 + (12.5 * Math.Cos(1.1)), first.X, 0.02);
        Assert.Equal(6789012 + (12.5 * Math.Sin(1.1)), first.Y, 0.02);
    }

    private static SegyBuilder With(Func<long, long, Word[]> words) =>
        new() { Geometry = trace => words(50 * (trace / 4), (50 * (trace / 4)) + (25 * (1 + (trace % 4)))) };

    private static Word[] OnMap(int first, long x) =>
        [
            new(first, 4, (long)Math.Round(100 * (451234 + (x * Math.Cos(1.1))))),
            new(first + 4, 4, (long)Math.Round(100 * (6789012 + (x * Math.Sin(1.1))))),
        ];

    /// <summary>Along the 60th parallel, where a second of longitude is 15.444 m.</summary>
    private static Word[] OnGlobe(int first, long x) =>
        [new(first, 4, (long)Math.Round(1000 * (36000 + (x / 15.500)))), new(first + 4, 4, 60 * 3600 * 1000)];
}
