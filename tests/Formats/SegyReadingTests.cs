using System.Text;

namespace Seismic.Tests;

public sealed class SegyReadingTests : Sandbox
{
    private static readonly SegyBuilder Clean = new();

    private static readonly Word[] Revision2 = [new(3297, 4, 0x01020304), new(3501, 1, 2)];

    /// <summary>Forms of the clean file, each with words from the one warning that it must get, if any.</summary>
    private static readonly Dictionary<string, (SegyBuilder File, string? Warning)> Forms = new()
    {
        ["SU, big-endian"] = (Clean with { Su = true }, null),
        ["SU, little-endian"] = (Clean with { Su = true, Little = true }, null),
        ["SU with its own floats"] = (
            Clean with
            {
                Su = true,
                Words = trace => [new(181, 4, 7864320 + trace), new(215, 2, 100)],
            },
            null
        ),
        ["counted extended text"] = (
            Clean with
            {
                Binary = [new(3505, 2, 2)],
                ExtendedText = Text(string.Empty, 2),
            },
            null
        ),
        ["extended text ended by a stanza"] = (
            Clean with
            {
                Binary = [new(3505, 2, -1)],
                ExtendedText = [.. Text("NOTES", 1), .. Text("((SEG: EndText))", 1)],
            },
            null
        ),
        ["counted trailers"] = (Clean with { Binary = [new(3529, 4, 2)], Trailer = Text("END", 2) }, null),
        ["uncounted trailers"] = (
            Clean with
            {
                Binary = [.. Revision2, new(3513, 8, 12), new(3529, 4, -1)],
                Trailer = Text("END", 11),
            },
            null
        ),
        ["ASCII text"] = (Clean with { Text = Text("C 1 A TEST LINE", 1) }, null),
        ["empty text"] = (Clean with { Text = new byte[3200] }, null),
        ["extensions counted in 2 bytes"] = (Clean with { Extensions = 1, Binary = [new(3507, 2, 1)] }, null),
        ["extensions counted in 4 bytes"] = (Clean with { Extensions = 2, Binary = [new(3507, 4, 2)] }, null),
        ["junk in unassigned bytes"] = (
            Clean with
            {
                Binary =
                [
                    new(3269, 4, 77),
                    new(3501, 2, 0x4040),
                    new(3505, 2, 0x4040),
                    new(3507, 2, 3),
                    new(3529, 4, 1),
                ],
            },
            null
        ),
        ["no sample count in the binary header"] = (Clean with { Binary = [new(3221, 2, 0)] }, null),
        ["no sample count in the traces"] = (Clean with { Words = _ => [new(115, 2, 0)] }, null),
        ["stale count in the binary header"] = (
            Clean with
            {
                Binary = [new(3221, 2, 1500)],
            },
            "binary header says 1500"
        ),
        ["stale count in the traces"] = (Clean with { Words = _ => [new(115, 2, 1500)] }, "trace headers say 1500"),
        ["interval in the traces only"] = (Clean with { Binary = [new(3217, 2, 0)] }, null),
        ["interval in the binary header only"] = (Clean with { Words = _ => [new(117, 2, 0)] }, null),
        ["intervals that disagree"] = (Clean with { Words = _ => [new(117, 2, 2000)] }, "disagrees"),
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void EveryFormGivesTheCleanSurvey(string form)
    {
        using var survey = Open(Forms[form].File);
        Assert.Equal(Axis.Time(0, 0.004, 50), survey.Time);
        Assert.Equal(12, survey.Positions.Length);
        Assert.Equal(TracePosition.Between(100, 200), survey.Positions[11]);
        Assert.Equal(
            Enumerable.Range(77, 50).Select(value => (float)(value % 100)),
            survey.Read(11).Trace(0).ToArray()
        );
        Assert.Equal(Forms[form].Warning is null ? 0 : 1, survey.Warnings.Count);
        Assert.All(survey.Warnings, warning => Assert.Contains(Forms[form].Warning!, warning));
    }

    [Theory]
    [InlineData(1, -118.625)]
    [InlineData(2, -2e9)]
    [InlineData(3, -32768)]
    [InlineData(5, -1.5)]
    [InlineData(6, -1.5)]
    [InlineData(7, -8388608)]
    [InlineData(8, -128)]
    [InlineData(9, -1e18)]
    [InlineData(10, 4e9)]
    [InlineData(11, 65535)]
    [InlineData(12, 9e18)]
    [InlineData(15, 16777215)]
    [InlineData(16, 255)]
    public void EverySampleFormatIsDecodedInBothOrders(int format, double extreme)
    {
        foreach (var little in new[] { false, true })
        {
            var file = Clean with { Format = format, Little = little, Sample = (_, i) => i % 7 == 0 ? extreme : i };
            using var survey = Open(file);
            Assert.Equal(
                Enumerable.Range(0, 50).Select(i => (float)file.Sample(0, i)),
                survey.Read(3).Trace(0).ToArray()
            );
        }
    }

    [Fact]
    public void IbmFloatsKeepTheirWholeRange()
    {
        using var survey = Open(Clean with { Format = 1, Sample = (_, i) => Math.Pow(2, (5 * i) - 124) });
        Assert.Equal(
            Enumerable.Range(0, 50).Select(i => MathF.ScaleB(1, (5 * i) - 124)),
            survey.Read(0).Trace(0).ToArray()
        );
    }

    [Fact]
    public void IeeeLabelledAsIbmIsDetected()
    {
        using var survey = Open(
            Clean with
            {
                Binary = [new(3225, 2, 1)],
                Sample = (trace, i) => 40 * Math.Sin(i + (0.37 * trace)),
            }
        );
        Assert.Equal((float)(40 * Math.Sin(1)), survey.Read(0).Trace(0)[1]);
        Assert.Contains("IEEE", Assert.Single(survey.Warnings));
    }

    [Fact]
    public void CountsAndIntervalsAreUnsigned()
    {
        using var survey = Open(
            Clean with
            {
                Traces = 4,
                Samples = 40000,
                Format = 8,
                Binary = [new(3217, 2, 50000)],
                Words = _ => [new(117, 2, 50000)],
            }
        );
        Assert.Equal(Axis.Time(0, 0.05, 40000), survey.Time);
    }

    [Fact]
    public void AnSuCountThatReadsAlikeInBothOrdersIsSettledByTheSamples()
    {
        using var survey = Open(Clean with { Su = true, Samples = 257, Sample = (_, i) => Math.Sin(i) });
        Assert.Equal(Axis.Time(0, 0.004, 257), survey.Time);
    }

    [Fact]
    public void TracesOfVaryingLengthArePadded()
    {
        using var survey = Open(Clean with { Length = trace => 40 + trace, Sample = (_, _) => 1 });
        Assert.Equal([.. Enumerable.Repeat(1f, 40), .. new float[11]], survey.Read(0).Trace(0).ToArray());
    }

    [Fact]
    public void DelaysSetTheTimeAxis()
    {
        using var scaled = Open(Clean with { Words = _ => [new(109, 2, -1005), new(215, 2, -10)] });
        Assert.Equal(-0.1005, scaled.Time.First, 9);
        using var mixed = Open(Clean with { Words = trace => [new(109, 2, trace == 1 ? 8 : 0)] }, "mixed");
        Assert.Equal([0f, 0f, 7f, 8f], mixed.Read(1).Trace(0)[..4].ToArray());
    }

    [Fact]
    public void AMissingIntervalIsNeverMadeUp()
    {
        var path = Store(
            "line.sgy",
            (Clean with { Binary = [new(3217, 2, 0)], Words = _ => [new(117, 2, 0)] }).Build()
        );
        Assert.Contains("--interval", Assert.Throws<SeismicFileException>(() => Survey.Open(path)).Message);
        using var survey = Survey.Open(path, new() { Interval = 0.002 });
        Assert.Equal(0.002, survey.Time.Step);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AFileCutShortNamesTheTraceAndCanBeReadUpToIt(bool su)
    {
        var path = Store("cut", (Clean with { Su = su }).Build()[..^500]);
        Assert.Contains("trace 11 ", Assert.Throws<SeismicFileException>(() => Survey.Open(path)).Message);
        using var survey = Survey.Open(path, new() { AllowTruncated = true });
        Assert.Equal(10, survey.Positions.Length);
    }

    [Fact]
    public void ACutIsFoundBetweenCountedTracesAndAmongVaryingOnes()
    {
        var counted = Store("counted", (Clean with { Binary = [.. Revision2, new(3513, 8, 12)] }).Build()[..^880]);
        var varying = Store("varying", (Clean with { Length = trace => 40 + (30 * trace) }).Build()[..^2000]);
        Assert.All([counted, varying], path =>
            Assert.Contains("trace 11 ", Assert.Throws<SeismicFileException>(() => Survey.Open(path)).Message)
        );
    }

    [Fact]
    public void DepthIsToldByTheTraceCodeTheTextOrAFlag()
    {
        var coded = Store("coded", (Clean with { Words = trace => [new(29, 2, trace == 0 ? 2 : 25)] }).Build());
        var worded = Store("worded", (Clean with { Text = Text("C 1 DOMAIN: DEPTH", 1) }).Build());
        var flagged = GridFile.Read(Store("plain", Clean.Build()), new() { InDepth = true });
        Assert.All([GridFile.Read(coded), GridFile.Read(worded), flagged], grid =>
            Assert.Equal(Axis.Depth(0, 4, 50), grid.Vertical)
        );
        Assert.Contains("in depth", Assert.Throws<SeismicFileException>(() => Survey.Open(coded)).Message);
        FileConverter.Convert(coded, At("out.sgy"));
        Assert.Equal(1, FileSummary.Read(At("out.sgy")).DeadTraces);
    }

    [Fact]
    public void AFileAboveFourGigabytesIsReadToItsEnd()
    {
        // Only the headers and one sample are written, so on most file systems this takes no room.
        const int Samples = 1 << 20,
            Traces = 1030;
        const long Stride = 240 + (4L * Samples);
        var small = (
            Clean with
            {
                Traces = Traces,
                Samples = 0,
                Binary = [.. Revision2, new(3269, 4, Samples)],
            }
        ).Build();
        using (var file = File.OpenHandle(At("large"), FileMode.Create, FileAccess.Write))
        {
            RandomAccess.Write(file, small.AsSpan(0, 3600), 0);
            for (var trace = 0; trace < Traces; trace++)
            {
                RandomAccess.Write(file, small.AsSpan(3600 + (240 * trace), 240), 3600 + (Stride * trace));
            }

            RandomAccess.Write(file, new byte[] { 0x42, 0x28, 0, 0 }, 3600 + (Stride * Traces) - 4);
        }

        using var survey = Survey.Open(At("large"));
        Assert.True(new FileInfo(At("large")).Length > 1L << 32);
        Assert.Equal(
            (TracePosition.Between(12850, 12900), 42),
            (survey.Positions[Traces - 1], survey.Read(Traces - 1).Trace(0)[^1])
        );
    }

    [Fact]
    public void TextFromAFileCannotSteerTheTerminal()
    {
        Store("line.sgy", (Clean with { Text = Text("C 1 \u001b[2J WIPED \u0007", 1) }).Build());
        Assert.Contains("C 1 ?[2J WIPED ?", Run("info ~line.sgy").Output);
    }

    [Fact]
    public void DeadTracesAndNansAreLeftOutButCounted()
    {
        var file = Clean with
        {
            Words = trace =>
                [
                    new(
                        29,
                        2,
                        trace switch
                        {
                            0 => 2,
                            5 => 4,
                            _ => 1,
                        }
                    ),
                ],
            Sample = (trace, i) => (trace, i) == (1, 3) ? double.NaN : 2,
        };
        using var survey = Open(file);
        Assert.Equal([2f, 0f, 2f], survey.Read(0).Trace(0)[2..5].ToArray());
        Assert.Collection(
            survey.Warnings,
            warning => Assert.Contains("2 dead", warning),
            warning => Assert.Contains("1 samples", warning)
        );
        var summary = FileSummary.Read(At("line"));
        Assert.Equal((12, 2, 1L, 1198.0), (summary.Traces, summary.DeadTraces, summary.NonFinite, summary.Sum));
    }

    [Fact]
    public void DamagedFilesGiveDataOrOurOneException()
    {
        var random = new Random(1);
        var read = 0;
        for (var trial = 0; trial < 600; trial++)
        {
            var bytes = (Clean with { Su = trial % 3 == 0, Format = trial % 3 == 1 ? 1 : 5 }).Build();
            for (var change = 0; change < 1 + (trial % 12); change++)
            {
                bytes[(trial % 3 == 0 ? 0 : 3200) + random.Next(700)] = (byte)random.Next(256);
            }

            var path = Store("damaged", trial % 5 == 0 ? bytes[..random.Next(bytes.Length)] : bytes);
            var failure = Record.Exception(() =>
            {
                FileSummary.Read(path);
                using var survey = Survey.Open(path);
                read += survey.Read(0).Count;
            });
            Assert.True(failure is null or SeismicFileException, $"Trial {trial}: {failure}");
        }

        Assert.InRange(read, 200, 590);
    }

    private static byte[] Text(string start, int blocks) => Encoding.ASCII.GetBytes(start.PadRight(3200 * blocks));

    private Survey Open(SegyBuilder file, string name = "line") => Survey.Open(Store(name, file.Build()));
}
