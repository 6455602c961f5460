namespace Seismic.Core.Signal

open Seismic.Core
open Seismic.Core.Numerics

/// A marine line without its surface multiples.
[<Sealed>]
type Demultipled internal (primaries: ITraceSource, found: SourceMatch) =
    /// The traces, with the wavelet that they were recorded with.
    member _.Primaries: ITraceSource = primaries

    /// The share of the near traces' energy, from the first multiple on, that one filter of the prediction explains.
    member _.Explained: float = found.Explained

    /// How late the wavelet's energy comes.
    member _.Delay: float<s> = found.Delay * 1.0<s>

    /// Replaces the wavelet that the multiples revealed, with its ghosts and bubble, by a white one of zero phase. Its
    /// peak is positive where the impedance rises. The traces must have the line's times.
    member _.ToZeroPhase(gather: Gather) : Gather =
        Require.that (gather.Time = primaries.Time) "The traces must have the times of the line that gave the wavelet."
        SourceMatch.filter (SourceMatch.zeroPhase found) gather

/// Surface-related multiple elimination, in two iterations (Berkhout and Verschuur, 1997). The first takes the data for
/// the primaries, which predicts each multiple of order n n times over.
[<RequireQualifiedAccess>]
module SurfaceMultiples =
    /// Without multiples the matching filter is noise, whose highest peak within a few periods reaches so many times its
    /// level in fewer than one line in a thousand.
    let private leastProminence = 3.0

    /// Over flat layers, one primary at a multiple's time gives such a peak too, but explains less than this share of the energy.
    /// So do true multiples among strong primaries, which is why raw shots go on to a trial without it.
    let internal leastExplained = 0.15

    /// The shots whose near traces give the wavelet.
    let private pilotShots = 96

    /// The shots of a line, its bad traces, the highest frequency that is predicted, and the line on regular nodes.
    let private regularised (job: Job) (sea: WaterLayer) (geometry: Geometry) (source: ITraceSource) =
        System.ArgumentNullException.ThrowIfNull sea
        let shots = Shots.ofSurvey "Predicting surface multiples" geometry source.Positions |> Array.map _.Traces
        let spectrum, bad = Spectrum.ofSurvey source, BadTraces.find job.Silent geometry source
        let top = min (1.25 * Spectrum.top spectrum) (0.5 / source.Time.Step)
        {|
            Shots = shots
            Bad = bad
            Top = top
            Line = RegularLine(sea, Spectrum.period spectrum, geometry, source, bad)
        |}

    /// The surface multiples of every trace, √(iω) Σₖ P(s, k) D(k, r), over the points k of the surface. `primaries` is the best guess
    /// at P, for the same traces; at first that is the data. The prediction has the right times, but holds the wavelet once too
    /// often, at a size and a sign of its own, so match it before it is subtracted. Collective.
    let predict
        (job: Job)
        (sea: WaterLayer)
        (geometry: Geometry)
        (primaries: ITraceSource)
        (source: ITraceSource)
        : ITraceSource =
        Require.that
            (primaries.Time = source.Time && Seq.toArray primaries.Positions = Seq.toArray source.Positions)
            "The primaries must have the times and the positions of the data."
        Require.that (Seq.sum geometry.Fold = source.Positions.Length) "The geometry is not that of these traces."
        let own = regularised job sea geometry source
        let predictor = MultiplePredictor(job, own.Line, own.Top, own.Line.Spread, primaries, source)
        Sweep.into job Sweep.inMemory source own.Shots (fun window ->
            predictor.Enter(window |> Array.collect (Array.get own.Shots))
            Array.get own.Shots >> predictor.Predict)

    /// `remove`, into stores from `room`. With `always`, weak evidence does not stop it. Collective.
    let internal removeInto
        (job: Job)
        (room: Room)
        (always: bool, isRaw: bool)
        (sea: WaterLayer)
        (geometry: Geometry)
        (source: ITraceSource)
        : Demultipled option =
        let own = regularised job sea geometry source
        let shots, bad, top, line = own.Shots, own.Bad, own.Top, own.Line
        let period = line.Period
        let near =
            float (geometry.NearOffset + (geometry.FarOffset - geometry.NearOffset) * (1.0 / 3.0 + Rounding.slack))
        let pilots =
            Sweep.some pilotShots shots
            |> Array.map (Array.except bad >> Array.filter (fun i -> abs (float source.Positions[i].Offset) <= near))
            |> Array.filter (Array.isEmpty >> not)
        let matchWith (part: Job) (primaries: ITraceSource) =
            let predictor = MultiplePredictor(part, line, top, int (near / line.Step) + 1, primaries, source)
            let sums = Array.zeroCreate pilots.Length
            // A few at a time, since the pilots may lie far apart on a long line.
            let groups = Array.chunkBySize 4 (part.Own [| 0 .. pilots.Length - 1 |])
            for index, group in Array.indexed groups do
                predictor.Enter(group |> Array.collect (fun k -> pilots[k]))
                part.Silent.For(
                    group.Length,
                    fun k ->
                        let traces, opening = pilots[group[k]], (fun position -> line.FloorTime(2, position))
                        sums[group[k]] <-
                            SourceMatch.sums period opening (predictor.Predict traces) (source.Read traces)
                )
                part.Report(float (index + 1) / float groups.Length)
            part.Joined(sums |> Array.filter (isNull >> not))
            |> Array.reduce (fun a b -> Vectors.add a 1.0 b)
            |> SourceMatch.ofSums (period, Statistics.median (Array.map sea.TimeAt (sea.X.Coordinates()))) source.Time
        let subtract (part: Job) (primaries: ITraceSource) (found: SourceMatch) =
            let predictor = MultiplePredictor(part, line, top, line.Spread, primaries, source)
            Sweep.into part room source shots (fun window ->
                predictor.Enter(window |> Array.collect (fun shot -> shots[shot]))
                fun shot ->
                    let multiples = SourceMatch.filter found.Response (predictor.Predict shots[shot])
                    AdaptiveSubtraction.apply period multiples (source.Read shots[shot]))
        let isEvident (found: SourceMatch) =
            found.Prominence >= leastProminence && (isRaw || found.Explained >= leastExplained)
        (if pilots.Length = 0 then None else Some(matchWith (job.Part(0.0, 0.1)) source))
        |> Option.filter (fun first -> always || isEvident first)
        |> Option.map (fun first ->
            let rough = subtract (job.Part(0.1, 0.45)) source first
            let second = matchWith (job.Part(0.45, 0.6)) rough
            Demultipled(subtract (job.Part(0.6, 1.0)) rough second, second))

    /// The line without its surface multiples, or nothing if it shows none. Shots may be sparser than the channels,
    /// missing, or fired in either direction, and the near offsets need not have been recorded.
    let remove (job: Job) (sea: WaterLayer) (geometry: Geometry) (source: ITraceSource) : Demultipled option =
        removeInto job Sweep.inMemory (false, false) sea geometry source
