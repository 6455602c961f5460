namespace Seismic.Core

open System
open System.Text.Json.Serialization
open Seismic.Core.Numerics

/// A time as a broken line in absolute offset. A top mute silences a trace before it, and an inside mute after it.
[<Sealed; AllowNullLiteral>]
type Mute(offsets: seq<float<m>>, times: seq<float<s>>, ramp: float<s>) =
    let knots, values = offsets |> Seq.map float |> Seq.toArray, times |> Seq.map float |> Seq.toArray

    do
        Require.that (knots.Length > 0 && knots.Length = values.Length) "A mute needs one time for each offset."
        Require.that (knots |> Array.pairwise |> Array.forall (fun (a, b) -> a < b)) "A mute's offsets must increase."
        Require.that (Array.append knots values |> Array.forall Double.IsFinite) "A mute's values must be finite."
        Require.positive "ramp of a mute" ramp

    /// The time over which the trace then comes back to full strength.
    member _.Ramp: float<s> = ramp

    [<JsonInclude>]
    member internal _.Offsets: seq<float<m>> = Seq.map ((*) 1.0<m>) knots

    [<JsonInclude>]
    member internal _.Times: seq<float<s>> = Seq.map ((*) 1.0<s>) values

    /// The last of its offsets.
    member internal _.Reach: float<m> = Array.last knots * 1.0<m>

    /// The end of the silence at an offset of either sign.
    member _.TimeAt(offset: float<m>) : float<s> = Interpolation.linear knots values (abs (float offset)) * 1.0<s>
