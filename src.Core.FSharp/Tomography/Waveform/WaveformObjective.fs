namespace Seismic.Core.Tomography

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Waves

/// Where a waveform inversion may change its model, and how smoothly.
[<RequireQualifiedAccess>]
module internal UpdateShape =
    /// Updates are smoothed over these shares of the shortest wavelength: along, and down in a sharp and in a smooth try.
    let private smoothAlong, sharply, smoothly = 0.3, 0.05, 0.1

    /// 0 in the water and above depth 0, and 1 in the rock.
    let freedom (settings: WaveformSettings) (cell: float) (z: float) (x: float) : float =
        match settings.Water with
        | Some sea -> Taper.between 0.0 cell (z - float (sea.DepthAt(x * 1.0<m>)))
        | None -> if z < 0.0 then 0.0 else 1.0

    /// The first guess at the inverse Hessian. It smooths. For reflections it also makes up for the spreading of the waves
    /// with depth; early arrivals say little of the deep rock, and would only put errors there.
    let preconditioner
        (settings: WaveformSettings)
        (pass: WaveformPass)
        (mesh: WaveMesh)
        (smoothDown: float)
        : float[] -> float[] =
        let wavelength = Statistics.median mesh.Typical / float pass.Band.High
        let power = if pass.Early then 0.0 else 1.0
        let gains =
            Grid
                .Tabulate(
                    Quantity.Amplitude,
                    mesh.Z,
                    mesh.X,
                    fun z x ->
                        freedom settings mesh.Cell z x
                        * (max 0.0 (min z mesh.Bottom) + 0.25 * wavelength) ** (0.5 * power)
                )
                .Data
        let scaled (values: float[]) = Array.map2 (fun value gain -> value * float gain) values gains
        let smooth (share: float) = Smoothing.triangle (int (round (share * wavelength / mesh.Cell)))
        scaled
        >> Array.chunkBySize mesh.Z.Count
        >> Array.map (smooth smoothDown)
        >> Array.transpose
        >> Array.map (smooth smoothAlong)
        >> Array.transpose
        >> Array.concat
        >> scaled

/// The misfit of some shots as a function of a point: ln v on the mesh of one pass, with depth varying fastest.
[<Sealed>]
type WaveformObjective
    internal (settings: WaveformSettings, pass: WaveformPass, model: Grid, fit: WaveformFit, shots: SeenShot[]) =
    /// No pass lowers the slowest velocity by more than this factor, for its mesh would be too coarse.
    static let fall = 0.95

    let mesh = fit.Mesh
    let first = (WaveMesh.sample -2.0 mesh model).Data |> Array.map (float >> log)
    let slowest, fastest = Array.min first + log fall, log mesh.Fastest

    let onMesh (quantity: Quantity) (values: float[]) =
        Require.that
            (values.Length = first.Length && Array.forall Double.IsFinite values)
            $"A point of this objective has {first.Length} finite values."
        Grid.Own(quantity, [ mesh.Z; mesh.X ], Array.map float32 values)

    let mediumAt (point: float[]) = fit.Medium(onMesh Quantity.Velocity (Array.map exp point))
    let wavelet = fit.Wavelet(mediumAt first, shots)

    /// A point of the objective with the regularisers' penalties added. A coefficient peaks a knot before its own.
    let penalised (misfit: Evaluated) : Evaluated =
        let knots (axis: Axis) = Axis(axis.Quantity, axis[1], axis.Step, axis.Count - 2)
        let context =
            lazy
                {
                    Model = Spline(3, [ knots mesh.Z; knots mesh.X ], ReadOnlySpan misfit.Point)
                    Points = ImmutableArray.Empty
                    Length = mesh.Bottom * 1.0<m>
                }
        (misfit, settings.Regularisers)
        ||> List.fold (fun sum regulariser ->
            let penalty = regulariser.Linearise context.Value
            {
                sum with
                    Value = sum.Value + Vectors.dot penalty.Residual penalty.Residual
                    Gradient = Vectors.add sum.Gradient 2.0 (penalty.Operator.Adjoint penalty.Residual)
            })

    /// The depths of the mesh, m, with its absorbing rim.
    member _.Z: Axis = mesh.Z

    /// Its x, m.
    member _.X: Axis = mesh.X

    /// The point of the starting model.
    member _.Start: float[] = Array.copy first

    /// The sum of the traces' misfits and of the penalties, and its gradient by the adjoint state. The point is first moved into the
    /// range that the mesh can carry: from 0.95 times the start's least velocity to 1.1 times its greatest. Collective.
    member _.Evaluate(point: float[]) : Evaluated =
        let held = point |> Array.map (fun value -> Math.Clamp(value, slowest, fastest))
        let value, gradient = fit.Gradient(mediumAt held, wavelet, shots)
        penalised { Point = held; Value = value; Gradient = Array.map float gradient.Data }

    member internal _.Preconditioner(smoothDown: float) : float[] -> float[] =
        UpdateShape.preconditioner settings pass mesh smoothDown

    /// A gradient as a direction of change: smoothed over a fraction of a wavelength, and zero in the sea.
    member this.Precondition(gradient: float[]) : float[] =
        Require.that (gradient.Length = first.Length) $"A gradient of this objective has {first.Length} values."
        this.Preconditioner UpdateShape.smoothly gradient

    member internal _.Judge(point: float[], judges: SeenShot[]) : float * float =
        fit.Judge(mediumAt point, wavelet, judges)

    /// The starting model, on its own grid, with the change from the start to a point.
    member _.Velocity(point: float[]) : DepthVelocity =
        Require.that (point.Length = first.Length) $"A point of this objective has {first.Length} values."
        let change =
            WaveMesh.interpolate model.Vertical model.X (onMesh Quantity.Amplitude (Vectors.add point -1.0 first))
        let at (z: float) (x: float) =
            let old, share = model.At(z, x), UpdateShape.freedom settings model.Vertical.Step z x
            Math.Clamp(old * exp (share * change.At(z, x)), min old (exp slowest), max old (exp fastest))
        DepthVelocity(Grid.Tabulate(Quantity.Velocity, model.Vertical, model.X, at))
