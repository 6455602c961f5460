namespace Seismic.Core.Tomography

open System
open Seismic.Core

/// Bodies from the reflectors that bound them.
[<RequireQualifiedAccess>]
module internal Outline =
    /// A surface's knots are so many wavelengths apart, which is about the detail that migration resolves along it.
    let private knotWavelengths = 1.5

    /// A reflector is timed to the first share of a period. Where none holds a surface, it may move by the second.
    let private timed, private loose = 0.02, 0.25

    /// The knots of the surfaces under a line.
    let knots (line: Axis) (wavelength: float) : Axis =
        Axis.Around(Quantity.Distance, line.First, line.Last, knotWavelengths * wavelength)

    /// All below a top, down to a depth, filled with one velocity.
    let flood (knots: Axis) (top: Tracked) (bottom: float) (velocity: float) : Body = {
        Top = Contour.Fit(knots, top.DepthAt)
        Base = Contour.Fit(knots, fun _ -> bottom)
        Filling = Filling.Uniform
        Level = log velocity
        Doubt = 0.0
        Anchors = [||]
    }

    /// The rock between two reflectors, which show it best at `place`. Beyond where both were followed, its thickness goes on falling as it
    /// did over the last two knots, or else stays, and its top keeps its dip until it is gone. It ends within a knot of the ends of a reflector
    /// that was given.
    let between (knots: Axis) (place: float) (top: Tracked, bottom: Tracked) (velocity: float) : Body =
        let known (x: float) = bottom.DepthAt x - top.DepthAt x
        let first, last = min place (max top.First bottom.First), max place (min top.Last bottom.Last)
        let run = Math.Clamp(last - first, knots.Step, 2.0 * knots.Step)
        // How much a function of x has grown at an x, if it goes on as it came to an edge.
        let growth (along: float -> float) (edge: float) (x: float) =
            (along edge - along (edge - float (sign (x - edge)) * run)) * abs (x - edge) / run
        let outside (x: float) =
            [ top; bottom ]
            |> List.map (fun own -> if own.IsGiven then max (own.First - x) (x - own.Last) else 0.0)
            |> List.fold max 0.0
        let thickness (x: float) =
            let edge = Math.Clamp(x, first, last)
            max -knots.Step (known edge + min 0.0 (growth known edge x) - abs (known edge) * outside x / knots.Step)
        let upper (x: float) =
            let edge = Math.Clamp(x, top.First, top.Last)
            let lost = max 0.0 (thickness edge) - max 0.0 (thickness x)
            top.DepthAt x + Math.Clamp(growth top.DepthAt edge x, 0.0, max 0.0 lost)
        {
            flood knots top 0.0 velocity with
                Top = Contour.Fit(knots, upper)
                Base = Contour.Fit(knots, fun x -> upper x + thickness x)
        }

    /// The last body of a model, with two anchors to each knot. One on a reflector that was followed keeps its time, and one on a
    /// reflector that was given keeps its depth, as does a base that is unknown. `roof` is the top of the rock.
    let anchored
        (period: float)
        (roof: float -> float)
        (model: LogModel)
        (top: Tracked, bottom: Tracked option)
        : Body =
        let index = model.Bodies.Length - 1
        let body = model.Bodies[index]
        let places = [| body.Top.Knots.First .. 0.5 * body.Top.Knots.Step .. body.Top.Knots.Last |]
        let anchors (isOnBase: bool) (shown: Tracked option) =
            match shown with
            | Some own when not own.IsGiven ->
                places
                |> Array.map (fun x -> x, period * (if x >= own.First && x <= own.Last then timed else loose))
                |> Anchors.cast model roof (index, isOnBase)
            | _ -> places |> Array.map (Anchors.pin model (index, isOnBase) (0.1 * timed * period))
        {
            body with
                Anchors = Array.append (anchors false (Some top)) (anchors true bottom)
        }
