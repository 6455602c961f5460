// What stereotomography can resolve, and its error bars, from its Jacobian and its posterior.
open System
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Tomography

// Picks of scattering points down to 1200 m in 2000 m/s, with errors of 1% in their slopes.
let random = Random 1
let between (low: float) (high: float) = Double.Lerp(low, high, random.NextDouble())

let picks =
    Array.init 1000 (fun _ ->
        let x, z = between 0.0 3000.0, between 200.0 1200.0
        let leg (station: float) =
            let length = Double.Hypot(station - x, z)
            length / 2000.0 * 1.0<s>, between 0.99 1.01 * (station - x) / (2000.0 * length) * 1.0<s / m>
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

let sensitivity = Inversion.stereoSensitivity Job.Default Inversion.plain Inversion.defaults picks
let knots = sensitivity.Result.Model.Spline

/// What is recovered, at its centre, of a layer in which ln v is greater by 1.
let recovered (depth: float) : float =
    let z, x = Axis.Depth(0.0<m>, 10.0<m>, 151), Axis.Distance(-1000.0<m>, 50.0<m>, 101)
    let layer = Array.init (z.Count * x.Count) (fun k -> exp (-pown ((z[k % z.Count] - depth) / 150.0) 2))
    let change = Spline.Fit(knots.Degree, knots.Knots, [ z; x ], ReadOnlySpan layer).Coefficients.ToArray()
    sensitivity.Sampling(z, x).Forward(sensitivity.Resolution.Forward change)[x.Nearest 1500.0 * z.Count
                                                                              + z.Nearest depth]

/// The standard deviation of ln v at one point.
let deviation (depth: float<m>) : float =
    let point = sensitivity.Sampling(Axis.Depth(depth, 1.0<m>, 1), Axis.Distance(1500.0<m>, 1.0<m>, 1))
    sqrt (point.Forward(sensitivity.Posterior.Forward(point.Adjoint [| 1.0 |]))[0])

for depth in [ 400.0; 1350.0 ] do
    printfn $"{depth} m: {recovered depth:F2} recovered, {100.0 * deviation (depth * 1.0<m>):F2} percent uncertain"

printfn $"jacobian {LinearOperator.dotTest 1 sensitivity.Jacobian:E0} for {sensitivity.Jacobian.DataSize} picks"
