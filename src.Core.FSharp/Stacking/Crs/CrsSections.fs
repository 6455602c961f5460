namespace Seismic.Core

open System
open System.Collections.Immutable
open System.Numerics
open Seismic.Core.Numerics
open Seismic.Core.Signal

/// A reflection on the zero-offset section, with its attributes.
[<Struct>]
type CrsEvent = {
    /// Where its normal ray emerges.
    X: float<m>
    /// Its time, between samples, and its attributes.
    Surface: CrsSurface
    /// Its semblance.
    Coherence: float
}

/// A CRS stack and its attributes, all on one (time, x) grid. Where events cross, the attributes are the stronger
/// one's.
[<Sealed>]
type CrsSections(surfaceVelocity: float<m / s>, stack: Grid, angle: Grid, knip: Grid, kn: Grid, coherence: Grid) =
    do
        VelocityLimits.check surfaceVelocity
        Require.that (stack.Axes.Length = 2) "A CRS stack needs two axes."
        stack.Vertical.Expect(Quantity.Time, "CRS stack")
        Require.that
            ([ angle; knip; kn; coherence ] |> List.forall (fun grid -> Seq.toList grid.Axes = Seq.toList stack.Axes))
            "The CRS stack and its attributes must share one grid."

    /// The v₀ that the attributes refer to.
    member _.SurfaceVelocity: float<m / s> = surfaceVelocity

    /// The simulated zero-offset section.
    member _.Stack: Grid = stack

    /// β₀ in degrees, positive where time grows with x.
    member _.Angle: Grid = angle

    /// K_NIP, 1/m.
    member _.KNip: Grid = knip

    /// K_N, 1/m.
    member _.KN: Grid = kn

    /// The semblance along the operator; 0 where no event stands out from the noise.
    member _.Coherence: Grid = coherence

    /// The dominant period of the stack.
    member internal _.Period: float = Spectrum.period (Spectrum.ofSurvey (Gather.FromSection stack))

    /// The reflections: each maximum of the stack's envelope, within a period, that is nearly as coherent as the best
    /// sample around it and has at least this coherence.
    member this.Events(minCoherence: float) : ImmutableArray<CrsEvent> =
        let time, radius = stack.Vertical, max 1 (int (this.Period / stack.Vertical.Step))
        let spectrum = TraceSpectrum(time.Count, time.Step)
        let quadrature = spectrum.Response(fun _ -> Complex.ImaginaryOne)
        ImmutableArray.CreateRange [|
            for column in 0 .. stack.X.Count - 1 do
                let turned, x = stack.Column(column).ToArray(), stack.X[column]
                spectrum.Filter(quadrature, Span turned)
                let envelope = turned |> Array.mapi (fun i value -> Double.Hypot(float value, float stack[i, column]))
                let agreement = coherence.Column(column).ToArray()
                for i in 1 .. time.Count - 2 do
                    let first, last = max 0 (i - radius), min (time.Count - 1) (i + radius)
                    if
                        float agreement[i] >= minCoherence
                        && envelope[i] > envelope[i - 1]
                        && envelope[i] >= Array.max envelope[first..last]
                        && agreement[i] >= 0.5f * Array.max agreement[first..last]
                    then
                        let t = time[i] + time.Step * Interpolation.peak envelope[i - 1] envelope[i] envelope[i + 1]
                        let surface = {
                            Time = t * 1.0<s>
                            SurfaceVelocity = surfaceVelocity
                            Angle = float angle[i, column] * 1.0<deg>
                            KNip = float knip[i, column] * 1.0<1 / m>
                            KN = float kn[i, column] * 1.0<1 / m>
                        }
                        if t > 0.0 && surface.KNip > 0.0<1 / m> then
                            { X = x * 1.0<m>; Surface = surface; Coherence = float agreement[i] }
        |]
