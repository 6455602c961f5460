namespace Seismic.Core.Modelling

open Seismic.Core
open Seismic.Core.Numerics

/// How far a result is from `DemoEarth`.
[<RequireQualifiedAccess>]
module internal DemoScore =
    /// The x at which the comparisons are made: where the fold is full.
    let private scored = [| 750.0..50.0..4250.0 |]

    /// Half the least distance between two markers.
    let private searched = 110.0

    /// Within this distance of a fault a marker has two depths.
    let private faultZone = 75.0

    /// The x and the depth of points of the markers, and how far below each the image has its strongest peak.
    let private misses (image: Grid) : (float * float * float)[] = [|
        let rows = image.Vertical
        for horizon in DemoEarth.horizons do
            for column in scored |> Array.map image.X.Nearest do
                let along = image.X[column]
                let depth, value = horizon along, (fun (row: int) -> float image[row, column])
                let first, second = DemoEarth.pastFaults depth along
                if min (abs first) (abs second) > faultZone then
                    let top, bottom = max 1 (rows.Nearest(depth - searched)), rows.Nearest(depth + searched)
                    let row = seq { min top (rows.Count - 2) .. min bottom (rows.Count - 2) } |> Seq.maxBy value
                    let peak =
                        rows[row] + rows.Step * Interpolation.peak (value (row - 1)) (value row) (value (row + 1))
                    along, depth, peak - depth
    |]

    /// The RMS distance of the markers in an image from their true depths.
    let depthError (image: Grid) : float<m> =
        Statistics.rms (misses image |> Array.map (fun (_, _, miss) -> miss)) * 1.0<m>

    /// The share of the markers' points whose error is within two of these standard deviations.
    let covered (image: Grid) (deviation: Grid) : float =
        misses image
        |> Array.averageBy (fun (along, depth, miss) ->
            if abs miss <= 2.0 * deviation.At(depth, along) then 1.0 else 0.0)

    /// The RMS relative error of a velocity model, from the sea floor to the last marker. Both it and the truth are
    /// averaged over 100 m of depth, since no traveltime resolves the thin beds.
    let velocityError (found: DepthVelocity) : float =
        let slowness (model: DepthVelocity) (depth: float) (along: float) =
            [ -47.5 .. 5.0..47.5 ] |> List.averageBy (fun shift -> 1.0 / model.Grid.At(depth + shift, along))
        Statistics.rms [|
            for along in scored do
                for depth in DemoEarth.seaFloor along + 50.0 .. 25.0 .. Array.last DemoEarth.horizons along ->
                    slowness DemoEarth.velocity depth along / slowness found depth along - 1.0
        |]
