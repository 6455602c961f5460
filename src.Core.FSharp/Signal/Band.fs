namespace Seismic.Core

open System
open Seismic.Core.Numerics

/// The frequencies that pass unchanged. The response falls to zero at half of `Low` and at 1.4 times `High`.
[<Sealed; AllowNullLiteral>]
type Band(low: float<Hz>, high: float<Hz>) =
    do
        Require.that
            (low >= 0.0<Hz> && high > low && Double.IsFinite(float high))
            $"A band needs 0 ≤ low < high, not {float low:G6}:{float high:G6} Hz."

    /// The lowest frequency that passes whole.
    member _.Low: float<Hz> = low

    /// The highest frequency that passes whole.
    member _.High: float<Hz> = high

    /// The dominant frequency of a spectrum that is level in the band.
    member internal _.Centre: float<Hz> = 0.5 * (low + high)

    /// The amplitude response, from 0 to 1.
    member _.Response(frequency: float<Hz>) : float =
        Taper.between (0.5 * float low) (float low) (float frequency)
        * Taper.between (1.4 * float high) (float high) (float frequency)

    /// Raises if nothing that this sampling can hold would pass.
    member internal _.RequireBelowNyquist(time: Axis) : unit =
        Require.that
            (float low < 0.5 / time.Step)
            $"The band starts at {float low:G6} Hz, above the data's Nyquist frequency of {0.5 / time.Step:G6} Hz."

    /// The band as `low:high`.
    override _.ToString() : string = FormattableString.Invariant $"{float low:G3}:{float high:G3}"
