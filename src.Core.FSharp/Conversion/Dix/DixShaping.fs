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

    let private solve (job: Job) (rms: Grid) (slopes: Grid option) (data: DixData) (lengths: DixLengths) : Grid option =
        let times, rows, x, step = data.Times, data.Times.Length, rms.X, rms.Vertical.Step
        let start = Dix.strengthen (Dix.fitted job rms data) step { lengths with Time = 4.0 * lengths.Time } 0
        let flat (value: int -> int -> float) = Array.init (rows * x.Count) (fun k -> value (k / rows) (k % rows))
        let width (j: int) = if j = 0 then times[0] else step
        let cells = flat (fun i j -> width j * pown (start.Velocity.At(times[j] - 0.5 * width j, x[i])) 2)
        let integrate = (runningMean rows cells (Array.create cells.Length 1.0)).Forward
        let background = integrate (Array.create cells.Length 1.0)
        let weights =
            flat (fun i j -> sqrt (data.Weights |> Option.fold (fun _ w -> w[i][j]) 1.0) / background[i * rows + j])
        let shifts =
            flat (fun i j ->
                slopes |> Option.fold (fun _ grid -> grid.At(times[j], x[i] + 0.5 * x.Step) * x.Step / step) 0.0)
        let smoother = LocalSlopes.smoother rows shifts (lengths.Time / step) (lengths.Lateral / x.Step)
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

    /// The interval velocity of a section, smoothed along the dips of a time-migrated `image` if there is one.
    let invert (job: Job) (settings: DixSettings) (image: Grid option) (rms: RmsVelocity) : DixResult =
        let slopes = image |> Option.map (LocalSlopes.slopes job.Silent)
        Dix.asSection (Dix.invert job settings rms.Grid (solve job rms.Grid slopes))
