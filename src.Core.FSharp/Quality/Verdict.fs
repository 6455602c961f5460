namespace Seismic.Core

open System.Collections.Immutable
open System.Text.Json.Serialization

/// How far a velocity model and its image can be trusted.
[<JsonConverter(typeof<JsonStringEnumConverter>)>]
type Verdict =
    /// No test found a fault, down to the trusted depth.
    | Good = 0
    /// The result rests on reflections, but a test found a fault that should be looked into.
    | Doubtful = 1
    /// The result should not be used.
    | Unreliable = 2

/// The verdict on a result, with its reasons and its error bars.
[<Sealed>]
type Assessment
    [<JsonConstructor>]
    internal
    (
        verdict: Verdict,
        reasons: ImmutableArray<string>,
        trustedDepth: float<m>,
        figures: ImmutableSortedDictionary<string, float>,
        uncertainty: Grid,
        trust: Grid
    ) =
    /// The worst that any test found.
    member _.Verdict: Verdict = verdict

    /// Why, and what to try next.
    member _.Reasons: ImmutableArray<string> = reasons

    /// The depth down to which four fifths of the line have a `Trust` of over 0.68, and so a deviation of under 5% of the depth. It
    /// is at most twice the longest offset below the ground or the sea floor.
    member _.TrustedDepth: float<m> = trustedDepth

    /// The measurements behind the verdict, by name. One that could not be made is left out.
    member _.Figures: ImmutableSortedDictionary<string, float> = figures

    /// One standard deviation of depth, m, on the image's grid. It leaves out δ unless there is a well, an error of the
    /// datum, and reflections from beside the line.
    member _.Uncertainty: Grid = uncertainty

    /// The probability that a depth is right to 5%, on the same grid. It is 0 where the offsets are too short to measure
    /// velocity, and everywhere in a result that is unreliable. It is null in an assessment that was stored without it.
    member _.Trust: Grid = trust
