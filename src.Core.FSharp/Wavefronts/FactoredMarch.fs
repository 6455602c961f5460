namespace Seismic.Core.Wavefronts

open System
open System.Runtime.CompilerServices
open Seismic.Core

/// One direction's share of the discrete equation: ∂T = A τ − B at the node being updated.
[<Struct>]
type private Derivative = {
    A: float
    B: float
    /// The sign that ∂T must have for the neighbour to lie upwind; 0 when there is none.
    Upwind: float
}

/// A medium with a vertical axis, at each node: (1 + 2ε) pₓ² (1 − ξ v² p_z²) + p_z² = 1/v², for ξ = 2 (ε − δ)/(1 + 2ε).
type internal Stretches = {
    /// 1 + 2ε.
    Lateral: float[]
    /// ξ.
    Xi: float[]
} with

    static member On(anisotropy: Anisotropy, z: Axis, x: Axis, shift: float) : Stretches =
        let sampled (grid: Grid) =
            Array.init (z.Count * x.Count) (fun k -> grid.At(z[k % z.Count], x[k / z.Count] + shift))
        let epsilon, delta = sampled anisotropy.Epsilon, sampled anisotropy.Delta
        {
            Lateral = epsilon |> Array.map (fun e -> 1.0 + 2.0 * e)
            Xi = Array.map2 (fun e d -> 2.0 * (e - d) / (1.0 + 2.0 * e)) epsilon delta
        }

    /// The group slowness toward (dz, dx) over the vertical slowness: the largest p·n on the curve of H = 0.
    member this.Toward(node: int, dz: float, dx: float) : float =
        let along (k: int) =
            let sine = sin (Math.PI * float k / 512.0)
            let a = sine * sine
            abs dx * sine / sqrt this.Lateral[node] + abs dz * sqrt ((1.0 - a) / (1.0 - this.Xi[node] * a))
        if dz = 0.0 && dx = 0.0 then 1.0 else Seq.max (Seq.init 257 along) / Double.Hypot(dz, dx)

