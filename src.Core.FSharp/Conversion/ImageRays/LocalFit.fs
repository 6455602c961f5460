namespace Seismic.Core.Conversion

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics

/// One output as a weighted sum of consecutive inputs.
[<Struct; NoComparison; NoEquality>]
type internal Stencil = { First: int; Weights: float[] }

/// Smoothing, resampling and differentiation by a polynomial fitted around each output with Gaussian weights of width
/// σ. Away from the ends, degree 2m + 1 passes wavenumber k by exp(−ξ) Σ ξʲ/j! over j ≤ m, where ξ = k²σ²/2.
[<RequireQualifiedAccess>]
module internal LocalFit =
    /// The weights end at so many widths.
    [<Literal>]
    let private Reach = 6.5

    /// Builds the polynomials that are orthonormal on the points by their three-term recurrence, which stays accurate
    /// where normal equations do not, and sums their contributions at zero.
    let private weights (points: float[]) (degree: int) (derivative: int) : float[] =
        let mutable current = points |> Array.map (fun u -> exp (-0.25 * u * u))
        let root = current
        let mutable previous, result = Array.zeroCreate points.Length, Array.zeroCreate points.Length
        let mutable atZero, before = [| 1.0; 0.0; 0.0 |], [| 0.0; 0.0; 0.0 |]
        for _ in 0 .. min degree (points.Length - 1) do
            let norm = Vectors.norm current
            let unit, values, earlier = Vectors.scale (1.0 / norm) current, Vectors.scale (1.0 / norm) atZero, before
            result <- Vectors.add result values[derivative] unit
            let raised = Array.map2 (*) points unit
            let centre = Vectors.dot raised unit
            current <- Vectors.add (Vectors.add raised -centre unit) -norm previous
            atZero <- Array.init 3 (fun d -> float d * values[max 0 (d - 1)] - centre * values[d] - norm * earlier[d])
            previous <- unit
            before <- values
        Array.map2 (*) root result

    /// The stencils that give a derivative of order 0 to 2 at each `target` coordinate from samples on `source`.
    let stencils (source: Axis) (target: Axis) (width: float) (degree: int) (derivative: int) : Stencil[] =
        let around (at: float) =
            let first, last = source.Nearest(at - Reach * width), source.Nearest(at + Reach * width)
            let points = Array.init (last - first + 1) (fun i -> (source[first + i] - at) / width)
            {
                First = first
                Weights = Vectors.scale (pown width -derivative) (weights points degree derivative)
            }
        Array.map around (target.Coordinates())

    let identity (axis: Axis) : Stencil[] = Array.init axis.Count (fun i -> { First = i; Weights = [| 1.0 |] })

    /// From one axis to another over the same range, without the detail that the coarser cannot hold.
    let resampling (source: Axis) (target: Axis) : Stencil[] =
        if source = target then
            identity source
        else
            stencils source target (max (0.9 * source.Step) (1.1 * target.Step)) 5 0

    /// The first derivative, with as little smoothing as the samples allow.
    let slope (axis: Axis) : Stencil[] = stencils axis axis (0.9 * axis.Step) 4 1

    /// The smoothing of an endless axis, applied to samples that are mirrored at both ends. Unlike a one-sided fit, it
    /// does not amplify noise there.
    let mirrored (axis: Axis) (width: float) (degree: int) : Stencil[] =
        let radius, period = int (ceil (Reach * width / axis.Step)), max 1 (2 * axis.Count - 2)
        let kernel = weights (Array.init (2 * radius + 1) (fun i -> float (i - radius) * axis.Step / width)) degree 0
        Array.init axis.Count (fun i ->
            let first = max 0 (i - radius)
            let folded = Array.zeroCreate (min (axis.Count - 1) (i + radius) - first + 1)
            for k in 0 .. kernel.Length - 1 do
                let wrapped = abs (i + k - radius) % period
                let at = min wrapped (period - wrapped) - first
                folded[at] <- folded[at] + kernel[k]
            { First = first; Weights = folded })

    /// The stencil's sum over the run of `values` that begins at `start`.
    let sum (stencil: Stencil) (values: float[]) (start: int) : float =
        let taps, lanes, first = stencil.Weights, Vector<float>.Count, start + stencil.First
        let whole = taps.Length - taps.Length % lanes
        let mutable partial = Vector<float>.Zero
        let mutable i = 0
        while i < whole do
            partial <- partial + Vector<float>(taps, i) * Vector<float>(values, first + i)
            i <- i + lanes
        let mutable total = Vector.Sum partial
        for k in whole .. taps.Length - 1 do
            total <- total + taps[k] * values[first + k]
        total

    let apply (rows: Stencil[]) (values: float[]) : float[] = rows |> Array.map (fun row -> sum row values 0)

    /// Applies stencils along y, the fast axis of a plane with `columns` values of x.
    let alongY (rows: Stencil[]) (columns: int) (source: float[]) (target: float[]) : unit =
        let length = source.Length / columns
        for i in 0 .. columns - 1 do
            for j in 0 .. rows.Length - 1 do
                target[i * rows.Length + j] <- sum rows[j] source (i * length)

    /// Applies stencils along x, the slow axis of a plane with `length` values of y.
    let alongX (rows: Stencil[]) (length: int) (source: float[]) (target: float[]) : unit =
        let lanes = Vector<float>.Count
        for i in 0 .. rows.Length - 1 do
            let taps, first = rows[i].Weights, rows[i].First * length
            if length = 1 then
                target[i] <- sum rows[i] source 0
            elif length < lanes then
                for j in 0 .. length - 1 do
                    let mutable total = 0.0
                    for k in 0 .. taps.Length - 1 do
                        total <- total + taps[k] * source[first + k * length + j]
                    target[i * length + j] <- total
            else
                for block in 0 .. (length - 1) / lanes do
                    // The last block overlaps the one before it.
                    let j = Math.Min(block * lanes, length - lanes)
                    let mutable total = Vector<float>.Zero
                    for k in 0 .. taps.Length - 1 do
                        total <- total + Vector<float>(taps[k]) * Vector<float>(source, first + k * length + j)
                    total.CopyTo(target, i * length + j)

/// Stencils along y and along x, as one map between planes of values. It holds a buffer, so it serves one thread.
[<Sealed>]
type internal PlaneMap(source: Surface, y: Stencil[], x: Stencil[]) =
    let between = Array.zeroCreate<float>(x.Length * source.Y.Count)

    member _.Apply(values: float[], target: float[]) : unit =
        if source.Y.Count = 1 && y.Length = 1 then
            LocalFit.alongX x 1 values target
        else
            LocalFit.alongX x source.Y.Count values between
            LocalFit.alongY y x.Length between target

    member this.Apply(values: float[]) : float[] =
        let target = Array.zeroCreate (y.Length * x.Length)
        this.Apply(values, target)
        target

    static member Resampling(source: Surface, target: Surface) : PlaneMap =
        PlaneMap(source, LocalFit.resampling source.Y target.Y, LocalFit.resampling source.X target.X)
