using Seismic.Core.Conversion;

namespace Seismic.Tests;

/// <summary>
/// The model is v = 2000 + 0.2 x. Its image rays are circles about x = −10 km, and its Dix velocity is
/// v / cosh(0.1 t).
/// </summary>
public sealed class ConversionTests : Sandbox
{
    private static readonly Axis Z = Axis.Depth(0, 20, 76);
    private static readonly Axis T = Axis.Time(0, 0.01, 151);
    private static readonly Axis X = Axis.Distance(0, 100, 31);

    public ConversionTests()
    {
        GridFile.Write(At("v.rsf"), Grid.Tabulate(Quantity.Velocity, Z, X, (_, x) => 2000 + (0.2 * x)));
        GridFile.Write(At("dix.rsf"), Grid.Tabulate(Quantity.Velocity, T, X, Dix));
        GridFile.Write(At("cube.rsf"), Volume(Quantity.Velocity, Z, (_, y, _) => 2000 + (0.2 * y)));
    }

    [Fact]
    public void ToDepthWritesTheVelocityTheMapsTheImageAndThePicture()
    {
        GridFile.Write(
            At("image.rsf"),
            Grid.Tabulate(Quantity.Amplitude, T, Axis.Distance(0, 25, 121), (t, _) => Math.Cos(20 * t))
        );
        var outcome = Run(
            "to-depth ~dix.rsf --z 0:1200:10 --out ~out.rsf --maps ~maps --picture ~rays.png --image ~image.rsf"
                + " --image-out ~depth.rsf"
        );
        var time = 10 * Math.Asinh(1000 / 11_000.0);
        Assert.Equal(2200, Read("out.rsf").At(1000, 1000), 0.05);

        // Linear interpolation between rays 100 m apart is good to Δγ² t″/8 = 1.9e-5 s.
        Assert.Equal(time, Read("maps/time.rsf").At(1000, 1000), 2.5e-5);
        Assert.Equal(double.Hypot(11_000, 1000) - 10_000, Read("maps/surface-x.rsf").At(1000, 1000), 0.1);
        Assert.Equal((1, 0), (Read("maps/reached.rsf").At(1000, 1000), Read("maps/reached.rsf").At(1000, 3000)));
        Assert.Equal(Quantity.Spreading, Read("maps/spreading.rsf").Quantity);
        Assert.Equal(Math.Cos(20 * time), Read("depth.rsf").At(1000, 1000), 0.01);
        Assert.Contains("rays.png", Files);
        Assert.DoesNotContain("warning", outcome.Error);
    }

    [Fact]
    public void AnImageThatOutlastsItsVelocityIsNotCutInSilence()
    {
        var (time, x) = (Axis.Time(0, 0.004, 501), Axis.Distance(0, 25, 20));
        GridFile.Write(At("long.rsf"), Grid.Tabulate(Quantity.Amplitude, time, x, (t, _) => Math.Cos(20 * t)));
        Store("short.txt", "t vint\n0 2000\n1.0 2000\n");
        var outcome = Run("to-depth ~short.txt --z 0:2000:5 --out ~out.rsf --image ~long.rsf --image-out ~depth.rsf");
        Assert.Contains("The image is zero below them", outcome.Error);
    }

    [Theory]
    [InlineData("polynomial --degree 3", 2200)]
    [InlineData("regularised-polynomial", 2200)]
    [InlineData("lax-friedrichs --step 0.002", 2200)]
    [InlineData("published-lax-friedrichs --step 0.002", 2200)]
    [InlineData("least-squares", 2200)]
    [InlineData("iversen-tygel", 2200)]
    [InlineData("level-set --cutoff 2000", 2200)]
    [InlineData("vertical", 2190.9)]
    [InlineData("wavefront", 2191)]
    public void OnlyTheMethodsThatFollowRaysFindTheGradient(string method, double expected)
    {
        Run($"to-depth ~dix.rsf --method {method} --out ~out.rsf");
        Assert.Equal(expected, Read("out.rsf").At(1000, 1000), 0.5);
    }

