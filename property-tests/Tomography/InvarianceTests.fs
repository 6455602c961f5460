module Seismic.PropertyTests.InversionInvarianceTests

open System
open Expecto
open Seismic.Core
open Seismic.Core.NearSurface
open Seismic.Core.Tomography
open Seismic.PropertyTests.Checking
open Seismic.PropertyTests.Synthetic

/// A survey 500 km away, mirrored, with its stations exchanged, and its lengths and times scaled.
type private Change(draw: Draw) =
    let lengths = 30.0 ** draw.Real(0, -1.0, 0.3)
    let speeds = 2.0 ** draw.Real(1, -1.5, 1.5)
    member _.Lengths = lengths
    member _.Times = lengths / speeds
    member _.Slopes = -1.0 / speeds
    member _.X(x: float<m>) = 5e5<m> - lengths * x

    member this.Slope(pick: SlopePick) = {
        pick with
            SourceX = this.X pick.ReceiverX
            ReceiverX = this.X pick.SourceX
            Time = this.Times * pick.Time
            SourceSlope = this.Slopes * pick.ReceiverSlope
            ReceiverSlope = this.Slopes * pick.SourceSlope
    }

    /// The RMS difference of a field of (z, x) and its changed twin, down to a depth and along a length.
    member this.Apart(bottom: float, length: float, first: float -> float -> float, second: float -> float -> float) =
        Statistics.rms [|
            for z in 0.0 .. bottom / 10.0 .. bottom do
                for x in 0.0 .. length / 20.0 .. length -> second (lengths * z) (float (this.X(x * 1.0<m>))) - first z x
        |]

    /// The same for two splines of ln v.
    member this.Apart(bottom: float, length: float, first: LogModel, second: LogModel) =
        this.Apart(bottom, length, (fun z x -> first.At(x, z).F + log speeds), fun z x -> second.At(x, z).F)

let private modelOf (result: TomographyResult) = LogModel result.Model.Spline
let private brief = { Inversion.defaults with Iterations = 2 }

/// Noisy picks on a regular line, with the moveout of Alkhalifah and Tsvankin (1995) and a velocity that grows with x.
let private slopePicks (eta: float) (count: int) =
    let random = Random 2
    Array.init count (fun _ ->
        let vertical = 0.3 + random.NextDouble()
        let source = 50.0 * float (random.Next 60)
        let receiver = source + 25.0 * float (random.Next(4, int (70.0 * vertical)))
        let time (a: float) (b: float) =
            let square = pown ((b - a) / (1900.0 + 150.0 * vertical + 0.02 * (a + b))) 2
            let t2 = vertical * vertical
            sqrt (t2 + square - 2.0 * eta * square * square / (t2 + (1.0 + 2.0 * eta) * square))
        let noisy (slope: float) = (slope + 2e-6 * (random.NextDouble() - 0.5)) * 1.0<s / m>
        {
            Unchecked.defaultof<SlopePick> with
                SourceX = source * 1.0<m>
                ReceiverX = receiver * 1.0<m>
                Time = time source receiver * 1.0<s>
                SourceSlope = noisy (time (source + 0.5) receiver - time (source - 0.5) receiver)
                ReceiverSlope = noisy (time source (receiver + 0.5) - time source (receiver - 0.5))
        })

/// The times of the picks that are kept of so many.
let private kept (count: int) (picks: SlopePick[]) =
    Observations.ofSlopes picks |> Thinning.withLots |> Thinning.some count |> Array.map _.Time

