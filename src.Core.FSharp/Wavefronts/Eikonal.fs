namespace Seismic.Core.Wavefronts

open System
open System.Runtime.CompilerServices
open Seismic.Core

/// A binary heap of grid nodes by time, in which a node's time can be changed.
[<Sealed>]
type internal Front(nodes: int) =
    // A front is far smaller than its grid, so these grow as it does.
    let mutable times = Array.zeroCreate<float> 1024
    let mutable members = Array.zeroCreate<int> 1024
    // The place of each node in the heap, which counts from 1; 0 if it is not there.
    let places = Pages.allocate<int> nodes
    let mutable count = 0

    member _.IsEmpty: bool = count = 0

    /// The time of the earliest node.
    member _.Earliest: float = times[1]

    /// Moves a node up from a place until its parent is no later.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member private _.Rise(start: int, node: int, time: float) : unit =
        let keys, held, where = times, members, places
        let mutable place = start
        while place > 1 && keys[place >>> 1] > time do
            let parent = held[place >>> 1]
            keys[place] <- keys[place >>> 1]
            held[place] <- parent
            where[parent] <- place
            place <- place >>> 1
        keys[place] <- time
        held[place] <- node
        where[node] <- place

    /// Moves a hole down to a leaf by way of the earlier children, and gives that leaf. The choice of child cannot be
    /// predicted, so it is made by arithmetic. The place after the last holds infinity.
    member private _.Sink(start: int) : int =
        let keys, held, where, last = times, members, places, count
        let mutable place = start
        while 2 * place <= last do
            let left = 2 * place
            let child = left + int (Unsafe.BitCast<bool, byte>(keys[left + 1] < keys[left]))
            keys[place] <- keys[child]
            held[place] <- held[child]
            where[held[child]] <- place
            place <- child
        place

    member this.Set(node: int, time: float) : unit =
        let place = places[node]
        if place = 0 then
            count <- count + 1
            if count + 1 = times.Length then
                Array.Resize(&times, 2 * times.Length)
                Array.Resize(&members, times.Length)
            times[count + 1] <- infinity
            this.Rise(count, node, time)
        else
            this.Rise((if time > times[place] then this.Sink place else place), node, time)

    /// Removes and returns the earliest node.
    member this.Pop() : int =
        let node, last, time = members[1], members[count], times[count]
        times[count] <- infinity
        count <- count - 1
        if count > 0 then this.Rise(this.Sink 1, last, time)
        places[node] <- 0
        node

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
type private FactoredMarch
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

    /// The mean slowness along the straight line from the source, which is the ray to third order in its length.
    member private _.Straight(node: int) : float =
        let at (fraction: float) =
            let struct (top, bottom, down) = z.Bracket(Double.Lerp(sourceZ, z[node % nz], fraction))
            let struct (left, right, across) = x.Bracket(Double.Lerp(sourceX, x[node / nz], fraction))
            let column ix =
                Double.Lerp(1.0 / slowness[ix * nz + top], 1.0 / slowness[ix * nz + bottom], down)
            1.0 / Double.Lerp(column left, column right, across)
        let toward (medium: Stretches) = medium.Toward(node, z[node % nz] - sourceZ, x[node / nz] - sourceX)
        Option.fold (fun _ -> toward) 1.0 stretches
        * Array.average (Array.init 8 (fun k -> at ((float k + 0.5) / 8.0)))

    /// The nodes around the source, each with the mean slowness of its straight ray.
    member this.StraightStart() : (int * float)[] =
        // With anisotropy τ depends on the direction even at the source, which the nearest nodes cannot resolve.
        let cells = if stretches.IsSome then 4.0 else 1.5
        let reach = cells * max (if nz > 1 then z.Step else 0.0) (if nx > 1 then x.Step else 0.0)
        [|
            for ix in x.Nearest(sourceX - reach) .. x.Nearest(sourceX + reach) do
                for iz in z.Nearest(sourceZ - reach) .. z.Nearest(sourceZ + reach) ->
                    ix * nz + iz, this.Straight(ix * nz + iz)
        |]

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

