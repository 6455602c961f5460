namespace Seismic.Core.Trials

open System
open System.Collections.Immutable
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Stacking

/// The sample of a line on which steps are tried: a few runs of CMP gathers, with a margin beside each for filters that mix
/// traces.
///
/// Such a filter works on one shot. Each shot gives its traces in a gather either to the near stack or to the far one, so
/// the two never share any noise that it has smeared.
[<Sealed>]
type internal Bench(geometry: Geometry, positions: ImmutableArray<TracePosition>) =
    /// So many runs, of so many gathers and with half as many again to each side.
    static let runs, run = 4, 24

    /// The stretches whose differences give a score its standard error.
    static let stretches = 8

    /// Windows overlap by half, and so many of them lie end to end in the record.
    static let usualWindows = 5

    /// Longer windows, which tell low frequencies apart.
    static let longWindows = 2

    static let slightStretch = 1.06

    /// One gather in so many is kept from steps that are fitted to the stack, to judge them by.
    static let holding = 3

    let all = VelocityPicking.gathersOf geometry |> Array.map snd

    let scored =
        let usual = Statistics.quantile 0.75 (all |> Array.map (fun traces -> float traces.Length))
        let full = [| 0 .. all.Length - 1 |] |> Array.filter (fun k -> float all[k].Length >= 0.5 * usual)
        Sweep.parts (full.Length / run) full |> Sweep.some runs |> Array.concat

    /// In a 3-D survey the margin is the rest of each shot.
    let traces =
        if geometry.Area.IsSome then
            let own = Set.ofArray (Array.collect (Array.get all) scored)
            geometry.Gathers GatherKind.CommonShot |> Array.filter (Array.exists own.Contains) |> Array.concat
        else
            [| 0 .. all.Length - 1 |]
            |> Array.filter (fun k -> scored |> Array.exists (fun own -> 2 * abs (own - k) <= run))
            |> Array.collect (Array.get all)

    let places = traces |> Array.mapi (fun place trace -> trace, place) |> dict
    let inSample = Array.choose (fun trace -> if places.ContainsKey trace then Some places[trace] else None)
    let shots = geometry.Gathers GatherKind.CommonShot |> Array.map inSample |> Array.filter (Array.isEmpty >> not)
    let gathers = scored |> Array.map (Array.get all >> inSample)

    /// Counted from the nearer end, so that the line's direction does not matter.
    let isHeld (k: int) = min k (scored.Length - 1 - k) % holding = 1

    /// The spectra of some gathers, each as it is and flattened, in one window. The halves part in the middle of the offsets
    /// that the stretch mute leaves.
    let inWindow
        (stretch: float)
        (velocity: RmsVelocity)
        (both: (Gather * Gather)[])
        (first: int, length: int)
        : HalfSpectra =
        let time = (fst both[0]).Time
        let transform, centre = TraceSpectrum(length, time.Step), max 0.0 time[first + length / 2]
        let zeros () = Array.zeroCreate<float> transform.Count
        let sums = { Shared = zeros (); Gained = zeros (); Chance = zeros (); Power = zeros () }
        let taper = Array.init length (fun i -> float32 (pown (sin (Math.PI * (float i + 0.5) / float length)) 2))
        let stacked (gather: Gather) (members: int[]) =
            let stack = Array.zeroCreate<float32> length
            for k in members do
                Vectors.accumulate stack 0 1.0f gather.Data (k * time.Count + first) length
            transform.Forward(ReadOnlySpan(Array.map2 (*) taper stack)).ToArray()
        for recorded, flat in both do
            let distances = flat.Distances
            let speed = velocity.Grid.At(centre, float (flat.Positions |> Seq.averageBy _.Midpoint))
            let live = min (Array.max distances) (speed * centre * sqrt (pown stretch 2 - 1.0)) * (1.0 + Rounding.slack)
            let near, far =
                Array.init flat.Count id
                |> Array.filter (fun k -> distances[k] <= live)
                |> Array.groupBy (fun k -> flat.Positions[k].SourceX)
                |> Array.map snd
                |> Array.partition (fun shot ->
                    2.0 * Array.averageBy (Array.get distances) shot < Array.min distances + live)
            let halves (gather: Gather) = stacked gather (Array.concat near), stacked gather (Array.concat far)
            let (a, b), (c, d) = halves flat, halves recorded
            let inline dot (one: Complex) (other: Complex) = one.Real * other.Real + one.Imaginary * other.Imaginary
            for k in 0 .. transform.Count - 1 do
                sums.Shared[k] <- sums.Shared[k] + dot a[k] b[k]
                sums.Gained[k] <- sums.Gained[k] + dot a[k] b[k] - dot c[k] d[k]
                sums.Chance[k] <- sums.Chance[k] + 0.5 * (dot a[k] a[k] * dot b[k] b[k] + dot c[k] c[k] * dot d[k] d[k])
                sums.Power[k] <- sums.Power[k] + 0.5 * (dot a[k] a[k] + dot b[k] b[k])
        sums

    let measure
        (job: Job)
        (windows: int, stretch: float)
        (velocity: RmsVelocity)
        (chosen: int[][])
        (sample: ITraceSource)
        : Agreement =
        let time = sample.Time
        let half = max 1 (time.Count / windows / 2)
        let spans = [| for first in 0..half .. time.Count - 2 * half -> first, 2 * half |]
        let parts = Sweep.parts stretches chosen
        let ofStretch (k: int) =
            let both =
                parts[k] |> Array.map (sample.Read >> fun own -> own, Nmo.correct velocity Nmo.DefaultStretch own)
            Array.map (inWindow stretch velocity both) spans
        Agreement(
            spans |> Array.map (fun (first, _) -> time[first + half]),
            TraceSpectrum(2 * half, time.Step).Step,
            job.Silent.Init(parts.Length, ofStretch)
        )

    member _.IsOfLine: bool = geometry.Area.IsNone

    /// The sample of a line's traces.
    member _.Sample(line: ITraceSource) : ITraceSource =
        Require.that (line.Positions.Length = positions.Length) "This sample was drawn from other traces."
        line.Read traces

    /// A sample with each of its shots changed.
    member _.EachShot(job: Job, change: Gather -> Gather, sample: ITraceSource) : ITraceSource =
        Sweep.map job.Silent Sweep.inMemory sample shots change

    /// A sample of which only the gathers that are scored can be read, each of them changed.
    member _.EachGather(job: Job, change: Gather -> Gather, sample: ITraceSource) : ITraceSource =
        Sweep.map job.Silent Sweep.inMemory sample gathers change

    /// The agreement in a sample.
    member _.Measure(job: Job, velocity: RmsVelocity, sample: ITraceSource) : Agreement =
        measure job (usualWindows, Nmo.DefaultStretch) velocity gathers sample

    /// The same, resolved less in time and more in frequency.
    member _.MeasureFinely(job: Job, velocity: RmsVelocity, sample: ITraceSource) : Agreement =
        measure job (longWindows, Nmo.DefaultStretch) velocity gathers sample

    /// The same in offsets so near that moveout hardly stretches the wavelet, whose spectrum is then the earth's doing.
    member _.MeasureUnstretched(job: Job, velocity: RmsVelocity, sample: ITraceSource) : Agreement =
        measure job (usualWindows, slightStretch) velocity gathers sample

    /// The traces of the line that a fitted step must not see.
    member val Held: Set<int> =
        set [
            for k, own in Array.indexed scored do
                if isHeld k then yield! all[own]
        ]

    /// The agreement in their gathers, or in all if the line has too few to hold any back.
    member this.MeasureHeld(job: Job, velocity: RmsVelocity, sample: ITraceSource) : Agreement =
        let held = [|
            for k, own in Array.indexed gathers do
                if isHeld k then own
        |]
        measure job (usualWindows, Nmo.DefaultStretch) velocity (if held.Length = 0 then gathers else held) sample

    /// The velocities that a sample's gathers show, if any reflections line up.
    member _.Pick(job: Job, sample: ITraceSource, sea: WaterLayer option) : PickedVelocity option =
        let own = sample.Read(Array.concat gathers)
        VelocityPicking.tryPick job.Silent sea None (Geometry(own.Positions, Nullable(geometry.Bins.Step * 1.0<m>))) own
