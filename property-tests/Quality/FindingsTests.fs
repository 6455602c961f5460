module Seismic.PropertyTests.FindingsTests

open Expecto
open Seismic.Core
open Seismic.Core.Quality

let private coherent: Coherence = { Recorded = 0.3; Shuffled = 0.02; Significance = 30.0; Straight = 0.1 }

let private sound: Evidence = {
    IsOfLine = true
    Refracts = false
    Coherence = coherent
    Reflective = 1.0
    Residual = 0.005
    Sharpness = 0.05
    Picked = 1.0
    PickScatter = 0.01
    Disputes = [||]
    Fitted = 0.95
    Explained = 0.9
    LeastExplained = 0.8
    LeftOut = 1.1
    Disagreement = 0.002
    Arrivals = 0.005
    BesideFirstArrivals = 1.1
    Watery = 0.0
    Collapse = 1.0
    Eta = 0.0
    Calibrated = false
    MisTie = 2.0
    WellChange = 0.05
    Rock = 1800.0
    TrustedFrom = nan
    TrustedDepth = 1800.0
    Reflections = 2000.0
    Bottom = 2000.0
}

/// A rule, by words of its reason, with the verdict that each value of its measurement must give.
let private rule (measurement: string) (words: string) (change: float -> Evidence) (cases: (float * Verdict) list) =
    test measurement {
        for value, expected in (nan, Verdict.Good) :: cases do
            match Findings.worst (change value) with
            | None -> Expect.equal Verdict.Good expected $"the verdict at {value}"
            | Some(verdict, reasons) ->
                Expect.equal (verdict, reasons.Length) (expected, 1) $"the verdict at {value}, for one reason"
                Expect.stringContains reasons.Head words "the reason"
    }

let private good, private doubtful, private unreliable = Verdict.Good, Verdict.Doubtful, Verdict.Unreliable

[<Tests>]
let tests =
    testList "The rules of the verdict" [
        rule "significance" "chance" (fun v -> { sound with Coherence = { coherent with Significance = v } }) [
            9.0, good
            7.0, doubtful
            5.0, doubtful
            3.0, unreliable
        ]
        rule "explained energy" "reflected energy" (fun v -> { sound with LeastExplained = v }) [
            0.7, good
            0.45, doubtful
        ]
        rule "picks left out" "left out" (fun v -> { sound with LeftOut = v }) [ 1.35, good; 1.5, doubtful ]
        rule "a second answer" "another start" (fun v -> { sound with Disagreement = v }) [
            0.009, good
            0.011, doubtful
        ]
        rule "predicted arrivals" "misses the times" (fun v -> { sound with Arrivals = v }) [
            0.035, good
            0.045, doubtful
        ]
        rule "shuffled traces" "chance" (fun v -> { sound with Coherence = { coherent with Shuffled = v } }) [
            0.18, good
            0.22, unreliable
        ]
        rule "straight events" "straight lines" (fun v -> { sound with Coherence = { coherent with Straight = v } }) [
            0.29, good
            0.33, doubtful
            0.38, unreliable
        ]
        rule "first arrivals" "first arrivals" (fun v -> { sound with BesideFirstArrivals = v }) [
            0.65, good
            0.55, doubtful
            0.45, doubtful
            0.35, unreliable
        ]
        rule "multiples" "velocity of water" (fun v -> { sound with Watery = v }) [
            0.15, good
            0.25, doubtful
            0.45, doubtful
            0.55, unreliable
        ]
        rule "residual moveout" "not flat" (fun v -> { sound with Residual = v }) [
            0.018, good
            0.022, doubtful
            0.09, doubtful
            0.11, unreliable
        ]
        rule "sharpness" "hardly prefer" (fun v -> { sound with Sharpness = v }) [ 0.18, good; 0.22, doubtful ]
        rule "reflections" "line up under" (fun v -> { sound with Reflective = v }) [
            0.55, good
            0.45, doubtful
            0.15, doubtful
            0.05, unreliable
        ]
        rule "picks" "has velocity picks" (fun v -> { sound with Picked = v }) [ 0.55, good; 0.45, doubtful ]
        rule "their scatter" "scatter by" (fun v -> { sound with PickScatter = v }) [
            0.04, good
            0.06, doubtful
            0.14, doubtful
            0.16, unreliable
        ]
        rule "tomography" "explains only" (fun v -> { sound with Fitted = v }) [ 0.65, good; 0.55, doubtful ]
        rule "collapse" "falls with depth" (fun v -> { sound with Collapse = v }) [ 0.75, good; 0.65, doubtful ]
        rule "eta" "anisotropic" (fun v -> { sound with Eta = v }) [ 0.0, good; 0.1, doubtful ]
        rule "eta with a well" "anisotropic" (fun v -> { sound with Eta = v; Calibrated = true }) [ 0.1, good ]
        rule "change by a well" "A well is tied only" (fun v -> { sound with WellChange = v }) [
            0.14, good
            0.16, doubtful
        ]
        rule "mis-tie" "A well is still" (fun v -> { sound with MisTie = v }) [ 18.0, good; 22.0, doubtful ]
        rule "trusted depth" "known to 5%" (fun v -> { sound with TrustedDepth = v; Rock = v }) [
            1100.0, good
            900.0, doubtful
            0.0, doubtful
        ]

        rule
            "depth of the last reflections"
            "known to 5%"
            (fun v -> { sound with TrustedDepth = 700.0; Rock = 700.0; Reflections = v })
            [ 1300.0, good; 1500.0, doubtful ]

        test "only the reasons of the worst verdict are given" {
            let verdict, reasons =
                Findings.worst { sound with Watery = 0.9; Residual = 0.2; Fitted = 0.1 } |> Option.get
            Expect.equal (verdict, reasons.Length) (unreliable, 2) "two of the three"
        }
    ]
