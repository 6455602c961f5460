namespace Seismic.Core.Signal

open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics

/// The Radon transform d(t, x) = Σ_q m(t − q g(x), q), between a panel on (time, q) and the traces of one gather. The last tenth
/// of the frequencies below Nyquist fades out.
[<Sealed>]
type RadonTransform private (like: Gather, shapes: float[], curves: Axis) =
    /// The passes of reweighting after which a panel hardly sharpens.
    static let passes = 3

    let time, top = like.Time, 0.5 / like.Time.Step
    let operator (weight: float -> float) = RadonOperator(Job 1, time, shapes, curves, top, weight)

    let applied (size: int) (apply: RadonOperator -> float32[] * float32[] -> unit) (values: float32[]) =
        let result = Array.zeroCreate size
        apply (operator (fun _ -> 1.0)) (values, result)
        result

    let forward = applied like.Data.Length (fun own -> own.Forward)
    let adjoint = applied (Grid.SizeOf [ time; curves ]) (fun own -> own.Adjoint)

    static member private Offsets(like: Gather) : float[] =
        let offsets = [| for position in like.Positions -> float position.Offset |]
        Require.that ((Array.distinct offsets).Length > 1) "A Radon transform needs traces at two or more offsets."
        offsets

    /// Along lines, for gathers with the times and offsets of this one. g is the signed offset, and q a slowness in s/m.
    static member Linear(like: Gather, slownesses: Axis) : RadonTransform =
        slownesses.Expect(Quantity.Slowness, "axis of a linear Radon transform")
        RadonTransform(like, RadonTransform.Offsets like, slownesses)

    /// Along parabolas. g is the square of the offset over the longest, so q is the delay there, in s.
    static member Parabolic(like: Gather, delays: Axis) : RadonTransform =
        delays.Expect(Quantity.Time, "axis of a parabolic Radon transform")
        let squares = RadonTransform.Offsets like |> Array.map (fun offset -> offset * offset)
        RadonTransform(like, Vectors.scale (1.0 / Array.max squares) squares, delays)

    /// From a panel's samples to those of the traces. The adjoint stacks along the curves.
    member _.Operator: ILinearOperator =
        let inDouble (apply: float32[] -> float32[]) = Array.map float32 >> apply >> Array.map float
        LinearOperator.create (time.Count * curves.Count) like.Data.Length (inDouble forward) (inDouble adjoint)

    /// The traces of a panel.
    member _.Model(panel: Grid) : Gather =
        System.ArgumentNullException.ThrowIfNull panel
        Require.that (Seq.toList panel.Axes = [ time; curves ]) "The panel is not on the transform's axes."
        Gather.Own(time, like.Positions, forward panel.Data)

    /// The sparse panel that explains a gather, by reweighted least squares. Samples of 0 count as muted.
    member _.Invert(gather: Gather) : Grid =
        System.ArgumentNullException.ThrowIfNull gather
        Require.that (Array.forall System.Single.IsFinite gather.Data) "The gather's samples must be finite."
        Require.that
            (gather.Time = time
             && Seq.toArray gather.Positions |> Array.map _.Offset = [| for own in like.Positions -> own.Offset |])
            "The gather must have the times and the offsets for which the transform was made."
        let size = Statistics.rms (Array.map float gather.Data) + System.Double.Epsilon
        let levelled =
            Gather.Own(time, gather.Positions, gather.Data |> Array.map (fun value -> float32 (float value / size)))
        let even = RadonOperator.Even top
        let found = Radon.invert (operator even) passes (Spectrum.period (Spectrum.measure levelled)) levelled
        let plain = Fourier.filter time curves.Count (fun f -> Complex(even (float f), 0.0))
        Grid.Own(
            Quantity.Amplitude,
            [ time; curves ],
            Array.map float found |> plain.Forward |> Array.map (fun value -> float32 (size * value))
        )
