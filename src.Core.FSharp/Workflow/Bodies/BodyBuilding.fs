namespace Seismic.Core.Workflow

open System
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Tomography

/// A body in the making: the model around it, the reflectors that bound it, and each velocity that it has been found to have, the latest first.
[<NoEquality; NoComparison>]
type internal BodyDraft = { Around: LogModel; Upper: Tracked; Lower: Tracked option; Speeds: float list }

/// A body's last tomography, with the picks that it fitted.
[<NoEquality; NoComparison>]
type internal BuiltBody = { Solved: Solved; Fitted: SlopePick[] }

/// Builds one more body into a model, from the top down: the rock above, the top, the body's velocity, its base, and the rock below.
/// Each step moves the reflectors under it, so the first two are taken twice, and so are the last two.
[<Sealed>]
type internal BodyBuilding
    (
        job: Job,
        state: Modelled,
        smooth: LogModel,
        rock: FastRock,
        given: float option,
        fitting: BodyFitting,
        picking: BodyPicking
    ) =
    /// The smooth model's error below a body fades out over so many wavelengths.
    static let recovery = 3.0

    /// Rays cross a body at up to 45°, and over a few wavelengths, which leaves at least this share of its velocity open.
    static let leastDoubt = 0.01

    let period, roof, z = state.Line.Scales.Period, Earth.top state.Earth, state.Kept.Model.Grid.Vertical
    let knots = Outline.knots state.Kept.Model.Grid.X rock.Wavelength

    /// A depth that no ray reaches.
    let bottomless = 4.0 * z.Last

    /// Where the smooth model does not fall again, there is no base to be found, and the top is a step in rock that goes on compacting.
    let hasBase = rock.Fall > 0.5 * SmoothRock.LeastRise || (state.Wishes.HasBody && smooth.Bodies.Length = 0)

    let flooded (around: LogModel) (top: Tracked) (speed: float) = around.With(Outline.flood knots top bottomless speed)

    /// The depth at which a body's velocity is stated.
    let middleOf (body: Body) =
        body.Top.Depth rock.Place + (if hasBase then 0.5 * body.Thickness rock.Place else rock.Wavelength)

    /// The rock above the last body of a model, and the top in it, which keeps its time.
    let cover (before: LogModel) (draft: BodyDraft) : Result<BodyDraft, Obstacle> =
        fitting.Above before
        |> Result.map (fun solved ->
            let found, depth = solved.Last.Model, draft.Upper.DepthAt rock.Place
            let timeIn (model: LogModel) =
                seq { roof rock.Place .. z.Step .. depth }
                |> Seq.sumBy (fun down -> z.Step / model.Velocity down rock.Place)
            let moved = depth + (timeIn before - timeIn found) * found.Velocity depth rock.Place
            { draft with Around = found; Upper = picking.Top(picking.In found, moved) })

    let outlineOf (draft: BodyDraft) : Body =
        match draft.Lower with
        | Some bottom -> Outline.between knots rock.Place (draft.Upper, bottom) draft.Speeds.Head
        | None -> Outline.flood knots draft.Upper bottomless draft.Speeds.Head

    /// The velocity and the base. Below them, the field passes from that of the rock above to the smooth model's.
    let filled (draft: BodyDraft) : BodyDraft =
        let flood, top = flooded draft.Around draft.Upper, draft.Upper
        let speed =
            given
            |> Option.defaultWith (fun () ->
                if hasBase then
                    picking.Scan(flood, top)
                else
                    smooth.Velocity (top.DepthAt rock.Place + rock.Wavelength) rock.Place)
        let bottom = if hasBase then Some(picking.Base(picking.In(flood speed), top, speed)) else None
        let next = { draft with Lower = bottom; Speeds = [ speed ] }
        let body = outlineOf next
        let field (down: float) (at: float) =
            let upper = body.Top.Depth at
            let above = draft.Around.Velocity (min down upper) at
            if hasBase then
                let lower = upper + body.Thickness at + recovery * rock.Wavelength
                Double.Lerp(above, smooth.Velocity (max down lower) at, Taper.between upper lower down)
            else
                above * max 1.0 (smooth.Velocity down at / smooth.Velocity (upper + rock.Wavelength) at)
        {
            next with
                Around = LogModel(LogModel.Fit(3, smooth.Z, smooth.X, field).Spline, draft.Around.Bodies)
        }

    /// The tomography of everything. A body that pinches out is taken for salt, of one velocity, and a layer compacts with its neighbours.
    let joint (draft: BodyDraft) : Result<BuiltBody, Obstacle> =
        let outline, speed = outlineOf draft, draft.Speeds.Head
        let body =
            if given.IsSome then
                { outline with Filling = Filling.Given }
            elif outline.IsLayer then
                {
                    outline with
                        Filling = Filling.Raised
                        Level = log (speed / draft.Around.Velocity (middleOf outline) rock.Place)
                }
            else
                outline
        let doubt = draft.Speeds |> List.fold (fun most own -> max most (abs (log (own / speed)))) leastDoubt
        let model =
            draft.Around.With {
                Outline.anchored period roof (draft.Around.With body) (draft.Upper, draft.Lower) with
                    Doubt = doubt
            }
        let picks = fitting.PicksIn model
        fitting.From(model, picks) |> Result.map (fun solved -> { Solved = solved; Fitted = picks })

    let repicked (draft: BodyDraft) (built: BuiltBody) : BodyDraft =
        let model = built.Solved.Last.Model
        let body, reflectors = Array.last model.Bodies, picking.In model
        let speed = body.Velocity(model.Velocity (middleOf body) rock.Place)
        let top, bottom = picking.Again(reflectors, body, speed)
        {
            Around = LogModel(model.Spline, model.Bodies[.. model.Bodies.Length - 2])
            Upper = top
            Lower = draft.Lower |> Option.map (fun _ -> bottom)
            Speeds = speed :: draft.Speeds
        }

    /// Collective.
    member _.Build() : Result<BuiltBody, Obstacle> =
        let reported (fraction: float) (outcome: 'T) =
            job.Report fraction
            outcome
        // Until the rock above is known, the smooth model's own rise says which reflections are beyond the critical angle.
        let rising = {
            Outline.flood knots rock.Top bottomless 1.0 with
                Filling = Filling.Raised
                Level = rock.Rise
        }
        let fastest = defaultArg given rock.Fastest
        cover (smooth.With rising) { Around = smooth; Upper = rock.Top; Lower = None; Speeds = [] }
        |> Result.bind (fun draft -> cover (flooded draft.Around draft.Upper fastest) draft)
        |> reported 0.3
        |> Result.map filled
        |> reported 0.45
        |> Result.bind (fun draft -> joint draft |> reported 0.7 |> Result.bind (repicked draft >> joint))
