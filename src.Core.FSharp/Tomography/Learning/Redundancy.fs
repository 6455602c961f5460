namespace Seismic.Core.Tomography

open System
open Seismic.Core

/// How far picks share their errors. Those of one reflector share its tuning and the multiples that cross it, so a thousand of
/// them are not worth a thousand measurements. The sum of n independent residuals has n times the variance of one. The factor
/// by which the sums of neighbours exceed that is the number of picks that count as one (Kish, 1965).
[<RequireQualifiedAccess>]
module internal Redundancy =
    /// Neighbours lie in one cell. In the depth that the picks reach, it is this long, as high as a reflection is thick, and holds this range
    /// of offsets.
    let length, height, offsets = 2.0, 0.03, 0.15

    /// What one of `all` residuals counts for, given the cell and the weighted value of each that has any weight.
    let among (loss: Loss) (all: float[]) (residuals: ('Cell * float)[]) : float =
        let alone = residuals |> Array.sumBy (fun (_, residual) -> residual * residual)
        let together = residuals |> Array.groupBy fst |> Array.sumBy (fun (_, cell) -> pown (Array.sumBy snd cell) 2)
        // What the loss takes for the least error is not shared, so that exact picks keep their worth.
        let floor = float residuals.Length * max 0.0 (pown loss.Scale 2 - pown (Statistics.spreadAboutZero all) 2)
        if together > alone then (alone + floor) / (together + floor) else 1.0

    /// What one of a fit's picks counts for, from 0 to 1.
    let worth (fit: Fit) : float =
        let picks, depth = fit.Problem.Picks, fit.Problem.Length
        let centre = (Extent.Of picks).Centre
        let residuals = [|
            for pick, placed in Array.zip picks fit.Placed do
                let weight, at = fit.Loss.Weight placed.Residual, placed.Condition
                if weight > 0.0 then
                    struct (Rounding.nearest ((at.X - centre) / (length * depth)),
                            Rounding.down (at.Z / (height * depth)),
                            Rounding.down (abs (pick.Second - pick.First) / (offsets * depth))),
                    // Each is signed by whether it asks for more velocity or for less.
                    weight * placed.Residual * Math.CopySign(1.0, placed.ByLevel)
        |]
        among fit.Loss fit.Residuals residuals
