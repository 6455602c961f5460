namespace Seismic.Core.Rays

open System
open Seismic.Core.Numerics

/// Where the rays of a one-parameter family land, sampled closely enough to find every ray that lands on a given x.
/// `landing` is NaN for a ray that does not arrive.
[<Sealed>]
type internal Branches(landing: float -> float, first: float, last: float, resolution: float) =
    let samples =
        let found = ResizeArray [ struct (first, landing first) ]
        let mutable pending = [
            for k in 1..400 -> let u = Double.Lerp(first, last, float k / 400.0) in struct (u, landing u)
        ]
        // Intervals are halved where rays fan out, and at the edges of the shadows.
        while not pending.IsEmpty do
            let struct (u0, x0), struct (u1, x1) = found[found.Count - 1], pending.Head
            let coarse = abs (x1 - x0) > resolution || Double.IsNaN x0 <> Double.IsNaN x1
            if coarse && u1 - u0 > 1e-12 * (last - first) then
                pending <- struct (0.5 * (u0 + u1), landing (0.5 * (u0 + u1))) :: pending
            else
                found.Add pending.Head
                pending <- pending.Tail
        found.ToArray()

    let landsOn (x: float) (found: float) = abs (found - x) < 1e-4

    let isShadow (k: int) =
        k < 0 || k >= samples.Length || (let struct (_, x) = samples[k] in Double.IsNaN x)

    /// The parameters of the rays that land on x, in increasing order.
    member _.Solve(x: float) : float[] =
        let found = ResizeArray()
        let add (u: float) =
            if found.Count = 0 || u - found[found.Count - 1] > 1e-6 * (last - first) then
                found.Add u
        for k in 0 .. samples.Length - 1 do
            let struct (u0, x0), struct (u1, x1) = samples[max 0 (k - 1)], samples[k]
            if (x0 < x && x <= x1) || (x1 < x && x <= x0) then
                let u = Roots.bracketed 1e-8 (fun trial -> landing trial - x) u0 (x0 - x) u1 (x1 - x)
                // A jump across a shadow brackets x too, but holds no ray.
                if landsOn x (landing u) then add u
            // Nothing brackets the end of a branch, as at the edge of the model.
            elif landsOn x x1 && (isShadow (k - 1) || isShadow (k + 1)) then
                add u1
        found.ToArray()
