namespace Seismic.Core.Wavefronts

open System
open System.Numerics
open System.Runtime.CompilerServices
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Numerics.Lanes

/// Along one axis, the time's growth away from the earlier neighbour is `Gain` τ − `Known`, or 0 if that is negative.
[<Struct; NoComparison; NoEquality>]
type private AxisTerm = { Gain: Vector<float32>; Known: Vector<float32> }

/// First arrivals in a volume, from a source at depth 0 and lag 0, in as many media as a vector has lanes. The axes hold the
/// source on a node. As on a line, the unknown is the mean slowness τ = T/r, the differences are one-sided and of second order,
/// and nodes are swept in fixed orders until none changes (Zhao, 2005; Treister and Haber, 2016).
[<Sealed>]
type internal VolumeSweep(z: Axis, y: Axis, x: Axis) =
    /// The relative change that counts as none. From the third round on it doubles each time, which ends any flicker.
    static let tolerance = 4e-6f

    static let never = 1e30f

    /// The norm of the gradient is convex in τ and nearly straight, so so many of Newton's steps reach rounding.
    static let newtonSteps = 3

    /// Two nodes that no wave reaches lie around the grid.
    let alongY = z.Count + 4
    let alongX = alongY * (y.Count + 4)
    let size = alongX * (x.Count + 4)
    let field () = allocate Vector<float32>.Count size
    let slowness, mean, times = field (), field (), field ()
    let stale, seeded = Array.zeroCreate<bool> size, Array.zeroCreate<bool> size
    let perZ, perY, perX = float32 (1.0 / z.Step), float32 (1.0 / y.Step), float32 (1.0 / x.Step)
    let placeOf (iz: int) (iy: int) (ix: int) = (ix + 2) * alongX + (iy + 2) * alongY + iz + 2

    let disturb (node: int) =
        let inline around (stride: int) =
            stale[node - 2 * stride] <- true
            stale[node - stride] <- true
            stale[node + stride] <- true
            stale[node + 2 * stride] <- true
        around 1
        around alongY
        around alongX

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member private _.Upwind(node: int, stride: int, cells: float32, cosine: float32) : AxisTerm =
        let inline at (field: Packs) (steps: int) : Vector<float32> = get field (node + steps * stride) 0
        let isBefore = Vector.LessThanOrEqual<float32>(at times -1, at times 1)
        let inline either (field: Packs) (steps: int) =
            Vector.ConditionalSelect<float32>(isBefore, at field -steps, at field steps)
        let nearTime, near = either times 1, either mean 1
        let half = all 0.5f &&& Vector.LessThanOrEqual<float32>(either times 2, nearTime)
        let isReached = Vector.LessThan<float32>(nearTime, all never)
        let toward = Vector.ConditionalSelect<float32>(isBefore, all cosine, all -cosine)
        {
            Gain = toward + (Vector<float32>.One + half) * cells
            Known =
                Vector.ConditionalSelect<float32>(
                    isReached,
                    (near + half * (near + near - either mean 2)) * cells,
                    all never
                )
        }

    member private this.Update(node: int, lag: Vector3, least: float32) : unit =
        let r, zero = lag.Length(), Vector<float32>.Zero
        let a = this.Upwind(node, 1, r * perZ, lag.Z / r)
        let b = this.Upwind(node, alongY, r * perY, lag.Y / r)
        let c = this.Upwind(node, alongX, r * perX, lag.X / r)
        let local: Vector<float32> = get slowness node 0
        let inline alone (term: AxisTerm) = (term.Known + local) / Vector.MaxNative(term.Gain, all 1e-3f)
        let mutable best = Vector.MinNative(alone a, Vector.MinNative(alone b, alone c))
        for _ in 1..newtonSteps do
            let tau = best
            let inline part (term: AxisTerm) = Vector.MaxNative(term.Gain * tau - term.Known, zero)
            let p, q, s = part a, part b, part c
            let square = p * p + q * q + s * s
            best <- tau - (square - local * Vector.SquareRoot square) / (p * a.Gain + q * b.Gain + s * c.Gain)
        let before: Vector<float32> = get mean node 0
        let changes =
            Vector.GreaterThan<float32>(Vector.Abs(best - before), best * least)
            &&& Vector.LessThan<float32>(best, Vector<float32>.One)
        if Vector.AnyWhereAllBitsSet changes then
            put mean node 0 (Vector.ConditionalSelect<float32>(changes, best, before))
            put times node 0 (Vector.ConditionalSelect<float32>(changes, best * r, get times node 0))
            disturb node

    /// Goes down a column and up again, and tells whether any node was stale.
    member private this.Column(iy: int, ix: int, least: float32) : bool =
        let first = placeOf 0 iy ix
        let any = stale.AsSpan(first, z.Count).Contains true
        if any then
            let turn = 2 * z.Count - 1
            for visit in 0..turn do
                let iz = Math.Min(visit, turn - visit)
                if stale[first + iz] then
                    stale[first + iz] <- false
                    if not seeded[first + iz] then
                        this.Update(first + iz, Vector3(float32 x[ix], float32 y[iy], float32 z[iz]), least)
        any

    /// Gives the nodes within about a cell of the source the mean slowness of their straight rays.
    member private _.Seed() : unit =
        let sourceY, sourceX = y.Nearest 0.0, x.Nearest 0.0
        let depths = min (z.Count - 1) (Rounding.up (max y.Step x.Step / z.Step))
        let inline at (iz: int) (iy: int) (ix: int) : Vector<float32> = get slowness (placeOf iz iy ix) 0
        for ix in max 0 (sourceX - 1) .. min (x.Count - 1) (sourceX + 1) do
            for iy in max 0 (sourceY - 1) .. min (y.Count - 1) (sourceY + 1) do
                for iz in 0..depths do
                    // The trapezoidal rule, with a point at each depth on the way.
                    let parts = max 1 iz
                    let mutable sum = Vector<float32>.Zero
                    for k in 0..parts do
                        let share, level = float32 k / float32 parts, min k iz
                        let own = Vector.Lerp(at level sourceY sourceX, at level iy ix, all share)
                        sum <- sum + own * ((if k = 0 || k = parts then 0.5f else 1.0f) / float32 parts)
                    let node = placeOf iz iy ix
                    seeded[node] <- true
                    put mean node 0 sum
                    put times node 0 (sum * float32 (Vector3D(x[ix], y[iy], z[iz]).Length))
                    disturb node

    /// Solves for so many media. `below` gives the slowness of one of them under the node of a y and an x.
    member this.Solve(job: Job, media: int, below: int -> int -> int -> float32[]) : unit =
        times.Data.AsSpan().Fill never
        mean.Clear size
        let lanes, speeds = Vector<float32>.Count, slowness.Data
        for ix in 0 .. x.Count - 1 do
            for iy in 0 .. y.Count - 1 do
                for lane in 0 .. lanes - 1 do
                    let column, first = below (min lane (media - 1)) iy ix, slowness.Start + placeOf 0 iy ix * lanes
                    for iz in 0 .. z.Count - 1 do
                        speeds[first + iz * lanes + lane] <- column[iz]
        this.Seed()
        let outward (axis: Axis) =
            Array.append [| axis.Nearest 0.0 .. axis.Count - 1 |] [| axis.Nearest 0.0 - 1 .. -1 .. 0 |]
        let mutable round, active = 0, true
        while active do
            job.Report 0.0
            active <- false
            let orderX = if round % 2 = 0 then outward x else Array.rev (outward x)
            let orderY = if round % 4 = 0 || round % 4 = 3 then outward y else Array.rev (outward y)
            for ix in orderX do
                for iy in orderY do
                    if this.Column(iy, ix, MathF.ScaleB(tolerance, max 0 (round - 1))) then
                        active <- true
            round <- round + 1

    /// Copies τ of one medium under a node.
    member _.Copy(medium: int, iy: int, ix: int, target: Span<float32>) : unit =
        let lanes = Vector<float32>.Count
        let first = mean.Start + placeOf 0 iy ix * lanes + medium
        for iz in 0 .. target.Length - 1 do
            target[iz] <- mean.Data[first + min iz (z.Count - 1) * lanes]
