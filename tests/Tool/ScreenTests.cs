using Seismic.Cli.Terminal;

namespace Seismic.Tests;

public sealed class ScreenTests
{
    [Theory]
    [InlineData(4)]
    [InlineData(20)]
    [InlineData(40)]
    [InlineData(200)]
    public void TheBarFitsThePane(int columns)
    {
        using var error = new StringWriter();
        var screen = new Screen(TextWriter.Null, error, isTerminal: true) { Columns = () => columns };
        screen.Report(new("A stage with a rather long name", 0.5));
        screen.Report(new("Migrating", 1));
        screen.EndProgress();
        Assert.InRange(error.ToString().Split('\r').Max(line => line.Length), 3, columns - 1);
    }

    [Fact]
    public void ALogThatCannotBeWrittenStopsNothing()
    {
        using var output = new StringWriter();
        using var full = new FullDisk();
        var screen = new Screen(output, full, isTerminal: false);
        screen.Report(new("Migrating", 0));
        screen.Warn("odd");
        screen.Print("result");
        Assert.Equal("result", output.ToString().Trim());
    }

    private sealed class FullDisk : StringWriter
    {
        public override void Write(string? value) => throw new IOException("No space left on device");
    }
}
