namespace Seismic.Core.NearSurface

open System
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Signal
open Seismic.Core.Stacking

/// Residual statics, and the evidence for them.
type ResidualFit = {
    /// The shifts.
    Statics: StationStatics
    /// The factor by which they raise the correlation of each trace with the rest of its CMP.
    Gain: float
}

/// Surface-consistent residual statics (Wiggins, Larner and Wisecup, 1976). After moveout, each trace is timed against
/// the stack of the rest of its CMP, and the lags are split into the stations' terms and a smooth residual moveout.
/// Shifts that vary more slowly than over a spread cannot be told from structure, and are left.
[<RequireQualifiedAccess>]
module ResidualStatics =
    /// A lag beyond this share of the period could be the wrong cycle.
    let private longestLag = 0.4

    let private passes = 4

    /// The passes end when one changes the shifts by less than this share of the period.
    let private settled = 0.005

    /// A trace against the rest of its CMP.
    [<Struct>]
    type private Match = { Lag: Measurement; Unshifted: float }

    let private compareAll (reach: int) (flat: Gather) : Match[] =
        let count = flat.Time.Count
        let sizes =
            Array.init flat.Count (fun k -> sqrt (Vectors.inner flat.Data (k * count) flat.Data (k * count) count))
        let add (target: float32[]) (at: int) (sign: float) (k: int) =
            if sizes[k] > 0.0 then
                Vectors.accumulate target at (float32 (sign / sizes[k])) flat.Data (k * count) count
        let stack = Array.zeroCreate<float32> count
        for k in 0 .. flat.Count - 1 do
            add stack 0 1.0 k
        Array.init flat.Count (fun k ->
            let padded = Array.zeroCreate<float32>(count + 2 * reach)
            add padded reach 1.0 k
            let pilot =
                Array.init count (fun i -> if padded[reach + i] = 0.0f then 0.0f else stack[i] - padded[reach + i])
            let size = sqrt (Vectors.inner pilot 0 pilot 0 count) + 1e-6
            let fits = Array.init (2 * reach + 1) (fun lag -> Vectors.inner pilot 0 padded lag count / size)
            let best = Array.IndexOf(fits, Array.max fits)
            let lag =
                if best = 0 || best = 2 * reach || fits[best] <= 0.0 then
                    { Value = 0.0; Weight = 0.0 }
                else
                    {
                        Value = float (best - reach) + Interpolation.peak fits[best - 1] fits[best] fits[best + 1]
                        Weight = min 1.0 (pown (2.0 * fits[best]) 2)
                    }
            { Lag = lag; Unshifted = fits[reach] })

    /// `find`, from the CMPs that have none of the traces that are `held` back. `velocityAt` gives the velocity at a trace.
    let internal findWithout
        (held: Set<int>)
        (job: Job)
        (velocityAt: int -> RmsVelocity)
        (geometry: Geometry)
        (source: ITraceSource)
        : ResidualFit =
        geometry.RequirePrestack "Finding residual statics"
        let stations, step = StationIndex(geometry, source.Positions), source.Time.Step
        let period = Spectrum.period (Spectrum.ofSurvey source) / step
        let cmps = geometry.Gathers GatherKind.CommonMidpoint |> Array.filter (Array.exists held.Contains >> not)
        let points = StationTerms.byOffsetAndMidpoint geometry (0.5 * float geometry.FarOffset) source.Positions
        let measure (pass: int) (shifts: float[]) =
            let shifted =
                source
                |> Statics.apply (Array.init points.Length (fun trace -> stations.Sum(shifts, trace) * step * 1.0<s>))
            let matches = Array.zeroCreate<Match> points.Length
            job
                .Part(float pass / float (passes + 1), float (pass + 1) / float (passes + 1))
                .For(
                    cmps.Length,
                    fun bin ->
                        Nmo.correct (velocityAt (Array.head cmps[bin])) Nmo.DefaultStretch (shifted.Read cmps[bin])
                        |> compareAll (max 2 (int (ceil (longestLag * period))))
                        |> Array.iteri (fun k found -> matches[cmps[bin][k]] <- found)
                )
            matches
        let before = measure 0 (Array.zeroCreate stations.Count)
        let mutable shifts, after, pass, moving = Array.zeroCreate stations.Count, before, 0, true
        while moving && pass < passes do
            let change = (StationTerms.fit job stations points (period / 100.0) (after |> Array.map _.Lag)).Terms
            pass <- pass + 1
            shifts <- Vectors.add shifts -1.0 change
            after <- measure pass shifts
            moving <- Statistics.rms change >= settled * period
        {
            Statics = StationStatics(stations, Vectors.scale step shifts)
            Gain = Array.averageBy _.Unshifted after / max 1e-3 (Array.averageBy _.Unshifted before)
        }

    /// The statics of prepared traces, in which the velocity flattens the reflections.
    let find (job: Job) (velocity: RmsVelocity) (geometry: Geometry) (source: ITraceSource) : ResidualFit =
        findWithout Set.empty job (fun _ -> velocity) geometry source