    /// <summary>In v = v₀(1 + x²/2a²), the central ray has Q = cos(z/a): 0.88 at 1500 m, so f is 14% too fast.</summary>
    [Fact]
    public void ALargeErrorIsToldWithItsSize()
    {
        var x = Axis.Distance(-1500, 100, 31);
        GridFile.Write(At("channel.rsf"), Grid.Tabulate(Quantity.Velocity, Z, x, (_, at) => 2000 + (at * at / 9000)));
        Run("to-time ~channel.rsf --t 0:1.5:0.01 --out ~focused.rsf");
        Assert.Matches("may be 1[3-5]% wrong", Run("to-depth ~focused.rsf --method vertical --out ~out.rsf").Error);
        Assert.DoesNotContain("warning", Run("to-depth ~focused.rsf --out ~out.rsf").Error);
        Assert.Equal(2000, Read("out.rsf").At(1400, 0), 4.0);
    }

    [Fact]
    public void ToTimeAndThePlainFormulaAgreeWithTheClosedForm()
    {
        Run("to-time ~v.rsf --t 0:1.2:0.01 --out ~out.rsf --rms ~rms.rsf");
        Run("dix ~rms.rsf --method plain --out ~plain.rsf");
        Run("dix ~rms.rsf --method shaping --out ~shaped.rsf");
        Run("to-time ~v.rsf --method vertical --out ~vertical.rsf");
        Assert.Equal(Dix(1, 1000), Read("out.rsf").At(1, 1000), 0.05);
        Assert.Equal(Dix(1, 1000), Read("plain.rsf").At(1, 1000), 0.2);
        Assert.Equal(Dix(1, 1000), Read("shaped.rsf").At(1, 1000), 1.0);
        Assert.Equal(2200 * Math.Sqrt(Math.Tanh(0.1) / 0.1), Read("rms.rsf").At(1, 1000), 0.05);
        Assert.Equal(2200, Read("vertical.rsf").At(1, 1000), 0.01);
    }

    [Fact]
    public void FailuresAreWarningsThatSayWhere()
    {
        GridFile.Write(
            At("rms.rsf"),
            Grid.Tabulate(Quantity.Velocity, T, X, (t, x) => t > 0.995 && x == 700 ? 2000 : 2500)
        );
        Assert.Contains(
            "at 2 of 4681 samples, the first at x = 700 m, t = 0.99 s",
            Run("dix ~rms.rsf --method plain --out ~out.rsf --mask ~mask.rsf").Error
        );
        Assert.Equal(1, Read("mask.rsf")[99, 7]);
        GridFile.Write(
            At("channel.rsf"),
            Grid.Tabulate(Quantity.Velocity, Z, Axis.Distance(-200, 20, 21), (_, x) => 2000 + (0.004 * x * x))
        );
        Assert.Matches(
            @"Image rays cross near x = -?\d+ m, z = 7\d\d m",
            Run("to-time ~channel.rsf --out ~out.rsf").Error
        );
    }

    /// <summary>
    /// With a gradient of 0.5/s and none downward, a ray has turned by 80° after 4 artanh(sin 80°) = 9.7 s.
    /// </summary>
    [Fact]
    public void TheResultSaysWhetherAndHowDeepItIsStable()
    {
        List<string> warnings = [];
        var dix = new DixVelocity(
            Grid.Tabulate(Quantity.Velocity, Axis.Time(0, 0.05, 221), X, (t, x) =>
                (2000 + (0.5 * x)) / Math.Cosh(0.25 * t)
            )
        );
        var options = new ToDepthOptions { Z = Axis.Depth(0, 50, 141), OnWarning = warnings.Add };
        var result = TimeDepth.ToDepth(dix, options);
        Assert.Equal((false, ConversionStop.RaysTurned), (result.Stable, result.Rays.Stop));
        Assert.Equal(4000 * Math.Sin(double.DegreesToRadians(80)), result.Rays.ValidDepth, 10.0);
        Assert.True(TimeDepth.ToDepth(dix, options with { Z = Axis.Depth(0, 50, 61) }).Stable);
        Assert.Contains("turns horizontal", Assert.Single(warnings));
    }

