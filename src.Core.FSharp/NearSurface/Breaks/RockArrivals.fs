namespace Seismic.Core.NearSurface

open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Tomography

/// First arrivals as data of a reflection tomography. Statics have replaced the weathering in its traces, so the stations
/// are moved down through the near-surface model to the rock. From there the rays are traced in the reflections' own model.
[<Sealed>]
type internal RockArrivals(breaks: FirstBreak[], near: BreakModel, weathering: float) =
    /// So many shots, and picks of each, give all the detail that the knots of reflections can hold.
    static let shots, picksPerShot = 24, 12

    /// A ray must be so many times as long as the weathering is thick to have run in the rock.
    static let shortest = 6.0

    /// A time's standard error, as a share of it. Waves along the beds can be faster by as much than those that cross them.
    static let error = 0.02

    let sunk = near.Frame.Sunk weathering
    let span (pick: FirstBreak) = abs (float (pick.ReceiverX - pick.SourceX))

    let chosen =
        Array.zip breaks (Seq.toArray near.Residuals)
        |> Array.filter (fun (pick, fit) -> fit.Status = PickStatus.Used && span pick > shortest * weathering)
        |> Array.sortBy (fun (pick, _) -> struct (pick.SourceX, pick.ReceiverX))
        |> Array.groupBy (fun (pick, _) -> pick.SourceX)
        |> Sweep.some shots
        |> Array.collect (snd >> Sweep.some picksPerShot)

    let reach = chosen |> Array.fold (fun most (pick, _) -> max most (span pick)) near.Frame.Spacing

    /// The time of each pick in a model, less the one given, and its derivatives.
    let traced (job: Job) (frame: GroundFrame) (model: LogModel) (times: float[]) : Fit =
        let observe (pick: FirstBreak, _) (time: float) =
            let source, receiver = float pick.SourceX, float pick.ReceiverX
            {
                Unchecked.defaultof<Observation> with
                    First = source
                    Second = receiver
                    Data = Vector3D(time, frame.Ground source, frame.Ground receiver)
                    Errors = Vector3D(error * float pick.Time, 0.0, 0.0)
                    Time = time
            }
        let problem = {
            Picks = Array.map2 observe chosen times
            Conditions = fun own -> BreakConditions(frame, reach, own)
            Anisotropy = None
            Regularisers = []
            Length = frame.Bottom
            Tolerance = Loss.UsualTolerance
        }
        Placing.place job problem model true (Array.map Guess.Of problem.Picks)

    let times =
        lazy
            (let fit = traced (Job 1) sunk near.Model (Array.zeroCreate chosen.Length)
             (fit.Placed, chosen)
             ||> Array.map2 (fun placed (_, own) -> placed.Residual * placed.Error + float own.Residual))

    /// Their misfit in a model on (z, x), with Cauchy's weights. By Fermat's principle a time hardly depends on its path, so the
    /// rays are traced once on each grid. It serves one inversion.
    member _.Penalty(job: Job) : IRegulariser =
        let last: Fit option ref = ref None
        let onGrid (model: Spline) =
            let fit =
                last.Value
                |> Option.filter (fun own -> own.Model.Z = model.Knots[0] && own.Model.X = model.Knots[1])
                |> Option.defaultWith (fun () -> traced (job.Among null) sunk.Flat (LogModel model) times.Value)
            last.Value <- Some fit
            fit
        {
            new IRegulariser with
                member _.Linearise context =
                    let fit = onGrid context.Model
                    let residuals =
                        Vectors.add
                            fit.Residuals
                            1.0
                            (fit.Rows.Times(Vectors.add context.Model.Data -1.0 fit.Model.Spline.Data))
                    let loss = Loss.Of(Loss.UsualTolerance, residuals)
                    let used = Array.init chosen.Length id |> Array.filter (fun k -> loss.Weight residuals[k] > 0.0)
                    let roots = used |> Array.map (fun k -> sqrt (loss.Weight residuals[k]))
                    let rows =
                        (fit.Rows.Rows used, roots)
                        ||> Array.map2 (fun row root -> { row with Values = Vectors.scale root row.Values })
                    {
                        Operator = SparseMatrix(Job 1, context.Model.Data.Length, rows)
                        Residual = (used, roots) ||> Array.map2 (fun k root -> root * residuals[k])
                    }
        }
