namespace Seismic.Core.Crs

open System
open System.Buffers
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// Constant-velocity stacks of a run of CMPs, with the live fold of every sample.
[<Sealed>]
type internal VelocityStacks
    (job: Job, plan: CrsPlan, gathers: Gather[], firstBin: int, slownesses: Axis, margin: int, pool: ArrayPool<float32>)
    =
    let length = Wide.padded plan.Times.Count + 2 * margin

    // These arrays are large and short-lived; left to the collector, they would double the peak memory.
    let rent () =
        let array = pool.Rent(length * slownesses.Count)
        Array.Clear array
        array

    let stacks =
        job.Init(
            gathers.Length,
            fun k ->
                let sums = HyperbolaSums(gathers[k], max 1.2 (Double.Hypot(1.0, 0.45 * plan.Settings.OffsetAperture)))
                let total, live = rent (), rent ()
                for v in 0 .. slownesses.Count - 1 do
                    SemblanceKernel.run job sums (1.0 / slownesses[v])
                    sums.Sum.CopyTo(total, v * length + margin)
                    sums.Live.CopyTo(live, v * length + margin)
                struct (total, live)
        )

    member _.Slownesses: Axis = slownesses
    member _.FirstBin: int = firstBin
    member _.LastBin: int = firstBin + gathers.Length - 1

    /// Where time sample 0 of one velocity lies in a CMP's arrays.
    member _.Start(velocity: int) : int = velocity * length + margin

    member _.Item
        with get (bin: int): struct (float32[] * float32[]) = stacks[bin - firstBin]

    interface IDisposable with
        member _.Dispose() =
            for struct (total, live) in stacks do
                pool.Return total
                pool.Return live

