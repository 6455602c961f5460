// Gives stereotomography a Hamiltonian and a regulariser of one's own, without touching the library.
open System
open Seismic.Core
open Seismic.Core.Rays
open Seismic.Core.Tomography

/// Elliptical anisotropy, H = ½(v² pᵀSp − 1). v is the vertical velocity, and the horizontal one is v √(1 + 2ε).
type Elliptical(medium: IMedium, epsilon: float) =
    let stretch = Matrix3.Symmetric(1.0 + 2.0 * epsilon, 1.0 + 2.0 * epsilon, 1.0, 0.0, 0.0, 0.0)

    interface IHamiltonian with
        member _.Medium = medium

        member _.SlownessAlong(x, normal) =
            (1.0 / float (medium.Sample x).Velocity / sqrt (normal.Dot(stretch.Apply normal))) * normal

        member _.Evaluate(x, p) =
            let sample, square = medium.Sample x, p.Dot(stretch.Apply p)
            let v = float sample.Velocity
            {
                Value = 0.5 * (v * v * square - 1.0)
                ByPosition = v * square * sample.Gradient
                BySlowness = v * v * stretch.Apply p
            }

        member _.Hessian(x, p) =
            let sample, square = medium.Sample x, p.Dot(stretch.Apply p)
            let v = float sample.Velocity
            {
                XX = square * (v * sample.Hessian + Matrix3.Outer(sample.Gradient, sample.Gradient))
                PX = Matrix3.Outer(2.0 * v * stretch.Apply p, sample.Gradient)
                PP = v * v * stretch
            }

let shale = Propagation.Isotropic.With(fun medium -> Elliptical(medium, 0.1))

/// The velocity must not change along x, at every 100 m of the model.
let flatLayers =
    Regularisers.OfRows(
        1000.0,
        fun context ->
            let z, x = context.Model.Knots[0], context.Model.Knots[1]
            seq {
                for along in x.First .. 100.0 .. x.Last do
                    for down in z.First .. 100.0 .. z.Last do
                        Regularisers.RowAt(context.Model, along * 1.0<m>, down * 1.0<m>, 0.0, float context.Length, 0.0)
            }
    )

let layered = {
    Inversion.defaults with
        Regularisers = flatLayers :: Inversion.defaults.Regularisers
}

// Picks of scattering points in a uniform shale, with errors of 2% in their slopes.
let vertical, horizontal, random = 2000.0, 2000.0 * sqrt 1.2, Random 1
let between (low: float) (high: float) = Double.Lerp(low, high, random.NextDouble())

let picks =
    Array.init 300 (fun _ ->
        let x, z = between 0.0 3000.0, between 300.0 1200.0
        let leg (station: float) =
            let time = Double.Hypot((station - x) / horizontal, z / vertical)
            time * 1.0<s>, between 0.98 1.02 * (station - x) / (horizontal * horizontal * time) * 1.0<s / m>
        let source, receiver = x - z * between 0.2 0.7, x + z * between 0.2 0.7
        let (down, sourceSlope), (up, receiverSlope) = leg source, leg receiver
        {
            Unchecked.defaultof<SlopePick> with
                SourceX = source * 1.0<m>
                ReceiverX = receiver * 1.0<m>
                Time = down + up
                SourceSlope = sourceSlope
                ReceiverSlope = receiverSlope
        })

let isotropic = Inversion.stereo Job.Default Inversion.defaults picks
let anisotropic =
    Inversion.stereoIn Job.Default { Inversion.plain with Propagation = shale } Inversion.defaults picks
let both = Inversion.stereoIn Job.Default { Inversion.plain with Propagation = shale } layered picks

for name, result in [ "isotropic", isotropic; "elliptical", anisotropic; "layered", both ] do
    let row = [ for x in 300.0..100.0..2700.0 -> float (result.Model.Sample(Vector3D(x, 0.0, 600.0))).Velocity ]
    printfn $"{name} {List.average row:F0} m/s, varying by {List.max row - List.min row:F1}"

let sloping = Elliptical(Medium.Gradient(2000.0<m / s>, Vector3D(0.1, 0.0, 0.5)), 0.1)
printfn $"derivatives {Invariants.hamiltonianError 0.01<m> sloping (Vector3D()) (Vector3D(0.5, 0.0, 1.0)):E0}"
