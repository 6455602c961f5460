namespace Seismic.Core

open System.Collections.Immutable

/// The time at which the first wave reaches a trace, as it was recorded.
[<Struct>]
type FirstBreak = {
    /// The trace's number, from 1; 0 if it is not known.
    Trace: int
    /// The source.
    SourceX: float<m>
    /// The receiver.
    ReceiverX: float<m>
    /// The time.
    Time: float<s>
    /// Its standard error, of which only the ratios matter; 0 if it is not known.
    TimeError: float<s>
    /// The horizontal distance between the stations, if a crooked line makes it exceed that in x; otherwise it may be 0.
    Distance: float<m>
    /// The height of the ground at the source.
    SourceElevation: float<m>
    /// The source's depth below the ground.
    SourceDepth: float<m>
    /// The height of the receiver.
    ReceiverElevation: float<m>
}

/// A shot whose times all differ from the reciprocal ones, as when the recorder was triggered late or early.
[<Struct>]
type MistimedShot = {
    /// The source.
    X: float<m>
    /// What its times have in excess. A late trigger makes this negative.
    Excess: float<s>
}

/// The first breaks of a line, and the faults of the recording that they expose.
[<Sealed>]
type BreakPicks
    internal
    (
        breaks: ImmutableArray<FirstBreak>,
        period: float<s>,
        correlated: bool,
        impossible: int,
        reversed: ImmutableArray<int>,
        mistimed: ImmutableArray<MistimedShot>,
        misplaced: ImmutableArray<float<m>>
    ) =
    /// A pick for each trace that has a clear break, in the order of the traces.
    member _.Breaks: ImmutableArray<FirstBreak> = breaks

    /// The dominant period of the records.
    member _.Period: float<s> = period

    /// Whether the records are a vibrator's, correlated with its sweep. A break is then the first peak, not its onset.
    member _.AreCorrelated: bool = correlated

    /// The number of picks that were left out because no earth could give them.
    member _.Impossible: int = impossible

    /// The indices, from 0, of the traces whose receiver is wired in reverse.
    member _.Reversed: ImmutableArray<int> = reversed

    /// The shots that disagree with their reciprocals.
    member _.Mistimed: ImmutableArray<MistimedShot> = mistimed

    /// The stated x of each shot that is loudest somewhere else.
    member _.Misplaced: ImmutableArray<float<m>> = misplaced