    [Fact]
    public void AVolumeGoesToTimeAndBackByBothRoutes()
    {
        Run("to-time ~cube.rsf --t 0:1.5:0.02 --azimuth 0,60 --azimuth 90 --out ~d.rsf --rms ~r.rsf");
        Run("dix ~r-90.rsf --out ~inverted.rsf");
        GridFile.Write(At("image.rsf"), Volume(Quantity.Amplitude, T, (t, _, _) => Math.Cos(20 * t)));
        Run(
            "to-depth ~d-0.rsf ~d-60.rsf ~d-90.rsf --azimuth 0,60,90 --z 0:1200:20 --out ~three.rsf"
                + " --maps ~maps --image ~image.rsf --image-out ~depth.rsf"
        );
        Run("to-depth ~d-60.rsf --azimuth 60 --z 0:1200:20 --y 800:1200:50 --out ~one.rsf");
        Run("plot ~three.rsf --out ~slices.png");
        Run("plot ~depth.rsf --level 500 --out ~map.png");
        double Middle(string name, double vertical) => Read(name).Slice(2).At(vertical, 1000);
        Assert.Equal(Dix(1, 1000), Middle("d-0.rsf", 1), 0.05);
        Assert.Equal(Dix(1, 1000), Middle("inverted.rsf", 1), 0.5);
        Assert.Equal(2200, Middle("three.rsf", 1000), 0.1);
        Assert.Equal(2200, Middle("one.rsf", 1000), 0.1);
        Assert.Equal(double.Hypot(11_000, 1000) - 10_000, Middle("maps/surface-y.rsf", 1000), 0.2);
        Assert.Equal(Math.Cos(200 * Math.Asinh(1000 / 11_000.0)), Middle("depth.rsf", 1000), 0.01);
        Assert.Equal(Axis.Distance(800, 50, 9), Read("one.rsf").Axes[1]);
    }

    [Theory]
    [InlineData("to-depth ~v.rsf", "must be in Time")]
    [InlineData("to-time ~dix.rsf", "must be in Depth")]
    [InlineData("to-depth ~dix.rsf --degree 4", "Only the polynomial methods")]
    [InlineData("to-depth ~dix.rsf --cutoff 300", "cut-off wavelength must lie between 400")]
    [InlineData("to-depth ~dix.rsf --method least-squares --cutoff 900", "has no cut-off")]
    [InlineData("to-depth ~timed.rsf --method least-squares", "only in 2-D")]
    [InlineData("to-depth ~dix.rsf --azimuth 30", "needs a volume")]
    [InlineData("to-depth ~dix.rsf --y 0:100:10", "no y axis")]
    [InlineData("to-depth ~dix.rsf ~dix.rsf", "only volumes")]
    [InlineData("to-depth ~dix.rsf --image ~dix.rsf", "go together")]
    [InlineData("to-depth ~dix.rsf --image ~v.rsf --image-out ~image.rsf", "image must be in Time")]
    [InlineData("to-depth ~timed.rsf --method level-set", "only in 2-D")]
    [InlineData("to-depth ~timed.rsf --azimuth 0,60,120", "its own azimuth")]
    [InlineData("to-time ~v.rsf --t 1:2:0.01", "must start at 0")]
    [InlineData("to-time ~cube.rsf --picture ~rays.png", "only in 2-D")]
    [InlineData("dix ~dix.rsf --method plain --order 1", "does not apply")]
    public void BadInputIsRefusedAndNothingIsWritten(string line, string cause)
    {
        GridFile.Write(At("timed.rsf"), Volume(Quantity.Velocity, T, (_, _, _) => 2000));
        var before = Files;
        var outcome = Attempt($"{line} --out ~out.rsf");
        Assert.Equal(1, outcome.Code);
        Assert.Contains(cause, outcome.Error);
        Assert.Equal(before, Files);
    }

    private static double Dix(double t, double x) => (2000 + (0.2 * x)) / Math.Cosh(0.1 * t);

    private static Grid Volume(Quantity quantity, Axis vertical, Func<double, double, double, double> value)
    {
        var (y, x) = (Axis.Distance(0, 200, 11), Axis.Distance(0, 200, 5));
        return new(
            quantity,
            [vertical, y, x],
            [
                .. from atX in x.Coordinates()
                from atY in y.Coordinates()
                from down in vertical.Coordinates()
                select (float)value(down, atY, atX),
            ]
        );
    }
}
