namespace Seismic.Core.NearSurface

open Seismic.Core
open Seismic.Core.Tomography

/// The refractions and diving waves of a marine line, which outrun the direct wave at far offsets. They measure the rock just
/// below the floor, whose reflections lie under the multiples and the mute.
[<NoEquality; NoComparison>]
type internal FloorArrivals = {
    Rock: RockArrivals
    /// Their usual slope at increasing offsets.
    Slopes: (float * float)[]
}

[<RequireQualifiedAccess>]
module internal FloorArrivals =
    /// An arrival within so many periods of the direct wave is taken to be that.
    let private apart = 0.5

    /// The energy of a causal wavelet peaks about so many periods after its onset.
    let private rise = 0.6

    /// Slopes within this share of each other are those of one kind of wave.
    let private alike = 0.1

    /// A slope is fitted through so many picks to each side.
    let private neighbours = 3

    /// The rays stay above this share of the longest offset.
    let private deepest = 0.4

    /// The picks of one shot, in the order of their receivers, without their two legs in the water. Both take the slope at the
    /// receiver: by Fermat's principle an error of that counts only to second order. Each comes with its offset and that slope.
    let private inShot (sea: WaterLayer) (picks: FirstBreak[]) : (RockPath * (float * float))[] =
        let rays = Propagation.Isotropic.Under sea
        [|
            for k, pick in Array.indexed picks do
                let around = picks[max 0 (k - neighbours) .. k + neighbours]
                let _, slope = Statistics.line [| for own in around -> float own.ReceiverX, float own.Time |]
                let down, up = rays.Enter(float pick.SourceX, -slope), rays.Enter(float pick.ReceiverX, slope)
                let offset = float (pick.ReceiverX - pick.SourceX)
                let path = {
                    From = down.X
                    To = up.X
                    Time = float pick.Time - down.Time - up.Time
                    Error = RockArrivals.Error * float pick.Time
                }
                if path.Time > path.Error && (path.To - path.From) * offset > 0.0 then
                    path, (abs offset, abs slope)
        |]

    /// The arrivals among breaks that are timed from time zero.
    let ofBreaks (sea: WaterLayer) (period: float) (geometry: Geometry) (breaks: FirstBreak[]) : FloorArrivals option =
        let paths, slopes =
            breaks
            |> Array.filter (fun pick ->
                float (pick.Time - abs (pick.ReceiverX - pick.SourceX) / sea.Velocity) < -apart * period)
            |> Array.sortBy (fun pick -> struct (pick.SourceX, pick.ReceiverX))
            |> Array.groupBy (fun pick -> pick.SourceX, pick.ReceiverX > pick.SourceX)
            |> Array.map snd
            |> Array.filter (fun side -> side.Length > 2 * neighbours)
            |> Array.collect (inShot sea >> Sweep.some RockArrivals.PicksPerShot)
            |> Array.unzip
        Signal.FirstArrivals.curveThrough slopes
        |> Option.filter (fun _ -> paths.Length >= RockArrivals.Shots)
        |> Option.map (fun curve ->
            let ends = paths |> Array.collect (fun path -> [| path.From; path.To |])
            let places = Axis.Around(Quantity.Distance, Array.min ends, Array.max ends, sea.X.Step).Coordinates()
            let floor = places |> Array.map (fun x -> float (sea.DepthAt(x * 1.0<m>)))
            let frame = GroundFrame(places, floor, float geometry.ReceiverSpacing, deepest * float geometry.FarOffset)
            { Rock = RockArrivals(frame.Flat, paths); Slopes = curve })

    /// The arrivals in some shots of a raw line, if it has any. Its wavelet's energy comes late by `delay`.
    let find
        (job: Job)
        (sea: WaterLayer)
        (delay: float<s>)
        (geometry: Geometry)
        (source: ITraceSource)
        : FloorArrivals option =
        let shots = geometry.Gathers GatherKind.CommonShot |> Sweep.some RockArrivals.Shots
        let sample = source.Read(Array.concat shots)
        let picks = BreakPicking.pick job (Geometry sample.Positions) sample
        let onset =
            if picks.AreCorrelated then
                delay
            else
                delay - System.Math.Clamp(float delay, 0.0, rise * float picks.Period) * 1.0<s>
        ofBreaks sea (float picks.Period) geometry [|
            for pick in picks.Breaks -> { pick with Time = pick.Time - onset }
        |]

    /// Whether an event runs parallel to the first arrivals at its offset. The water repeats those many times over, and each repeat
    /// would pass for a reflection under slow rock.
    let isRepeat (arrivals: FloorArrivals) (pick: SlopePick) : bool =
        let offsets, slopes = Array.unzip arrivals.Slopes
        let offset, own =
            abs (float (pick.ReceiverX - pick.SourceX)), 0.5 * abs (float (pick.ReceiverSlope - pick.SourceSlope))
        offset >= offsets[0] && abs (own / Numerics.Interpolation.linear offsets slopes offset - 1.0) < alike
