// Adds a CRS operator without touching the library, and stacks a dipping plane with it.
open System
open Seismic.Core
open Seismic.Core.Crs

/// The shifted hyperbola: the hyperbolic operator about the time T = 2 R_NIP/v₀, moved to t₀.
type ShiftedHyperbola() =
    inherit Moveout()

    override _.Time(surface, d, h) =
        let beta, v0 = Units.radians surface.Angle, surface.SurfaceVelocity
        let focus = 2.0 / (v0 * surface.KNip)
        let linear = focus + 2.0 * sin beta * d / v0
        let bent = 2.0 * focus * cos beta ** 2.0 * (surface.KN * d * d + surface.KNip * h * h) / v0
        surface.Time - focus + sqrt (linear * linear + bent)

let settings = { CrsStack.defaults 2000.0<m / s> with Operator = ShiftedHyperbola() }

// A plane that lies 500 m from x = 0 along its normal, and dips by 10°.
let dip, time = Units.radians 10.0<deg>, Axis.Time(0.0<s>, 0.004<s>, 200)
let positions = [|
    for source in -500.0 .. 50.0..200.0 do
        for offset in 50.0..50.0..600.0 -> TracePosition.Between(source * 1.0<m>, (source + offset) * 1.0<m>)
|]

let trace (position: TracePosition) =
    let depth = 500.0 + float position.Midpoint * sin dip
    let arrival = Double.Hypot(2.0 * depth, float position.Offset * cos dip) / 2000.0
    Array.init time.Count (fun i ->
        let square = (Math.PI * 25.0 * (time[i] - arrival)) ** 2.0
        float32 ((1.0 - 2.0 * square) * exp -square))

let shots = Gather(time, positions, ReadOnlySpan(Array.collect trace positions))
let found = (CrsStack.run Job.Default settings (Geometry shots.Positions) shots).Sections
printfn $"angle {found.Angle.At(0.5, 0.0):F1} degrees"
printfn $"radius {1.0 / found.KNip.At(0.5, 0.0):F0} m"
printfn $"amplitude {found.Stack.At(0.5, 0.0):F2}"
