namespace Seismic.Core

open System.Collections.Generic
open System.Collections.Immutable

/// A step of preparation that was tried in several ways on a sample of the line.
[<Sealed>]
type Trial internal (step: string, chosen: string, scores: (string * float) list, margin: float) =
    /// The step, such as "band", "fan" or "surface multiples".
    member _.Step: string = step

    /// The candidate that was taken.
    member _.Chosen: string = chosen

    /// Each candidate with its score, the mildest or most usual first. The score is what the stacks of the near and of the far
    /// offsets share, in standard deviations of chance. Only those of one trial can be compared.
    member val Scores: ImmutableArray<KeyValuePair<string, float>> =
        ImmutableArray.CreateRange [ for name, score in scores -> KeyValuePair(name, score) ]

    /// The lead, in standard errors, of the best other candidate over the first. The first is kept unless that exceeds 2.
    member _.Margin: float = margin
