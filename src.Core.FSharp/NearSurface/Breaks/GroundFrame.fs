namespace Seismic.Core.NearSurface

open System
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Tomography

/// The coordinates of a near-surface model, which hangs from the ground and is finest there. At a depth d below the
/// ground its vertical coordinate is ζ = c ln(1 + d/spacing), with c such that ζ = d at the bottom.
[<Sealed>]
type internal GroundFrame
    private (stations: float[], ground: float[], spacing: float, bottom: float, sunk: float, flat: bool) =
    let scale = bottom / log (1.0 + bottom / spacing)

    new(stations: float[], ground: float[], spacing: float, bottom: float) =
        GroundFrame(stations, ground, spacing, bottom, 0.0, false)

    /// The same model, with the ground taken off down to a depth.
    member _.Sunk(depth: float) : GroundFrame =
        GroundFrame(stations, Array.map ((+) depth) ground, spacing, bottom, sunk + depth, flat)

    /// The same ground, over a model whose vertical coordinate is z.
    member _.Flat: GroundFrame = GroundFrame(stations, ground, spacing, bottom, sunk, true)

    /// The distance between receivers.
    member _.Spacing: float = spacing

    /// The thickness of the model.
    member _.Bottom: float = bottom

    member _.First: float = stations[0]
    member _.Last: float = Array.last stations

    /// The least and the greatest z of the ground.
    member val Relief: float * float = Array.min ground, Array.max ground

    /// The z of the ground, which is straight between stations.
    member _.Ground(x: float) : float = Interpolation.linear stations ground x

    /// ζ at a depth below the ground.
    member _.Stretched(depth: float) : float = scale * log (1.0 + Math.Max(depth, 0.0) / spacing)

    /// The depth below the ground at ζ.
    member _.Depth(stretched: float) : float = spacing * (exp (stretched / scale) - 1.0)

    /// A model's vertical coordinate at a depth below the ground. That of the ground continues upward.
    member this.Level(depth: float, x: float) : float =
        if flat then
            Math.Max(this.Ground x + Math.Max(depth, 0.0), 0.0)
        else
            this.Stretched(sunk + Math.Max(depth, 0.0))

    /// A model's velocity there.
    member this.Velocity(model: LogModel, depth: float, x: float) : float = exp (model.At(x, this.Level(depth, x))).F