/// Fast marching for τ = T/r, the mean slowness between the source and a node at distance r. T has a cone at the
/// source, but τ is smooth there, so second-order differences of τ keep their order (Treister and Haber, 2016).
[<Sealed>]
type internal FactoredMarch
    (z: Axis, x: Axis, slowness: float[], stretches: Stretches option, sourceZ: float, sourceX: float) =
    let nz, nx = z.Count, x.Count
    let mean = Pages.allocate<float> slowness.Length
    // Infinite until a node is accepted.
    let times = Pages.allocate<float> slowness.Length
    do times.AsSpan().Fill infinity
    let topZ, stepZ, perZ = z.First - sourceZ, z.Step, 1.0 / z.Step
    let leftX, stepX, perX = x.First - sourceX, x.Step, 1.0 / x.Step
    let front = Front slowness.Length

    /// The one-sided difference toward the earlier accepted neighbour along one axis.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member private _.Upwind(node: int, index: int, count: int, stride: int, cells: float, cosine: float) : Derivative =
        let before = if index > 0 then times[node - stride] else infinity
        let after = if index < count - 1 then times[node + stride] else infinity
        if before = infinity && after = infinity then
            { A = 0.0; B = 0.0; Upwind = 0.0 }
        else
            let side = if before <= after then 1 else -1
            let near = node - side * stride
            let far = near - side * stride
            let scale = float side * cells
            if uint32 (index - 2 * side) < uint32 count && times[far] <= times[near] then
                {
                    A = cosine + 1.5 * scale
                    B = scale * (2.0 * mean[near] - 0.5 * mean[far])
                    Upwind = float side
                }
            else
                { A = cosine + scale; B = scale * mean[near]; Upwind = float side }

    /// ∂T along an axis on which the node is the earliest. Zero would be wrong by up to half a cell's angle, which
    /// matters beside a source between nodes; so ∂τ is taken as half the slowness's derivative, as it is near a source.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member private _.Across(node: int, index: int, count: int, stride: int, cells: float, cosine: float) : float =
        let low, high = Math.Max(index - 1, 0), Math.Min(index + 1, count - 1)
        let change = slowness[node + (high - index) * stride] - slowness[node + (low - index) * stride]
        let estimate = cosine * slowness[node] + (if high - low = 2 then 0.25 else 0.5) * cells * change
        let limit = slowness[node] * Double.MinNative(0.7, 0.5 / cells)
        Double.MaxNative(-limit, Double.MinNative(estimate, limit))

    /// The τ for which w pₓ² + p_z² is the squared slowness, and that p_z.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member private this.Solve
        (iz: int, ix: int, down: inref<Derivative>, along: inref<Derivative>, r: float, w: float)
        : struct (float * float) =
        let node = ix * nz + iz
        let local = slowness[node]
        let mutable best, vertical = infinity, 0.0
        if down.Upwind <> 0.0 && along.Upwind <> 0.0 then
            let a = down.A * down.A + w * along.A * along.A
            let cross = down.A * along.B - along.A * down.B
            let root = (down.A * down.B + w * along.A * along.B + sqrt (a * local * local - w * cross * cross)) / a
            vertical <- down.A * root - down.B
            if vertical * down.Upwind >= 0.0 && (along.A * root - along.B) * along.Upwind >= 0.0 then
                best <- root
        if best = infinity then
            if down.Upwind <> 0.0 then
                let other = this.Across(node, ix, nx, nz, r * perX, (leftX + stepX * float ix) / r)
                vertical <- sqrt (local * local - Double.MinNative(w, 2.0) * other * other)
                best <- (down.B + down.Upwind * vertical) / down.A
            if along.Upwind <> 0.0 then
                let other = this.Across(node, iz, nz, 1, r * perZ, (topZ + stepZ * float iz) / r)
                let sideways = (along.B + along.Upwind * sqrt ((local * local - other * other) / w)) / along.A
                if sideways < best then
                    best <- sideways
                    vertical <- other
        struct (best, vertical)

    member private this.Update(iz: int, ix: int) : unit =
        let node = ix * nz + iz
        if times[node] = infinity then
            let dz, dx = topZ + stepZ * float iz, leftX + stepX * float ix
            let r = sqrt (dz * dz + dx * dx)
            let inverse = 1.0 / r
            let down = this.Upwind(node, iz, nz, 1, r * perZ, dz * inverse)
            let along = this.Upwind(node, ix, nx, nz, r * perX, dx * inverse)
            match stretches with
            | None ->
                let struct (best, _) = this.Solve(iz, ix, &down, &along, r, 1.0)
                mean[node] <- best
            | Some medium ->
                // For a known p_z the equation is an ellipse's. Each pass cuts the error of p_z about tenfold.
                let mutable cosine = dz * inverse
                for _ in 1..4 do
                    let w = medium.Lateral[node] * (1.0 - medium.Xi[node] * Double.MinNative(cosine * cosine, 1.0))
                    let struct (best, vertical) = this.Solve(iz, ix, &down, &along, r, w)
                    mean[node] <- best
                    cosine <- vertical / slowness[node]
            front.Set(node, mean[node] * r)

    member private this.Spread(node: int) : unit =
        let ix = node / nz
        let iz = node - ix * nz
        if iz > 0 then this.Update(iz - 1, ix)
        if iz < nz - 1 then this.Update(iz + 1, ix)
        if ix > 0 then this.Update(iz, ix - 1)
        if ix < nx - 1 then this.Update(iz, ix + 1)

    member private _.Distance(node: int) : float =
        let dz, dx = z[node % nz] - sourceZ, x[node / nz] - sourceX
        sqrt (dz * dz + dx * dx)

    /// Marches outward from nodes whose mean slowness is known.
    member this.Run(job: Job, seeds: (int * float)[]) : float[] =
        for node, known in seeds do
            mean[node] <- known
            times[node] <- known * this.Distance node
        for node, _ in seeds do
            this.Spread node
        let mutable accepted = 0
        while not front.IsEmpty do
            let time = front.Earliest
            let node = front.Pop()
            times[node] <- time
            this.Spread node
            accepted <- accepted + 1
            if accepted % 65536 = 0 then
                job.Report(float accepted / float mean.Length)
        mean
