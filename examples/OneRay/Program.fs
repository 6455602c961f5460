// In a script, start with #r "nuget: Seismic.Core".
open Seismic.Core
open Seismic.Core.Rays

let medium = Medium.Gradient(2000.0<m / s>, Vector3D(0.0, 0.0, 0.8))
let direction = Vector3D.AtAngle 45.0<deg>
let ray =
    Tracing.kinematic RaySettings.Default (Hamiltonian.Isotropic medium) RayTarget.Surface (Vector3D()) direction
printfn $"{ray.Stop} at x = {ray.End.Position.X:F1} m after {float ray.End.Time:F4} s"
