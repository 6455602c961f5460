namespace Seismic.Core.Modelling

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Numerics

/// A small marine basin with a known answer. Thin beds and five strong markers are folded, and dropped in a graben
/// between two faults. The velocity follows the beds, and has a slow lens over the fold.
[<RequireQualifiedAccess>]
module internal DemoEarth =
    let z: Axis = Axis.Depth(0.0<m>, 5.0<m>, 401)
    let x: Axis = Axis.Distance(0.0<m>, 12.5<m>, 401)
    let private frequency, private water = 20.0<Hz>, 1500.0
    let private bump (centre: float) (width: float) (at: float) = exp (-0.5 * ((at - centre) / width) ** 2.0)

    let seaFloor (along: float) : float = 220.0 + 0.012 * along

    /// How far a point lies to the right of each fault.
    let pastFaults (depth: float) (along: float) : float * float =
        along - (2500.0 + 0.45 * depth), along - (4300.0 - 0.4 * depth)

    /// The depth below the sea floor at which the bed at a point was laid down.
    let private bedAt (depth: float) (along: float) =
        let burial, (first, second) = depth - seaFloor along, pastFaults depth along
        let throw = (if first > 0.0 then 45.0 else 0.0) - (if second > 0.0 then 35.0 else 0.0)
        burial * (1.0 + 0.12 * bump 1700.0 600.0 along) - throw * Taper.between 50.0 250.0 burial

    /// The beds at which the rock hardens abruptly.
    let private markers = [| 260.0; 490.0; 830.0; 1060.0; 1400.0 |]

    /// The depth of each marker as a function of x.
    let horizons: (float -> float)[] =
        markers
        |> Array.map (fun bed along ->
            Seq.fold (fun depth _ -> depth + bed - bedAt depth along) (bed + seaFloor along) (seq { 1..12 }))

    /// The hardness of each metre of the thin beds, from −1 to 1. They are 8 to 30 m thick.
    let private thinBeds =
        let random = Random 7
        Array.concat [ for _ in 1..300 -> Array.create (random.Next(8, 31)) (2.0 * random.NextDouble() - 1.0) ]

    /// A property of the rock, averaged over the height of each cell, so that dipping beds are no staircases.
    let private tabulate (quantity: Quantity) (ofWater: float) (ofRock: float -> float -> float -> float) : Grid =
        let at (depth: float) (along: float) =
            if depth < seaFloor along then ofWater else ofRock (bedAt depth along) depth along
        Grid.Tabulate(
            quantity,
            z,
            x,
            fun depth along -> [ -2.0 .. 2.0 ] |> List.averageBy (fun k -> at (depth + k) along)
        )

    let private passed (bed: float) = markers |> Array.filter (fun marker -> marker <= bed)

    let velocity: DepthVelocity =
        tabulate Quantity.Velocity water (fun bed depth along ->
            let lens = 180.0 * bump 1900.0 450.0 along * bump 750.0 170.0 depth
            (1700.0 + 0.55 * bed + 70.0 * float (passed bed).Length - lens) * (1.0 + 0.015 * thinBeds[int bed]))
        |> DepthVelocity

    /// Relative to water. Below each marker it falls back slowly, which reflects nothing.
    let private density () : Grid =
        tabulate Quantity.Amplitude 1.0 (fun bed _ _ ->
            let hardened = passed bed |> Array.sumBy (fun marker -> 0.3 * exp ((marker - bed) / 150.0))
            (1.7 + 0.0002 * bed + hardened) * (1.0 + 0.02 * thinBeds[int bed]))

    /// 101 shots into a streamer of 80 channels, by the wave equation under a free surface, with noise.
    let survey (job: Job) : Gather =
        let positions =
            ImmutableArray.CreateRange [
                for source in 750.0<m> .. 50.0<m> .. 5750.0<m> do
                    for channel in 4..83 -> TracePosition.Between(source, source - 25.0<m> * float channel)
            ]
        let earth = {
            Velocity = velocity
            Density = Some(density ())
            FreeSurface = true
            StationDepth = 8.0<m>
            Frequency = frequency
        }
        AcousticModelling.traces job earth (Axis.Time(0.0<s>, 0.004<s>, 551)) positions
        |> Wavelet.addNoise 1 0.15 frequency