[<Tests>]
let tests =
    testList "Invariance of the inversions" [
        property 5 "thinning keeps the same picks of a changed survey, and nearly the same with one more" (fun draw ->
            let change, picks = Change draw, slopePicks 0.0 4000
            let first = kept 1000 picks
            let second = kept 1000 (picks |> Array.rev |> Array.map change.Slope)
            Expect.equal (Array.rev second) (first |> Array.map ((*) change.Times)) "the sample"
            near 5.0 "its size" 1000.0 (float first.Length)
            let fewer = kept 1000 (Array.removeAt (draw.Int(2, 0, 3999)) picks)
            atMost 30.0 "The number that are displaced" (float (Array.except fewer first).Length))

        test "one slow pick more never decides whether all of them are dropped" {
            let dropped (slow: int) =
                let placed (i: int) = {
                    Unchecked.defaultof<Placed> with
                        Residual =
                            if i < slow then 0.2 + 1e-4 * float i
                            elif i >= 1950 then -0.2
                            else 0.0
                        ByLevel = 1.0
                }
                let problem = {
                    Picks = Array.zeroCreate 2000
                    Conditions = Observations.slopeKind.Conditions
                    Anisotropy = None
                    Regularisers = []
                    Length = 1.0
                    Tolerance = 1.0
                    Worth = 1.0
                    LeastScale = 0.0
                }
                let fit = {
                    Problem = problem
                    Model = Unchecked.defaultof<_>
                    Placed = Array.init 2000 placed
                    Rows = Unchecked.defaultof<_>
                    Loss = Unchecked.defaultof<_>
                }
                2000 - (SlowPicks.without fit).Length
            let counts = [| for slow in 50..100 -> dropped slow |]
            Expect.equal (counts[0], Array.last counts) (0, 100) "as many as the fast ones, and twice as many"
            atMost
                4.0
                "The largest jump"
                (largest (counts |> Array.pairwise |> Array.map (fun (a, b) -> float (b - a))))
        }

        property 20 "a longer line adds knots at its ends, and moves none" (fun draw ->
            let line, spacing = Extent(0.0, draw.Real(0, 1000.0, 5000.0)), draw.Real(1, 50.0, 400.0)
            let knots, more = line.Nodes spacing, line.Widened(draw.Real(2, 0.0, 300.0)).Nodes spacing
            Expect.isTrue (knots.First < 0.01 && knots.First > -spacing) "They cover the line, and no more"
            near 1e-9 "the last knot" (line.Length - knots.First) knots.Last
            Expect.equal (knots.Step, more.Step) (spacing, spacing) "the spacing"
            near 1e-9 "the first knot" knots.First more[more.Nearest knots.First])

        property 1 "stereotomography of thinned picks, and its random models, change with the survey" (fun draw ->
            let change, picks = Change draw, slopePicks 0.0 2400
            let settings (scale: float) = { brief with Spacing = Some(scale * 160.0<m>) }
            let first = Inversion.stereo job (settings 1.0) picks
            let second = Inversion.stereo job (settings change.Lengths) (Array.map change.Slope picks)
            atMost 2e-4 "The difference of ln v" (change.Apart(1200.0, 4000.0, modelOf first, modelOf second))
            let field (result: TomographyResult) z x = LogModel(result.Changes[0].Change).At(x, z).F
            let size = change.Apart(1200.0, 4000.0, field first, fun _ _ -> 0.0)
            atMost (0.02 * size) "That of a random change" (change.Apart(1200.0, 4000.0, field first, field second)))

        property 1 "so does η" (fun draw ->
            let change, picks = Change draw, slopePicks 0.15 300
            let details = { Inversion.plain with Propagation = Propagation.Isotropic.SeekingEta() }
            let first = Inversion.stereoIn job details brief picks
            let second = Inversion.stereoIn job details brief (Array.map change.Slope picks)
            let eta (result: TomographyResult) z x = result.Anisotropy.EtaAt(z, x)
            atMost 2e-4 "The difference of ln v" (change.Apart(1200.0, 4000.0, modelOf first, modelOf second))
            atMost 2e-4 "That of eta" (change.Apart(1200.0, 4000.0, eta first, eta second)))

        property 1 "so does NIP-wave tomography" (fun draw ->
            let change, (_, waves, _) = Change draw, LensPicks.survey.Value
            let changed (pick: NipPick) = {
                pick with
                    X = change.X pick.X
                    OneWayTime = change.Times * pick.OneWayTime
                    Slope = change.Slopes * pick.Slope
                    Curvature = change.Times / pown change.Lengths 2 * pick.Curvature
            }
            let first = Inversion.nip job brief waves[..199]
            let second = Inversion.nip job brief (Array.map changed waves[..199])
            atMost 2e-4 "The difference of ln v" (change.Apart(1400.0, 4000.0, modelOf first, modelOf second)))

        property 1 "so does first-arrival tomography, under a hill" (fun draw ->
            let change, random = Change draw, Random 3
            let height (x: float) = 100.0 + 15.0 * Double.SinPi(x / 600.0)
            let pick (source: float) (receiver: float) = {
                Unchecked.defaultof<FirstBreak> with
                    SourceX = source * 1.0<m>
                    ReceiverX = receiver * 1.0<m>
                    SourceElevation = height source * 1.0<m>
                    ReceiverElevation = height receiver * 1.0<m>
                    Time =
                        gradientTime 900.0 0.5 9.0 (source, 120.0 - height source) (receiver, 120.0 - height receiver)
                        * (1.0<s> + 0.01<s> * random.NextDouble())
            }
            let changed (pick: FirstBreak) = {
                pick with
                    SourceX = change.X pick.ReceiverX
                    ReceiverX = change.X pick.SourceX
                    SourceElevation = change.Lengths * pick.ReceiverElevation
                    ReceiverElevation = change.Lengths * pick.SourceElevation
                    Time = change.Times * pick.Time
            }
            let picks = [|
                for source in -5.0 .. 50.0..445.0 do
                    for receiver in 0.0..10.0..470.0 -> pick source receiver
            |]
            let invert = BreakInversion.invert job { BreakInversion.defaults with Iterations = 2 }
            let first, second = invert picks, invert (Array.map changed picks)
            atMost 2e-3 "The difference of ln v" (change.Apart(100.0, 470.0, first.Model, second.Model)))
    ]
