using System.IO.Compression;

namespace Seismic.Tests;

public sealed class StreamTests : Sandbox
{
    private static readonly Grid Ramp = Grid.Tabulate(
        Quantity.Velocity,
        Axis.Depth(0, 10, 4),
        Axis.Distance(0, 25, 3),
        (z, x) => 2000 + z + x
    );

    [Theory]
    [InlineData(FileFormat.Segy)]
    [InlineData(FileFormat.Su)]
    [InlineData(FileFormat.Rsf)]
    public async Task AGridComesBack(FileFormat format)
    {
        using var stream = new MemoryStream();
        await Streams.WriteGridAsync(stream, Ramp, format);
        stream.Position = 0;
        Assert.Equal(Ramp.Values.ToArray(), (await Streams.ReadGridAsync(stream)).Values.ToArray());
    }

    [Fact]
    public async Task ASurveyPassesThroughStreamsThatCannotSeek()
    {
        using var line = Survey.Open(Store("line.sgy", new SegyBuilder().Build()));
        using var packed = new MemoryStream();
        await using (var packing = new GZipStream(packed, CompressionMode.Compress, leaveOpen: true))
        {
            await Streams.WriteSurveyAsync(packing, line, FileFormat.Segy);
        }

        packed.Position = 0;
        await using var unpacking = new GZipStream(packed, CompressionMode.Decompress);
        using var back = await Streams.OpenSurveyAsync(unpacking);
        Assert.Equal(
            line.Traces.Read([0, 11]).ToGrid().Values.ToArray(),
            back.Traces.Read([0, 11]).ToGrid().Values.ToArray()
        );
    }

    [Fact]
    public async Task AnErrorNamesNoTemporaryFile()
    {
        using var stream = new MemoryStream(new SegyBuilder().Build()[..3700]);
        var error = await Assert.ThrowsAsync<SeismicFileException>(() => Streams.OpenSurveyAsync(stream));
        Assert.StartsWith("stream: ", error.Message);
        Assert.DoesNotContain(Path.GetTempPath(), error.Message);
    }

    [Fact]
    public async Task AStreamCannotNameAFile()
    {
        var header = $"n1=2 n2=1 data_format=native_float in={Store("private", new byte[8])}\n";
        await using var stream = File.OpenRead(Store("header.rsf", header));
        Assert.Contains(
            "another file",
            (await Assert.ThrowsAsync<SeismicFileException>(() => Streams.ReadGridAsync(stream))).Message
        );
    }

    [Fact]
    public void AGridIsNotWrittenUnderThePicturesName()
    {
        Assert.Contains("Picture", Assert.ThrowsAny<Exception>(() => GridFile.Write(At("x.png"), Ramp)).Message);
        Assert.Empty(Files);
    }
}
