namespace Seismic.Core.Workflow

open System
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Stacking
open Seismic.Core.Tomography

/// The picks of a velocity analysis as data of a tomography. Each spans a whole gather, so they hold the mean velocity where
/// slopes are few or faint, and count for little beside many sharp ones.
[<RequireQualifiedAccess>]
module internal StackingPicks =
    /// Dips and layers make a stacking velocity differ from the vertical RMS velocity by about this share.
    let private error = 0.03

    /// The steps of a vertical ray.
    let private steps = 24

    /// The misfit of ln(RMS velocity) above each pick, with Cauchy's weights. A pick of less than the mean weight counts less. The
    /// bodies count as known.
    let penalty (bodies: Body[]) (picks: seq<VelocityPick>) : IRegulariser = {
        new IRegulariser with
            member _.Linearise context =
                let model, builder, all = LogModel context.Model, RowBuilder context.Model, Seq.toArray picks
                let usual = (all |> Array.sumBy _.Weight) / float all.Length
                let holding (z: float) (x: float) = bodies |> Array.tryFind _.Holds(z, x)
                let velocity (z: float) (x: float) =
                    holding z x |> Option.fold (fun field body -> body.Velocity field) (model.Velocity z x)
                let rowOf (pick: VelocityPick) =
                    let x, step = float pick.X, 0.5 * float pick.Time / float steps
                    let below (share: float) (z: float) = z + share * step * velocity z x
                    let depths = Array.scan (fun z _ -> below 1.0 z) 0.0 [| 2..steps |] |> Array.map (below 0.5)
                    let squares = depths |> Array.map (fun z -> pown (velocity z x) 2)
                    let miss = 0.5 * log (Array.average squares) - log (float pick.Velocity)
                    let size = sqrt (min 1.0 (pick.Weight / usual)) / Double.Hypot(error, miss / Loss.UsualTolerance)
                    for z, share in Array.zip depths (Vectors.scale (1.0 / Array.sum squares) squares) do
                        if holding z x |> Option.forall (fun body -> body.Share > 0.0) then
                            builder.Add(x, z, { Unchecked.defaultof<PlaneSample> with F = size * share })
                    builder.Take(), size * miss
                let rows, residual =
                    all |> Array.filter (fun pick -> pick.Weight > 0.0) |> Array.map rowOf |> Array.unzip
                {
                    Operator = SparseMatrix(Job 1, context.Model.Data.Length, rows)
                    Residual = residual
                }
    }
