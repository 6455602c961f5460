namespace Seismic.Core.Conversion

open System
open Seismic.Core

/// The error of a conversion to depth, judged against the most reliable one that the input allows. Converting back
/// would not show it: the problem is ill-posed, so very different models give nearly the same velocity in time.
[<RequireQualifiedAccess>]
module internal ErrorEstimate =
    /// At each node that both reach, the distance from the reference and the reference's own `doubt` add as
    /// independent errors.
    let against
        (job: Job)
        (reference: Grid, referenceMaps: DepthMaps)
        (doubt: Grid)
        (velocity: Grid, maps: DepthMaps)
        : ConversionError =
        let z, surface, origins = velocity.Vertical, Surface.Of velocity, Surface.Of doubt
        let errorAt (node: int) =
            let y = if surface.IsVolume then float referenceMaps.SurfaceY.Data[node] else 0.0
            let origin = Vector3D(float referenceMaps.SurfaceX.Data[node], y, 0.0)
            Double.Hypot(
                float (velocity.Data[node] / reference.Data[node]) - 1.0,
                origins.Sample(doubt, float referenceMaps.Time.Data[node], origin)
            )
        let down (column: int) =
            let mutable count, squares = 0, 0.0
            let mutable largest, worst = 0.0, 0
            for row in 0 .. z.Count - 1 do
                let node = column * z.Count + row
                if maps.Reached.Data[node] * referenceMaps.Reached.Data[node] > 0.0f then
                    let error = errorAt node
                    count <- count + 1
                    squares <- squares + error * error
                    if error > largest then
                        largest <- error
                        worst <- row
            {|
                Count = count
                Squares = squares
                Largest = largest
                Point = surface.Position column + Vector3D(0.0, 0.0, z[worst])
            |}
        let columns = job.Init(surface.Count, down)
        let worst = Array.maxBy (fun (column: int) -> columns[column].Largest) [| 0 .. columns.Length - 1 |]
        {
            Rms = sqrt ((columns |> Array.sumBy _.Squares) / float (max 1 (columns |> Array.sumBy _.Count)))
            Largest = columns[worst].Largest
            Point = columns[worst].Point
        }
