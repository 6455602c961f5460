// Two ways against the multiples of a sea floor: prediction from the data, and the parabolic Radon transform.
open System
open System.Collections.Immutable
open System.Numerics
open Seismic.Core
open Seismic.Core.Signal
open Seismic.Core.Stacking

// A floor at 0.4 s with its first multiple, and a primary of 2000 m/s that comes with that multiple.
let time = Axis.Time(0.0<s>, 0.004<s>, 320)
let sea = WaterLayer(1500.0<m / s>, Axis.Distance(0.0<m>, 1.0<m>, 1), [ 300.0<m> ])

let positions = [|
    for source in 0.0..25.0..1000.0 do
        for offset in 25.0..25.0..1000.0 -> TracePosition.Between(source * 1.0<m>, (source + offset) * 1.0<m>)
|]

let traces (where: TracePosition[]) (events: (float * float * float) list) =
    let sample (offset: float) (t: float) (t0: float, velocity: float, size: float) =
        let a = pown (Math.PI * 25.0 * (t - Double.Hypot(t0, offset / velocity))) 2
        size * (1.0 - 2.0 * a) * exp -a
    let samples = [|
        for position in where do
            for t in time.Coordinates() -> float32 (List.sumBy (sample (float position.Offset) t) events)
    |]
    Gather(time, where, ReadOnlySpan samples)

let floor, multiple, primary = (0.4, 1500.0, 1.0), (0.8, 1500.0, -0.4), (0.8, 2000.0, 0.3)
let line, geometry = traces positions [ floor; multiple ], Geometry(ImmutableArray.CreateRange positions)

let predicted = SurfaceMultiples.predict Job.Default sea geometry line line

/// The time of a trace's strongest event, from its envelope: the size of the trace and of its Hilbert transform.
let strongest (trace: float32[]) : float =
    let turned = Fourier.forward time trace |> Array.map ((*) -Complex.ImaginaryOne) |> Fourier.inverse time
    let envelope = Array.map2 (fun a b -> a * a + b * b) trace turned
    time[Array.IndexOf(envelope, Array.max envelope)]

let one = predicted.Read [| 20 * 40 + 23 |]
printfn
    $"predicted {strongest (one.Trace(0).ToArray()):F3} s, for a multiple at {Double.Hypot(0.8, float one.Positions[0].Offset / 1500.0):F3}"

let flattened = traces positions[..39] >> Nmo.correct (RmsVelocity.Constant 2000.0<m / s>) 2.0
let gather = flattened [ primary; multiple ]

let radon = RadonTransform.Parabolic(gather, Axis.Time(-0.06<s>, 0.01<s>, 26))
let panel = radon.Invert gather
let flat =
    radon.Model(Grid.Tabulate(Quantity.Amplitude, time, panel.X, fun t q -> if q < 0.04 then panel.At(t, q) else 0.0))

let missOf (found: Gather) =
    Array.map2
        (fun a b -> pown (float (a - b)) 2)
        (found.ToGrid().Values.ToArray())
        ((flattened [ primary ]).ToGrid().Values.ToArray())
    |> Array.sum

printfn $"radon {missOf flat / missOf gather:F3} of the multiple's energy is left"
