namespace Seismic.Core.Tomography

open System
open Seismic.Core
open Seismic.Core.Numerics

/// Where the rays of the picks go.
[<RequireQualifiedAccess>]
module internal RayCoverage =
    /// The weighted length of ray in each cell, over the cell's size. Collective.
    let measure (job: Job) (fit: Fit) : Spline =
        let problem = fit.Problem
        let model, size = fit.Model, DividedRows.PartSize
        let shareOf (index: int) = fit.Loss.Weight fit.Placed[index].Residual / sqrt (model.Z.Step * model.X.Step)
        let parts = DividedRows.PartsOf(job, problem.Picks.Length)
        let sums = Array.zeroCreate<SparseRow> parts.Length
        job.Silent.ForWith(
            parts.Length,
            (fun () -> Evaluator(problem.Conditions model), RowBuilder model.Spline),
            fun (evaluator, builder) k ->
                let attempts = [|
                    for index in parts[k] * size .. min problem.Picks.Length ((parts[k] + 1) * size) - 1 do
                        if shareOf index > 0.0 then
                            {
                                Index = index
                                Pick = problem.Picks[index]
                                Guess = fit.Placed[index].Guess
                                Steps = 2 * model.Z.Count
                            }
                |]
                let add (attempt: Attempt) (_: Condition) (traced: IConditions) =
                    let share = shareOf attempt.Index
                    for ray in traced.Rays do
                        for i in 0 .. ray.Count - 1 do
                            let node = ray[i]
                            let length = ray.Weight i * model.Velocity node.Z node.X
                            builder.Add(node.X, node.Z, node.Weights(share * length, 0.0, 0.0))
                evaluator.Each(attempts, add)
                sums[k] <- builder.Take()
        )
        let density = Array.zeroCreate<float> model.Size
        (job.Joined(sums |> Array.map _.Columns), job.Joined(sums |> Array.map _.Values))
        ||> Array.iter2 (Array.iter2 (fun column value -> density[column] <- density[column] + value))
        Spline(model.Spline.Degree, model.Spline.Knots, ReadOnlySpan density)