/// The first scan of the CRS search, over stacking velocity and slope together. Scanning them one after the other, as
/// is usual, fails in strong noise, and finds only one velocity where two events cross.
[<RequireQualifiedAccess>]
module internal PlaneScan =
    /// The samples that are scanned with one aperture.
    [<Literal>]
    let Zone = 32

    [<Literal>]
    let private Halo = 8

    [<Literal>]
    let private Span = 48

    /// The scan is of planes, so it uses only the part of the aperture over which a diffraction is nearly one.
    let private share = 0.7

    let slownessesFor (plan: CrsPlan) : Axis =
        let low, high =
            1.0 / (CrsPlan.Fastest * float (Array.max plan.Guide.Grid.Data)),
            1.0 / (CrsPlan.Slowest * float (Array.min plan.Guide.Grid.Data))
        Axis.Covering(
            Quantity.Index,
            low,
            high,
            max (plan.Period / 3.0 / float plan.Geometry.FarOffset) ((high - low) / 255.0)
        )

    /// The zeros that the stacks need at each end, for apertures up to this half-width.
    let marginFor (plan: CrsPlan) (halfWidth: float) : int =
        Wide.padded (int (plan.MaxSlope * share * halfWidth / plan.Times.Step) + 2 * Span)

    /// For each sample of a zone and each slope, the best stack power over the velocities, and which velocity gave it.
    let private powers
        (plan: CrsPlan)
        (stacks: VelocityStacks)
        (bin: int)
        (first: int)
        (halfWidth: float)
        (slopes: Axis)
        : float32[] * float32[] =
        let bins, time, lanes = plan.Geometry.Bins, plan.Times[first + Zone / 2], Vector<float32>.Count
        let reach = int (halfWidth / bins.Step)
        let near = [| max stacks.FirstBin (bin - reach) .. min stacks.LastBin (bin + reach) |]
        let tapers =
            near
            |> Array.map (fun other ->
                float32 (Taper.between halfWidth (0.5 * halfWidth) (abs (bins[other] - bins[bin]))))
        let sums, folds =
            near |> Array.map (fun other -> let struct (sum, fold) = stacks[other] in sum, fold) |> Array.unzip
        let shifts =
            Array.init (slopes.Count * near.Length) (fun k ->
                int (round (slopes[k / near.Length] * (bins[near[k % near.Length]] - bins[bin]) / plan.Times.Step)))
        let guide, radius = plan.Guide.Grid.At(time, bins[bin]), min Halo (int (plan.Period / plan.Times.Step / 2.5))
        let stride = max 1 (int (float plan.Geometry.FarOffset / plan.MaxOffset(time, bins[bin])))
        let best, chosen =
            Array.zeroCreate<float32>(slopes.Count * Zone), Array.create (slopes.Count * Zone) (float32 (1.0 / guide))
        let perFold, power = Array.zeroCreate<float32> Span, Array.zeroCreate<float32> Span
        for v in
            stacks.Slownesses.Nearest(1.0 / (CrsPlan.Fastest * guide)) .. stride .. stacks.Slownesses.Nearest(
                1.0 / (CrsPlan.Slowest * guide)
            ) do
            let start = stacks.Start v + first - Halo
            for part in 0 .. Span / lanes - 1 do
                let mutable fold = Vector<float32>.One
                for k in 0 .. near.Length - 1 do
                    fold <- fold + Lanes.load folds[k] (start + part * lanes) * tapers[k]
                Lanes.store perFold (part * lanes) (Vector<float32>.One / fold)
            for p in 0 .. slopes.Count - 1 do
                for third in 0 .. Span / lanes / 3 - 1 do
                    let i = 3 * third * lanes
                    let mutable a, b, c = Vector<float32>.Zero, Vector<float32>.Zero, Vector<float32>.Zero
                    for k in 0 .. near.Length - 1 do
                        let trace, at, taper = sums[k], start + i + shifts[p * near.Length + k], Lanes.all tapers[k]
                        a <- a + Lanes.load trace at * taper
                        b <- b + Lanes.load trace (at + lanes) * taper
                        c <- c + Lanes.load trace (at + 2 * lanes) * taper
                    Lanes.store power i (a * a * Lanes.load perFold i)
                    Lanes.store power (i + lanes) (b * b * Lanes.load perFold (i + lanes))
                    Lanes.store power (i + 2 * lanes) (c * c * Lanes.load perFold (i + 2 * lanes))
                for part in 0 .. Zone / lanes - 1 do
                    let mutable windowed = Vector<float32>.Zero
                    for lag in -radius .. radius do
                        windowed <- windowed + Lanes.load power (Halo + part * lanes + lag)
                    let at = p * Zone + part * lanes
                    let better = Vector.GreaterThan<float32>(windowed, Lanes.load best at)
                    Lanes.store
                        chosen
                        at
                        (Vector.ConditionalSelect<float32>(
                            better,
                            Lanes.all (float32 stacks.Slownesses[v]),
                            Lanes.load chosen at
                        ))
                    Lanes.store best at (Vector.MaxNative(windowed, Lanes.load best at))
        best, chosen

    /// For each sample of the zone that starts at `first`, the strongest plane and any clearly separate second one.
    let candidates (plan: CrsPlan) (stacks: VelocityStacks) (bin: int) (first: int) : LocalEvent list[] =
        let halfWidth =
            share * plan.HalfWidth(min plan.Times.Last plan.Times[first + Zone / 2], plan.Geometry.Bins[bin])
        let side = int (ceil (plan.MaxSlope * 4.0 * halfWidth / plan.Period))
        let slopes = Axis(Quantity.Index, -plan.MaxSlope, plan.MaxSlope / float side, 2 * side + 1)
        let best, chosen = powers plan stacks bin first halfWidth slopes
        Array.init (min Zone (plan.Times.Count - first)) (fun i ->
            let power p = best[Math.Clamp(p, 0, slopes.Count - 1) * Zone + i]
            let strongest (away: int) =
                let mutable found = -1
                for p in 0 .. slopes.Count - 1 do
                    let peak = power p >= power (p - 1) && power p >= power (p + 1) && abs (p - away) >= 3
                    if peak && power p > (if found < 0 then 0.0f else power found) then
                        found <- p
                found
            let event p = {
                plan.Flat(plan.Times[first + i], 1.0 / float chosen[p * Zone + i]) with
                    Slope = slopes[p]
            }
            let main = strongest -9
            let other = if main < 0 then -1 else strongest main
            [
                if main >= 0 then event main
                if other >= 0 && power other > 0.1f * power main then event other
            ])
