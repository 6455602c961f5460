namespace Seismic.Core.Numerics

/// Zeros of a function of one variable.
[<RequireQualifiedAccess>]
module internal Roots =
    /// A zero between two points where the function's signs differ, by false position in its Illinois form. It stops
    /// when the value is within `tolerance` or is NaN. The result is always the last point at which `f` was called.
    let bracketed
        (tolerance: float)
        (f: float -> float)
        (start: float)
        (atStart: float)
        (finish: float)
        (atFinish: float)
        : float =
        let mutable kept, atKept, latest, atLatest = start, atStart, finish, atFinish
        let mutable calls = 0
        while calls = 0 || (abs atLatest > tolerance && calls < 60 && abs (latest - kept) > 1e-15 * abs latest) do
            let trial =
                if atLatest = atKept then
                    latest
                else
                    latest - atLatest * (latest - kept) / (atLatest - atKept)
            let value = f trial
            if value * atLatest < 0.0 then
                kept <- latest
                atKept <- atLatest
            else
                atKept <- 0.5 * atKept
            latest <- trial
            atLatest <- value
            calls <- calls + 1
        latest
