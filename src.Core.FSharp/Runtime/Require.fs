namespace Seismic.Core

open System

/// Argument checks whose messages can be shown to a user as they are.
[<RequireQualifiedAccess>]
module internal Require =
    let fail (message: string) : 'T = raise (ArgumentException message)

    /// The message is built even when the check holds. On a frequent path, call `fail` under an `if`.
    let that (holds: bool) (message: string) : unit = if not holds then fail message

    let positive (name: string) (value: float<'Unit>) : unit =
        if not (Double.IsFinite(float value) && float value > 0.0) then
            fail $"The {name} must be a positive number, not {float value:G6}."

    let within (name: string) (low: float) (high: float) (value: float<'Unit>) : unit =
        if not (float value >= low && float value <= high) then
            fail $"The {name} must lie between {low:G6} and {high:G6}, not {float value:G6}."
