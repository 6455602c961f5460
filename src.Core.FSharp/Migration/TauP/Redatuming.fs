namespace Seismic.Core.Migration

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// Takes tau-p panels from the stations of one level down to those of the next (Cunha et al., 2003, eqs. 5 and 6).
///
/// For each p, the upgoing wave goes back to the datum by Rayleigh's integral, with the weight cos θ √(−iω/(2π v r)).
/// A panel's τ counts from the time at which the plane wave passes its station. The sum is made over frequencies and
/// in absolute time, where the factor between two stations serves every p.
[<Sealed>]
type internal Redatuming
    (job: Job, tau: Axis, top: float, limit: AngleLimit, above: Level, below: Level, seen: struct (float * float)[]) =
    // What lies above the datum goes to negative times, at most one record early.
    let newSpectra () = SurveyBand.spectra job (2 * tau.Count + 16) tau.Step top 1
    let shared = newSpectra ()
    let stride, frequencies, count = shared.Stride, shared.Frequencies, above.P.Count
    let sums = Array.init below.X.Length (fun _ -> Array.zeroCreate<float32>(2 * stride * count))

    /// Writes exp(iωt) for every frequency. The turns are counted in float64, as t may be many periods.
    let phases (time: float) (target: float32[]) =
        let lanes = Vector<float32>.Count
        let turns = shared.Frequency 0 * time
        let ramp = Vector<float32>.Indices * float32 (2.0 * Math.PI * (turns - round turns))
        for block in 0 .. stride / lanes - 1 do
            let first = turns * float (block * lanes + 1)
            let struct (sine, cosine) =
                Vector.SinCos(ramp + Lanes.all (float32 (2.0 * Math.PI * (first - round first))))
            Lanes.store target (block * lanes) cosine
            Lanes.store target (stride + block * lanes) sine

    /// Advances each trace of a panel by its own time.
    let advance (timeOf: int -> float) (panel: float32[]) =
        let turn = Array.zeroCreate (2 * stride)
        for p in 0 .. count - 1 do
            phases (timeOf p) turn
            for block in 0 .. stride / Vector<float32>.Count - 1 do
                let k = block * Vector<float32>.Count
                let a, b = Lanes.load panel (2 * p * stride + k), Lanes.load panel ((2 * p + 1) * stride + k)
                let c, s = Lanes.load turn k, Lanes.load turn (stride + k)
                Lanes.store panel (2 * p * stride + k) (a * c - b * s)
                Lanes.store panel ((2 * p + 1) * stride + k) (a * s + b * c)

    /// Adds a station's panel to that of a point of the datum.
    member private _.Pair(station: int, panel: float32[], point: int, turn: float32[]) : unit =
        let struct (z, v) = seen[point]
        let lag, drop, dip = above.X[station] - below.X[point], z - above.Depths[station], above.Dips[station]
        let distance = sqrt (lag * lag + drop * drop)
        let facing = (drop + dip * lag) / distance
        let weight = above.Widths[station] * facing * limit.Taper(facing / sqrt (1.0 + dip * dip)) / sqrt (v * distance)
        if weight > 0.0 then
            phases (distance / v) turn
            let sum, scale = sums[point], Lanes.all (float32 weight)
            for p in 0 .. count - 1 do
                let delay = below.TimeAt(p, point) + distance / v - above.TimeAt(p, station)
                if below.Arrivals[p].[point].Weight > 0.0 && abs delay < tau.Last then
                    // Anti-aliasing fades from 0.4 to 0.6 cycles between stations.
                    let cycles =
                        float32 (
                            5.0 * above.Spacing * abs ((lag - drop * dip) / (distance * v) - above.SlopeAt(p, station))
                        )
                    let mutable k = 0
                    while k < stride && frequencies[k] * cycles < 3.0f do
                        let re, im = 2 * p * stride + k, (2 * p + 1) * stride + k
                        let pass = Lanes.unitClamp (Lanes.all 3.0f - Lanes.load frequencies k * cycles) * scale
                        let c, s = Lanes.load turn k * pass, Lanes.load turn (stride + k) * pass
                        let a, b = Lanes.load panel re, Lanes.load panel im
                        Lanes.store sum re (Lanes.load sum re + a * c - b * s)
                        Lanes.store sum im (Lanes.load sum im + a * s + b * c)
                        k <- k + Vector<float32>.Count

    /// Adds the panels of these stations.
    member this.Add(part: Job, stations: int[], panels: float32[][]) : unit =
        let factors = shared.Analysis(tau.First, fun f -> Complex.FromPolarCoordinates(sqrt f, -Math.PI / 4.0))
        let groups = Array.chunkBySize 32 [| 0 .. stations.Length - 1 |]
        for index, group in Array.indexed groups do
            let absolute = Array.zeroCreate group.Length
            part.Silent.ForWith(
                group.Length,
                newSpectra,
                fun spectra k ->
                    absolute[k] <- spectra.Forward(panels[group[k]], tau.Count, factors)
                    advance (fun p -> -above.TimeAt(p, stations[group[k]])) absolute[k]
            )
            part.Silent.ForWith(
                below.X.Length,
                (fun () -> Array.zeroCreate<float32>(2 * stride)),
                fun turn point ->
                    for k in 0 .. group.Length - 1 do
                        this.Pair(stations[group[k]], absolute[k], point, turn)
            )
            part.Report(float (index + 1) / float groups.Length)

    /// The panel of each point of the datum. It uses up the sums.
    member _.Finish() : float32[][] =
        let factors = shared.Synthesis tau.First
        job.Silent.ForWith(
            sums.Length,
            newSpectra,
            fun spectra point ->
                advance (fun p -> below.TimeAt(p, point)) sums[point]
                sums[point] <- spectra.Inverse(sums[point], factors, tau.Count)
        )
        sums
