namespace Seismic.Core.NearSurface

open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Tomography

/// A wave through the rock, between the points at which it enters and leaves.
[<Struct>]
type internal RockPath = {
    From: float
    To: float
    /// The time that it spends in the rock, and the standard error of that.
    Time: float
    Error: float
}

/// First arrivals as data of a reflection tomography. Their stations have been moved down to the top of the rock, which is the
/// ground of `frame`. From there the rays are traced in the reflections' own model.
[<Sealed>]
type internal RockArrivals(frame: GroundFrame, paths: RockPath[]) =
    /// So many shots, and picks of each, give all the detail that the knots of reflections can hold.
    static member Shots: int = 24

    static member PicksPerShot: int = 12

    /// A time's standard error, as a share of it. Waves along the beds can be faster by as much than those that cross them.
    static member Error: float = 0.02

    member _.Paths: RockPath[] = paths

    /// Those that came sooner than any wave could that touches a body, if there are any. Such a wave runs no faster than the body's `velocity`
    /// along the line, and is later by at least twice the least `delay` between its ends.
    member _.Above(velocity: float, delay: float -> float) : RockArrivals option =
        let isSooner (path: RockPath) =
            let least = Seq.init 9 (fun k -> delay (System.Double.Lerp(path.From, path.To, float k / 8.0))) |> Seq.min
            path.Time + 2.0 * path.Error < abs (path.To - path.From) / velocity + 2.0 * least
        match Array.filter isSooner paths with
        | [||] -> None
        | sooner -> Some(RockArrivals(frame, sooner))

    /// The time of each path in a model, less its own, and the derivatives of that.
    member _.Traced(job: Job, model: LogModel) : Fit =
        let reach = paths |> Array.fold (fun most path -> max most (abs (path.To - path.From))) frame.Spacing
        let observe (path: RockPath) = {
            Unchecked.defaultof<Observation> with
                First = path.From
                Second = path.To
                Data = Vector3D(path.Time, frame.Ground path.From, frame.Ground path.To)
                Errors = Vector3D(path.Error, 0.0, 0.0)
                Time = path.Time
        }
        let problem = {
            Picks = Array.map observe paths
            Conditions = fun own -> BreakConditions(frame, reach, own)
            Anisotropy = None
            Regularisers = []
            Length = frame.Bottom
            Tolerance = Loss.UsualTolerance
            Worth = 1.0
            LeastScale = 0.0
        }
        Placing.place job problem model true (Array.map Guess.Of problem.Picks)

    /// The median share by which a model, under a sea or none, misses their times. One that it cannot trace is missed whole.
    member this.Misfit(job: Job, sea: WaterLayer option, model: DepthVelocity) : float =
        let grid = model.Grid
        let whole (z: float) (x: float) = grid.At(z, x)
        let rock = sea |> Option.fold (fun _ water -> water.Strip(whole, grid.Vertical.Step)) whole
        // Knots of this share of the rays' depth hold all that an error of a few percent can show.
        let step = frame.Bottom / 16.0
        let z = Axis.Covering(Quantity.Depth, 0.0, snd frame.Relief + frame.Bottom, step)
        let x = Axis.Around(Quantity.Distance, frame.First, frame.Last, 4.0 * step)
        let misses = this.Traced(job.Silent, LogModel.Fit(3, z, x, rock)).Residuals
        RockArrivals.Error
        * Statistics.median (
            misses |> Array.map (fun miss -> if System.Double.IsNaN miss then 1.0 / RockArrivals.Error else abs miss)
        )

    /// First arrivals never bend upward, so a line through the nearer ones cannot pass below time zero. If it does so by more than a pick's error, all are early by
    /// that much, as the onsets of a zero-phase wavelet are.
    static member private NotEarly(paths: RockPath[]) : RockPath[] =
        let points =
            paths
            |> Array.map (fun path -> abs (path.To - path.From), path.Time)
            |> Array.filter (snd >> System.Double.IsFinite)
        let nearer =
            if points.Length = 0 then
                [||]
            else
                Statistics.between (0.0, 0.5) (Array.map fst points) |> Array.map (Array.get points)
        let lead = if (Array.distinctBy fst nearer).Length > 2 then -(fst (Statistics.line nearer)) else 0.0
        if lead > Statistics.median (paths |> Array.map _.Error) then
            paths
            |> Array.map (fun path -> {
                path with
                    Time = path.Time + lead
                    Error = path.Error + RockArrivals.Error * lead
            })
        else
            paths

    /// The arrivals of a land line. Statics have replaced the weathering in its traces, so the stations go down through that in the
    /// near-surface model.
    static member OnLand(breaks: FirstBreak[], near: BreakModel, weathering: float) : RockArrivals =
        // A ray must be so many times as long as the weathering is thick to have run in the rock.
        let shortest = 6.0
        let sunk = near.Frame.Sunk weathering
        let picks, fits =
            Array.zip breaks (Seq.toArray near.Residuals)
            |> Array.filter (fun (pick, fit) ->
                fit.Status = PickStatus.Used && abs (float (pick.ReceiverX - pick.SourceX)) > shortest * weathering)
            |> Array.sortBy (fun (pick, _) -> struct (pick.SourceX, pick.ReceiverX))
            |> Array.groupBy (fun (pick, _) -> pick.SourceX)
            |> Sweep.some RockArrivals.Shots
            |> Array.collect (snd >> Sweep.some RockArrivals.PicksPerShot)
            |> Array.unzip
        let untimed = [|
            for pick in picks ->
                {
                    From = float pick.SourceX
                    To = float pick.ReceiverX
                    Time = 0.0
                    Error = RockArrivals.Error * float pick.Time
                }
        |]
        let timed (path: RockPath) (placed: Placed) (fit: BreakResidual) = {
            path with
                Time = placed.Residual * placed.Error + float fit.Residual
        }
        RockArrivals(
            sunk.Flat,
            Array.map3 timed untimed (RockArrivals(sunk, untimed).Traced(Job 1, near.Model)).Placed fits
            |> RockArrivals.NotEarly
        )

    /// Their misfit in a model on (z, x), with Cauchy's weights. By Fermat's principle a time hardly depends on its path, so the
    /// rays are traced once on each grid. It must not be used from two threads at once.
    member this.Penalty(job: Job) : IRegulariser =
        let last: Fit option ref = ref None
        let onGrid (model: Spline) =
            let fit =
                last.Value
                |> Option.filter (fun own -> own.Model.Z = model.Knots[0] && own.Model.X = model.Knots[1])
                |> Option.defaultWith (fun () -> this.Traced(job.Among null, LogModel model))
            last.Value <- Some fit
            fit
        {
            new IIsotropic with
                member _.Linearise context =
                    let fit = onGrid context.Model
                    let residuals =
                        Vectors.add
                            fit.Residuals
                            1.0
                            (fit.Rows.Times(Vectors.add context.Model.Data -1.0 fit.Model.Spline.Data))
                    let loss = Loss.Of(Loss.UsualTolerance, residuals)
                    let used = Array.init paths.Length id |> Array.filter (fun k -> loss.Weight residuals[k] > 0.0)
                    let roots = used |> Array.map (fun k -> sqrt (loss.Weight residuals[k]))
                    let rows =
                        (fit.Rows.Rows used, roots)
                        ||> Array.map2 (fun row root -> { row with Values = Vectors.scale root row.Values })
                    {
                        Operator = SparseMatrix(Job 1, context.Model.Data.Length, rows)
                        Residual = (used, roots) ||> Array.map2 (fun k root -> root * residuals[k])
                    }
        }
