using Seismic.Api;

namespace Seismic.Benchmarks;

/// <summary>The time of one Runge–Kutta step, on a ray of 1000 steps whose path is not kept.</summary>
[MemoryDiagnoser]
public class RayBenchmarks
{
    private const int Steps = 1000;
    private const int FanRays = 64;
    private static readonly Vector3D Slope = new(0.05, 0, 0.5);
    private static readonly Vector3D Source = Vector3D.InPlane(5000, 0);
    private static readonly RayOptions Options = new()
    {
        Integrator = Integrators.RungeKutta4,
        Step = 2,
        MaxSteps = Steps,
        KeepPath = false,
    };

    private static readonly SplineMedium Spline = RayTracer.Smooth(
        new DepthVelocity(
            Grid.Tabulate(Quantity.Velocity, Axis.Depth(0, 25, 201), Axis.Distance(0, 25, 401), (z, x) =>
                2000 + (0.5 * z) + (150 * Math.Sin(x / 700))
            )
        )
    );

    private readonly RayTracer _builtIn = new(Medium.Gradient(2000, Slope), Options);
    private readonly RayTracer _ownClass = new(new OwnGradient(2000, Slope), Options);
    private readonly RayTracer _ownFunction = new(
        Medium.FromSamples(Box.Everywhere, point => new(2000 + Slope.Dot(point), Slope, default)),
        Options
    );
    private readonly RayTracer _spline = new(Spline, Options);

    [Benchmark(Baseline = true, OperationsPerInvoke = Steps)]
    public object BuiltInGradient() => _builtIn.Trace(Source, Vector3D.AtAngle(20));

    [Benchmark(OperationsPerInvoke = Steps)]
    public object OwnGradientClass() => _ownClass.Trace(Source, Vector3D.AtAngle(20));

    [Benchmark(OperationsPerInvoke = Steps)]
    public object OwnGradientFunction() => _ownFunction.Trace(Source, Vector3D.AtAngle(20));

    [Benchmark(OperationsPerInvoke = Steps)]
    public object CubicSpline() => _spline.Trace(Source, Vector3D.AtAngle(20));

    [Benchmark(OperationsPerInvoke = Steps)]
    public object CubicSplineDynamic() => _spline.TraceDynamic(Source, Vector3D.AtAngle(20));

    [Benchmark(OperationsPerInvoke = Steps * FanRays)]
    public object CubicSplineFanOnAllCores() =>
        _spline.Fan(Source, Enumerable.Range(-FanRays / 2, FanRays).Select(k => Vector3D.AtAngle(k)));

    private sealed class OwnGradient(double atOrigin, Vector3D gradient) : IMedium
    {
        public Box Domain => Box.Everywhere;

        public VelocitySample Sample(Vector3D point) => new(atOrigin + gradient.Dot(point), gradient, default);
    }
}
