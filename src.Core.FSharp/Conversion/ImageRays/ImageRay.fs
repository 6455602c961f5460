namespace Seismic.Core.Conversion

open Seismic.Core
open Seismic.Core.Rays

/// One image ray in a known medium, as an instance of the ray engine. The positions of its two neighbours are the
/// tangents ∂x/∂γᵢ of the wavefront, for the surface coordinates γ.
[<RequireQualifiedAccess>]
module internal ImageRay =
    let rate (medium: GridMedium) (tube: RayTube) : RayTube =
        RayEngine.rate (IsotropicExpansion(medium.Sample tube.Ray.Position, tube.Ray.Slowness)) &tube

    /// A plane wave that leaves a point of the surface straight down.
    let launch (medium: GridMedium) (origin: Vector3D) : RayTube =
        let ray = {
            Position = origin
            Slowness = Vector3D(0.0, 0.0, 1.0 / float (medium.Sample origin).Velocity)
        }
        let first = (rate medium { Ray = ray; First = ray; Second = ray }).Ray
        {
            Ray = ray
            First = RayEngine.planeNeighbour ray first (Vector3D(1.0, 0.0, 0.0))
            Second = RayEngine.planeNeighbour ray first (Vector3D(0.0, 1.0, 0.0))
        }

    /// The metric g of the wavefront.
    let metric (tube: RayTube) : Matrix2 = Azimuths.metric tube.First.Position tube.Second.Position

    /// The signed area of the tube, which is 1 at the surface.
    let spreading (tube: RayTube) : float = tube.First.Position.Cross(tube.Second.Position).Dot tube.Ray.Slowness.Unit

    /// One step in time, which also integrates ∂K/∂τ = v² g⁻¹.
    let step
        (medium: GridMedium)
        (time: float)
        (tube: RayTube)
        (first: RayTube)
        (k: Matrix2)
        : struct (RayTube * Matrix2) =
        RayEngine.step
            (fun stage -> rate medium stage)
            (fun (sum: Matrix2) weight stage speed ->
                sum + weight * speed.Ray.Position.Dot speed.Ray.Position * (metric stage).Inverse)
            time
            tube
            first
            k