/// How far the grid may be refined around a source.
type internal Insets = {
    /// The most grids, one within another.
    Levels: int
    /// The radius of each in its parent's cells. The error of marching on from it falls as the square of this.
    Radius: float
}

/// The nodes of one axis that lie around a source, and a finer axis through them.
type private Inset(axis: Axis, source: float, radius: float, step: float) =
    let first, last = axis.Nearest(source - radius), axis.Nearest(source + radius)
    let parts = int (ceil (axis.Step / step - 1e-6))
    let fine = Axis(axis.Quantity, axis[first], axis.Step / float parts, (last - first) * parts + 1)

    member _.First: int = first
    member _.Last: int = last
    member _.Fine: Axis = fine

    /// The index on the finer axis of a node.
    member _.Within(index: int) : int = (index - first) * parts

    /// Whether a wave can leave the inset at this node.
    member _.IsExit(index: int) : bool = (index = first && first > 0) || (index = last && last < axis.Count - 1)

    /// Whether the node is less than a cell from the source.
    member _.IsBeside(index: int) : bool = abs (axis[index] - source) < axis.Step

/// First-arrival traveltimes: the solution of |∇T| = 1/v, to second order in the grid step, for a source anywhere.
///
/// Beside a contrast, T/r is not smooth and rays from the source are not straight. There the march starts from the
/// solution on a finer grid around the source, which may in turn start from a finer one.
[<RequireQualifiedAccess>]
module Eikonal =
    /// Each inset's cells are this many times smaller than the longer side of its parent's.
    let private refinement = 4.0

    /// These resolve a layer of a thirtieth of a cell, and each loses under 1% of its delay.
    let private thorough = { Levels = 3; Radius = 12.0 }

    /// A velocity that departs by this share from the mean of its two neighbours marks a contrast.
    let private kink = 0.02

    /// The slowness at each depth below x, averaged over the cell's height, which keeps vertical times right across
    /// contrasts that the grid cannot resolve.
    let internal cellSlowness (velocity: float -> float -> float) (z: Axis) (x: float) : float[] =
        Array.init z.Count (fun iz ->
            let half = if iz = 0 then 0.0 else 0.5 * z.Step
            let at (share: float) = 0.25 / velocity (z[iz] + share * half) x
            at -0.75 + at -0.25 + at 0.25 + at 0.75)

    let private hasContrast (down: Inset) (along: Inset) (nz: int) (slowness: float[]) : bool =
        let bends (node: int) (stride: int) =
            abs (0.5 * slowness[node] * (1.0 / slowness[node - stride] + 1.0 / slowness[node + stride]) - 1.0) > kink
        let mutable found = false
        for ix in along.First .. along.Last do
            for iz in down.First .. down.Last do
                found <-
                    found
                    || (iz > down.First && iz < down.Last && bends (ix * nz + iz) 1)
                    || (ix > along.First && ix < along.Last && bends (ix * nz + iz) nz)
        found

    /// T/r at every node, for slowness on (z, x). `velocity` gives the medium at any (z, x), for the insets, and
    /// `stretches` its anisotropy on any grid. It goes only as deep as there are insets.
    // fsharplint:disable-next-line EnsureTailCallDiagnosticsInRecursiveFunctions
    let rec internal march
        (job: Job)
        (insets: Insets)
        (velocity: float -> float -> float, stretches: Axis -> Axis -> Stretches option)
        (z: Axis, x: Axis, slowness: float[])
        (sourceZ: float, sourceX: float)
        : float[] =
        let cell = max (if z.Count > 1 then z.Step else 0.0) (if x.Count > 1 then x.Step else 0.0)
        let inset (axis: Axis) (source: float) =
            Inset(axis, source, insets.Radius * cell, (if axis.Count > 1 then cell / refinement else axis.Step))
        let down, along = inset z sourceZ, inset x sourceX
        let solver = FactoredMarch(z, x, slowness, stretches z x, sourceZ, sourceX)
        if insets.Levels = 0 || not (hasContrast down along z.Count slowness) then
            solver.Run(job, solver.StraightStart())
        else
            let cells = along.Fine.Coordinates() |> Array.collect (cellSlowness velocity down.Fine)
            let fine =
                march
                    job.Silent
                    { insets with Levels = insets.Levels - 1 }
                    (velocity, stretches)
                    (down.Fine, along.Fine, cells)
                    (sourceZ, sourceX)
            let mean (iz: int, ix: int) = fine[along.Within ix * down.Fine.Count + down.Within iz]
            let time (iz: int, ix: int) = mean (iz, ix) * Double.Hypot(z[iz] - sourceZ, x[ix] - sourceX)
            let nodes = Array.allPairs [| down.First .. down.Last |] [| along.First .. along.Last |]
            // Until the wave first leaves the inset, nothing outside it can offer a faster way.
            let escape =
                nodes
                |> Array.filter (fun (iz, ix) -> down.IsExit iz || along.IsExit ix)
                |> Array.fold (fun earliest node -> min earliest (time node)) infinity
            let seeds = [|
                for iz, ix in nodes do
                    if time (iz, ix) <= escape || (down.IsBeside iz && along.IsBeside ix) then
                        ix * z.Count + iz, mean (iz, ix)
            |]
            solver.Run(job, seeds)

    /// `march`, with as many insets as a thin layer needs. The grid's x = 0 lies at `shift` in the model.
    let internal meanSlowness
        (job: Job)
        (model: DepthVelocity, anisotropy: Anisotropy option, shift: float)
        (cells: Axis * Axis * float[])
        (source: float * float)
        : float[] =
        anisotropy |> Option.iter (fun medium -> medium.Expect Quantity.Depth)
        let velocity (z: float) (x: float) = model.Grid.At(z, x + shift)
        let stretches (z: Axis) (x: Axis) = anisotropy |> Option.map (fun medium -> Stretches.On(medium, z, x, shift))
        march job thorough (velocity, stretches) cells source

    /// As `traveltimes`, in a medium that may be anisotropic, of which `velocity` is the vertical one.
    let traveltimesIn
        (job: Job)
        (velocity: DepthVelocity)
        (anisotropy: Anisotropy option)
        (sourceX: float<m>)
        (sourceZ: float<m>)
        : Grid =
        let z, x = velocity.Grid.Vertical, velocity.Grid.X
        let inside (axis: Axis) (value: float<m>) =
            abs (axis.IndexOf(float value) - 0.5 * float (axis.Count - 1)) <= 0.5 * float (axis.Count - 1) + 1e-6
        Require.that
            (inside x sourceX && inside z sourceZ)
            $"The source at x = {float sourceX:G6}, z = {float sourceZ:G6} m lies outside the velocity model (x {x}, z {z})."
        let speeds = velocity.Grid.Data
        let slowness, times = Pages.allocate speeds.Length, Pages.zeros speeds.Length
        for node in 0 .. speeds.Length - 1 do
            slowness[node] <- 1.0 / float speeds[node]
        let mean = meanSlowness job (velocity, anisotropy, 0.0) (z, x, slowness) (float sourceZ, float sourceX)
        for ix in 0 .. x.Count - 1 do
            for iz in 0 .. z.Count - 1 do
                let dz, dx = z[iz] - float sourceZ, x[ix] - float sourceX
                times[ix * z.Count + iz] <- float32 (mean[ix * z.Count + iz] * sqrt (dz * dz + dx * dx))
        Grid.Own(Quantity.Traveltime, [ z; x ], times)

    /// One-way times on the velocity's grid. The source must lie within the grid, but need not be on a node.
    let traveltimes (job: Job) (velocity: DepthVelocity) (sourceX: float<m>) (sourceZ: float<m>) : Grid =
        traveltimesIn job velocity None sourceX sourceZ
