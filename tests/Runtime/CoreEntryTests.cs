using Microsoft.FSharp.Collections;
using Seismic.Core.Migration;

namespace Seismic.Tests;

/// <summary>The core's own ways into the migrations give what the C# API gives with its defaults.</summary>
public sealed class CoreEntryTests : Sandbox
{
    private static readonly RmsVelocity Rms = RmsVelocity.Constant(2000);

    [Fact]
    public void OneWayAndTauP()
    {
        using var line = Survey.Open(Store("line.sgy", SegyBuilder.FlatLine().Build()));
        var (z, model, datum) = (Axis.Depth(0, 20, 40), DepthVelocity.Constant(2000), new Datum([0], [0.3]));
        var layers = ListModule.OfArray([Tuple.Create(Rms, datum)]);
        var settings = OneWay.settings(WaveMethod.FiniteDifference, null, z, line.Geometry, line.Traces);
        Same(
            WaveMigration.Run(line, model, new() { Z = z }).Image,
            OneWay.migrate(Job.Default, settings, false, model, line.Geometry, line.Traces)
        );
        Same(TauP.Transform(line), TauPImaging.transform(Job.Default, null, line.Geometry, line.Traces));
        Same(TauP.Redatum(line, [Rms], [datum]), TauPImaging.redatum(Job.Default, layers, line.Geometry, line.Traces));
        Same(
            TauP.Migrate(line, [Rms, Rms], [datum], new() { Vertical = z }).Image,
            TauPImaging.migrate(Job.Default, z, line.Geometry.Bins, layers, Rms, line.Geometry, line.Traces)
        );
    }

    [Fact]
    public void AVolume()
    {
        using var stack = Survey3D.Open(Checkout.At("tests/Stored/volume.sgy"));
        var velocity = RmsVelocity3D.Constant(2000);
        Same(
            Migration.Time(stack, velocity).Image,
            KirchhoffVolume.time(
                Job.Default,
                stack.Time,
                stack.Bins.Y,
                stack.Bins.X,
                velocity,
                stack.Positions,
                stack.Traces
            )
        );
    }

    private static void Same(Grid expected, Grid found)
    {
        Assert.True(expected.Values.ContainsAnyExcept(0));
        Assert.Equal(expected.Values.ToArray(), found.Values.ToArray());
    }
}
