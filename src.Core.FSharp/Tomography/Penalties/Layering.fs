namespace Seismic.Core.Tomography

open System
open Seismic.Core
open Seismic.Core.Numerics

/// Velocity steps at reflectors, and between them it only follows compaction. Moveout measures the rock above each
/// reflector, so a model that had to be equally smooth everywhere would put a step too deep, and overshoot below it.
[<RequireQualifiedAccess>]
module internal Layering =
    /// Where a reflector is picked throughout, a step costs as little as one that is so many times smaller elsewhere.
    let private freedom = 10.0

    /// The quantile of the picks' density that counts as throughout.
    let private throughout = 0.9

    /// How many points lie between each coefficient and the one below it, within two knots along the line. Outliers count,
    /// since a step that the model lacks makes them so.
    let private density (context: RegularisationContext) : float[] =
        let model = context.Model
        let height, lead, counts = model.Shape[0], Regularisers.Lead model, Array.zeroCreate<float> model.Data.Length
        for point in context.Points |> Seq.filter (fun point -> Double.IsFinite(float point.Z)) do
            let row = model.Knots[0].IndexOf(float point.Z) + lead - 0.5
            let column = model.Knots[1].IndexOf(float point.X) + lead
            for i in max 0 (int (floor column) - 1) .. min (model.Shape[1] - 1) (int (floor column) + 2) do
                for j in max 0 (int (floor row)) .. min (height - 1) (int (floor row) + 1) do
                    let share = (1.0 - abs (float j - row)) * (1.0 - 0.5 * abs (float i - column))
                    counts[i * height + j] <- counts[i * height + j] + share
        counts

    /// A penalty on ∂ ln v/∂z less the one rise that best fits all the layers, which is lifted where picks lie. `density`
    /// counts those below each coefficient.
    let between (density: RegularisationContext -> float[]) (weight: float) : IRegulariser = {
        new IRegulariser with
            member _.Linearise context =
                let model, counts = context.Model, density context
                let height, usual = model.Shape[0], weight * Regularisers.OfSteps context
                let full = Array.filter (fun count -> count > 0.0) counts |> Statistics.quantile throughout
                let uppers = [| 0 .. counts.Length - 1 |] |> Array.filter (fun at -> at % height < height - 1)
                let sizes =
                    uppers
                    |> Array.map (fun at ->
                        if full > 0.0 then usual / Double.Hypot(1.0, freedom * counts[at] / full) else usual)
                let steps = (uppers, sizes) ||> Array.map2 (fun at size -> size * (model.Data[at + 1] - model.Data[at]))
                let rise = max 0.0 (Vectors.dot sizes steps / Vectors.dot sizes sizes)
                let rows =
                    (uppers, sizes)
                    ||> Array.map2 (fun at size -> { Columns = [| at; at + 1 |]; Values = [| -size; size |] })
                {
                    Operator = SparseMatrix(Job 1, model.Data.Length, rows)
                    Residual = Vectors.add steps -rise sizes
                }
    }

    /// The same on a line.
    let betweenReflectors (weight: float) : IRegulariser = between density weight
