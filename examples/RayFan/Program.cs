using Seismic.Api;
using Seismic.Core;

// A fan of diving rays where velocity grows with depth, traced until they come back to the surface.
var medium = Medium.Gradient(1500, new Vector3D(0, 0, 0.6));
var tracer = new RayTracer(medium, new() { Target = RayTarget.Surface });
double[] angles = [30, 45, 60, 75];
var rays = tracer.Fan(Vector3D.InPlane(0, 0), angles.Select(Vector3D.AtAngle));

foreach (var (angle, ray) in angles.Zip(rays))
{
    var drift = Verification.HamiltonianDrift(tracer.Hamiltonian, ray);
    Console.WriteLine(
        $"{angle} degrees: {ray.Stop} at x = {ray.End.Position.X:F1} m after {ray.End.Time:F4} s, with a drift"
            + $" of {drift:E0}"
    );
}
