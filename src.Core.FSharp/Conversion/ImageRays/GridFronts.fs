namespace Seismic.Core.Conversion

open System
open Seismic.Core
open Seismic.Core.Numerics

/// The conversions that keep the image wavefront at the x of the traces, as a depth h(x, τ), instead of following rays.
[<RequireQualifiedAccess>]
module internal GridFronts =
    /// Steps per time sample, so that the wavefront moves by at most a third of a trace spacing in each.
    let private substeps (dix: Grid) : int =
        let time = dix.Vertical
        int (ceil (max (1.5 * float (Array.max dix.Data) * time.Step / dix.X.Step) (200.0 / float time.Count)))

    /// Second-order differences from the left and from the right, each with the smoother of its two stencils. The
    /// values continue in a straight line beyond the ends.
    let private oneSided (spacing: float) (values: float[]) : float[] * float[] =
        let n = values.Length
        let gaps =
            Array.init (n + 3) (fun k ->
                if n = 1 then 0.0 else let i = Math.Clamp(k - 2, 0, n - 2) in values[i + 1] - values[i])
        let bend (k: int) =
            let a, b = gaps[k] - gaps[k - 1], gaps[k + 1] - gaps[k]
            if a * b <= 0.0 then 0.0 else Double.MinMagnitude(a, b)
        Array.init n (fun i -> (gaps[i + 1] + 0.5 * bend (i + 1)) / spacing),
        Array.init n (fun i -> (gaps[i + 2] - 0.5 * bend (i + 2)) / spacing)

    /// The level-set method (Cameron, Fomel and Sethian, 2007; Valente, 2013, eq. 5.6). The wavefront is the zero of
    /// φ = z − h(x, τ), which obeys ∂φ/∂τ + v|∇φ| = 0 by Godunov's upwind scheme. It carries x − γ, Q and R = v P along
    /// its normal, and ∂²v/∂l² comes from a local fit over `length`.
    let levelSet (job: Job) (length: float) (dix: Grid) : RayTable =
        let time, x, n = dix.Vertical, dix.X, dix.X.Count
        let table, positions = RayTable(time, Surface.Of dix), x.Coordinates()
        let smoothSlope = LocalFit.stencils x x (max length (0.9 * x.Step)) 3 1
        let slope, smooth = LocalFit.slope x, LocalFit.mirrored x (max length (1.3 * x.Step)) 5
        // Rays that enter from the sides take the trend of the nearest traces.
        let velocity (at: float) (state: float[][]) =
            let f = RayFronts.dixAt dix at
            let ends = LocalFit.sum smoothSlope[0] f 0, LocalFit.sum smoothSlope[n - 1] f 0
            Array.init n (fun i ->
                let origin = x[i] - state[1][i]
                let struct (left, right, part) = x.Bracket origin
                let inside = Double.Lerp(f[left], f[right], part)
                let beyond = min 0.0 (origin - x.First) * fst ends + max 0.0 (origin - x.Last) * snd ends
                (inside + Math.Clamp(beyond, -0.5 * inside, inside)) * state[2][i])
        let rate (at: float) (state: float[][]) =
            let v, (left, right) = velocity at state, oneSided x.Step state[0]
            let dip = Array.map2 (fun (a: float) (b: float) -> Double.MaxMagnitude(min a 0.0, max b 0.0)) left right
            let stretch = dip |> Array.map (fun p -> sqrt (1.0 + p * p))
            let drift = Array.init n (fun i -> -v[i] * dip[i] / stretch[i])
            let alongFront (values: float[]) = Array.map2 (/) (LocalFit.apply slope values) stretch
            let bend = alongFront (LocalFit.apply smooth (alongFront v))
            let carried (values: float[]) (source: int -> float) =
                let behind, ahead = oneSided x.Step values
                Array.init n (fun i -> source i - drift[i] * (if drift[i] > 0.0 then behind[i] else ahead[i]))
            [|
                Array.map2 (*) v stretch
                carried state[1] (fun i -> drift[i])
                carried state[2] (fun i -> v[i] * state[3][i])
                carried state[3] (fun i -> -state[2][i] * bend[i])
            |]
        let moved (state: float[][]) (by: float) (change: float[][]) =
            Array.map2 (fun a b -> Vectors.add a by b) state change
        let count = substeps dix
        let step = time.Step / float count
        let mutable state = Array.init 4 (fun field -> Array.create n (if field = 2 then 1.0 else 0.0))
        for row in 0 .. time.Count - 1 do
            job.Report(float row / float time.Count)
            let origins, slant = Vectors.add positions -1.0 state[1], LocalFit.apply smoothSlope state[0]
            let widening = LocalFit.apply smoothSlope state[1]
            for i in 0 .. n - 1 do
                // Rays that leave by the sides continue with the wavefront's trend.
                let edge = if x[i] < origins[0] then 0 else n - 1
                let beyond =
                    (min 0.0 (x[i] - origins[0]) + max 0.0 (x[i] - origins[n - 1])) / max 0.1 (1.0 - widening[edge])
                let on (values: float[]) = Interpolation.linear origins values x[i]
                let shift, q =
                    Vector3D(on state[1] + beyond * widening[edge], 0.0, on state[0] + beyond * slant[edge]),
                    on state[2]
                table.Set(row, i, shift, float dix[row, i] * q, q)
            for k in 0 .. count - 1 do
                if state |> Array.forall (Array.forall (fun value -> abs value < 1e7)) then
                    let at = time[row] + float k * step
                    state <-
                        moved state (0.5 * step) (rate (at + 0.5 * step) (moved state (0.25 * step) (rate at state)))
        table

    /// Image-wavefront propagation (Valente, 2013, eqs. 5.9–5.11). Each step moves the wavefront along its normal,
    /// which is smoothed over `length`, and samples it again at the traces. It takes Q = 1, and reads f at γ = x.
    let propagation (job: Job) (length: float) (dix: Grid) : RayTable =
        let time, x, n = dix.Vertical, dix.X, dix.X.Count
        let table, positions, count = RayTable(time, Surface.Of dix), x.Coordinates(), substeps dix
        let slope, step = LocalFit.stencils x x (max length (0.9 * x.Step)) 1 1, 0.5 * time.Step / float count
        let rays = Array.zeroCreate<Vector3D> n
        let mutable depth = Array.zeroCreate<float> n
        for row in 0 .. time.Count - 1 do
            job.Report(float row / float time.Count)
            for i in 0 .. n - 1 do
                table.Set(row, i, rays[i], dix.At(time[row], x[i] + rays[i].X), 1.0)
            for k in 0 .. count - 1 do
                let v, dip = RayFronts.dixAt dix (time[row] + (2.0 * float k + 1.0) * step), LocalFit.apply slope depth
                let down = Array.init n (fun i -> step * v[i] / sqrt (1.0 + dip[i] * dip[i]))
                let across = Array.init n (fun i -> -dip[i] * down[i])
                let movedX, movedZ = Vectors.add positions 1.0 across, Vectors.add depth 1.0 down
                depth <-
                    Array.init n (fun i ->
                        let beyond = x[i] - Math.Clamp(x[i], movedX[0], max movedX[0] movedX[n - 1])
                        Interpolation.linear movedX movedZ x[i] + beyond * dip[i])
                for i in 0 .. n - 1 do
                    let on (values: float[]) = Interpolation.linear positions values (x[i] + rays[i].X)
                    rays[i] <- rays[i] + Vector3D(on across, 0.0, on down)
        table
