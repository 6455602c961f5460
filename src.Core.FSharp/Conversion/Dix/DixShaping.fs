namespace Seismic.Core.Conversion

open Seismic.Core
open Seismic.Core.Numerics

/// Dix inversion by shaping regularisation (Fomel, 2007; Valente, 2013, eq. 4.25). With A the running mean that takes
/// v² to v²ᵣₘₛ and H a smoother, conjugate gradients solve
///
///     [ε²I + Hᵀ(AᵀA − ε²I)H] p = HᵀAᵀb,        u = H p,
///
/// where u is the relative departure of v² from a fit that is four times smoother in time, and b is what that fit
/// leaves.
[<RequireQualifiedAccess>]
module DixShaping =
    /// Σ c u down each column, times a weight.
    let internal runningMean (rows: int) (cells: float[]) (weights: float[]) : ILinearOperator =
        let forward (u: float[]) =
            let result = Array.zeroCreate u.Length
            for start in 0..rows .. u.Length - 1 do
                let mutable sum = 0.0
                for k in start .. start + rows - 1 do
                    sum <- sum + cells[k] * u[k]
                    result[k] <- weights[k] * sum
            result
        let adjoint (b: float[]) =
            let result = Array.zeroCreate b.Length
            for start in 0..rows .. b.Length - 1 do
                let mutable sum = 0.0
                for k in start + rows - 1 .. -1 .. start do
                    sum <- sum + weights[k] * b[k]
                    result[k] <- cells[k] * sum
            result
        LinearOperator.create cells.Length cells.Length forward adjoint

    /// The slope ∂t/∂x or ∂t/∂y of an image, for each of the two, at (time, y, x).
    let private slopesOf (job: Job) (image: Grid) : (float -> float -> float -> float) list =
        if image.Axes.Length = 2 then
            let slopes = LocalSlopes.slopes job image
            [ fun t _ x -> slopes.At(t, x) ]
        else
            let y, x = image.Axes[1], image.X
            let atY (index: int) =
                let columns = Array.init x.Count (fun i -> image.Column(i * y.Count + index).ToArray())
                Grid.Own(image.Quantity, [ image.Vertical; x ], Array.concat columns)
            let inX = job.Init(y.Count, atY >> LocalSlopes.slopes job.Silent)
            let inY = job.Init(x.Count, image.Slice >> LocalSlopes.slopes job.Silent)
            [
                fun t across along -> inX[y.Nearest across].At(t, along)
                fun t across along -> inY[x.Nearest along].At(t, across)
            ]

    let private solve
        (job: Job)
        (rms: Grid)
        (slopes: (float -> float -> float -> float) list)
        (data: DixData)
        (lengths: DixLengths)
        : Grid option =
        let times, rows, surface, step = data.Times, data.Times.Length, Surface.Of rms, rms.Vertical.Step
        let start = Dix.strengthen (Dix.fitted job rms data) step { lengths with Time = 4.0 * lengths.Time } 0
        let flat (value: int -> int -> float) = Array.init (rows * surface.Count) (fun k -> value (k / rows) (k % rows))
        let width (j: int) = if j = 0 then times[0] else step
        let cells =
            flat (fun i j ->
                width j * pown (surface.Sample(start.Velocity, times[j] - 0.5 * width j, surface.Position i)) 2)
        let integrate = (runningMean rows cells (Array.create cells.Length 1.0)).Forward
        let background = integrate (Array.create cells.Length 1.0)
        let weights =
            flat (fun i j -> sqrt (data.Weights |> Option.fold (fun _ w -> w[i][j]) 1.0) / background[i * rows + j])
        let lateral (index: int) (axis: Axis, stride: int, toward: Vector3D) : LocalSlopes.Lateral =
            let shift (i: int) (j: int) =
                let between = surface.Position i + 0.5 * axis.Step * toward
                if slopes.IsEmpty then
                    0.0
                else
                    slopes[index] times[j] between.Y between.X * axis.Step / step
            {
                Stride = stride
                Count = axis.Count
                Shifts = flat shift
                Length = lengths.Lateral / axis.Step
            }
        let smoother =
            [
                surface.X, surface.Y.Count, Vector3D(1.0, 0.0, 0.0)
                if surface.IsVolume then surface.Y, 1, Vector3D(0.0, 1.0, 0.0)
            ]
            |> List.mapi lateral
            |> LocalSlopes.smoother rows (lengths.Time / step)
        // ε is half the gain of A, at mid-record, for detail as long as the smoother.
        let mean, scale = runningMean rows cells weights, pown (lengths.Time / Array.last times) 2
        let normal (p: float[]) =
            job.Report 0.5
            let u = smoother.Forward p
            Vectors.add (smoother.Adjoint(Vectors.add (mean.Adjoint(mean.Forward u)) -scale u)) scale p
        let misfit = flat (fun i j -> weights[i * rows + j] * (data.Integrals[i][j] - background[i * rows + j]))
        let state, _ =
            Solvers.conjugateGradients
                (LinearOperator.symmetric cells.Length normal)
                (LinearOperator.symmetric cells.Length Array.copy)
                (smoother.Adjoint(mean.Adjoint misfit))
            |> Solvers.run 1e-3 300
        Vectors.add background 1.0 (integrate (smoother.Forward state.Solution))
        |> Array.chunkBySize rows
        |> Dix.intervals job rms times

    let private shaped (job: Job) (settings: DixSettings) (image: Grid option) (rms: Grid) : DixVolumeResult =
        Require.that
            (image |> Option.forall (fun grid -> grid.Axes.Length = rms.Axes.Length))
            "The image must be a section for a section, and a volume for a volume."
        Dix.invert job settings rms (solve job rms (image |> Option.fold (fun _ -> slopesOf job.Silent) []))

    /// The interval velocity of a section, smoothed along the dips of a time-migrated `image` if there is one.
    let invert (job: Job) (settings: DixSettings) (image: Grid option) (rms: RmsVelocity) : DixResult =
        Dix.asSection (shaped job settings image rms.Grid)

    /// The same for an RMS velocity and an image on (time, y, x).
    let volume (job: Job) (settings: DixSettings) (image: Grid option) (rms: Grid) : DixVolumeResult =
        shaped job settings image (VelocityLimits.volume Quantity.Time "RMS velocity" rms)
