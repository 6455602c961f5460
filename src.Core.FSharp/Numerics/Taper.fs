namespace Seismic.Core.Numerics

open System

/// Smooth transitions between 0 and 1.
[<RequireQualifiedAccess>]
module internal Taper =
    /// A raised cosine that is 0 at `zero` and beyond, and 1 at `one` and beyond. Either may be the larger.
    let between (zero: float) (one: float) (value: float) : float =
        let position = if zero = one then (if value >= one then 1.0 else 0.0) else (value - zero) / (one - zero)
        if position <= 0.0 then 0.0
        elif position >= 1.0 then 1.0
        else 0.5 - 0.5 * cos (Math.PI * position)
