namespace Seismic.Core.Numerics

open Seismic.Core

/// Changes of sampling as linear operators, for the methods that need their adjoints.
[<RequireQualifiedAccess>]
module internal Regridding =
    /// The operator whose rows are given as (sample, weight). Samples beyond the axis are zero.
    let ofTaps (size: int) (rows: seq<seq<int * float>>) : ILinearOperator =
        let merged (taps: seq<int * float>) =
            let columns, groups =
                taps |> Seq.filter (fun (k, _) -> k >= 0 && k < size) |> Seq.toArray |> Array.groupBy fst |> Array.unzip
            { Columns = columns; Values = groups |> Array.map (Array.sumBy snd) }
        SparseMatrix(Job 1, size, rows |> Seq.map merged |> Seq.toArray)

    /// Cubic interpolation, for what is well sampled on both axes.
    let cubic (from: Axis) (onto: Axis) : ILinearOperator =
        let taps (at: float) =
            let below = floor (from.IndexOf at)
            Seq.init 4 (fun tap ->
                let unit (k: int) = if k = tap then 1.0 else 0.0
                int below + tap - 1,
                Interpolation.cubicBetween (unit 0) (unit 1) (unit 2) (unit 3) (from.IndexOf at - below))
        ofTaps from.Count (Seq.map taps (onto.Coordinates()))

    /// The mean of the linear interpolant over each cell of the new axis.
    let mean (from: Axis) (onto: Axis) : ILinearOperator =
        let count = Rounding.up (onto.Step / from.Step) |> max 1
        let taps (centre: float) =
            seq {
                for k in 0 .. count - 1 do
                    let place = from.IndexOf(centre + onto.Step * ((float k + 0.5) / float count - 0.5))
                    let share = place - floor place
                    yield! [
                        int (floor place), (1.0 - share) / float count
                        int (floor place) + 1, share / float count
                    ]
            }
        ofTaps from.Count (Seq.map taps (onto.Coordinates()))

    /// One operator down the columns of a section, and another along its rows.
    let section (down: ILinearOperator) (along: ILinearOperator) : ILinearOperator =
        let apply (height: int) (first: float[] -> float[]) (second: float[] -> float[]) =
            Array.chunkBySize height
            >> Array.map first
            >> Array.transpose
            >> Array.map second
            >> Array.transpose
            >> Array.concat
        LinearOperator.create
            (down.ModelSize * along.ModelSize)
            (down.DataSize * along.DataSize)
            (apply down.ModelSize down.Forward along.Forward)
            (apply down.DataSize down.Adjoint along.Adjoint)
