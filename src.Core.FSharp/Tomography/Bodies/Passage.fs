namespace Seismic.Core.Tomography

open Seismic.Core

/// The way of a pick's rays among some bodies.
[<Struct>]
type internal Route = {
    /// How many of the model's surfaces they may pass.
    Passing: int
    /// The largest sine of the angle from a surface's normal that they have in the faster rock, or would have if they reflect there.
    Steepest: float
    /// Whether either leaves through the base of a body that others pass beside.
    IsThrough: bool
} with

    /// Near the critical angle a reflection turns its phase and merges with the head wave (Červený and Ravindra, 1971), and a transmitted
    /// wave fades. Slopes then ask for rock that is several percent too fast above the surface, and too slow below it.
    static member WidestSine: float = 0.85

    member route.IsRay: bool = route.Steepest < Route.WidestSine

/// Which surfaces the rays of each pick pass. A pick that reflects at a surface lies a little above or below it, by its errors, and its
/// rays must not refract there. So each is traced through no surface, then through the first, and so on, until its rays end short of
/// the next.
[<RequireQualifiedAccess>]
module internal Passage =
    /// How far some rays go beyond a surface, where its body is present.
    let private beyond (model: LogModel) (surface: int) (rays: PickRay list) : float =
        let mutable most = -infinity
        for ray in rays do
            for i in 0 .. ray.Count - 1 do
                let node = ray[i]
                if model.Bodies[surface / 2].Thickness node.X > 0.0 then
                    most <- max most (node.Z - (model.Surface surface).Depth node.X)
        most

    /// The sine that the transmitted wave would have, for rays that reflect at the top of a body, and otherwise 0.
    let private transmitted (leeway: float) (model: LogModel) (at: Condition) (rays: PickRay list) : float =
        let sine = 0.5 * (rays.Head.Slowness.Unit - (List.last rays).Slowness.Unit).Length
        let into (body: Body) =
            let depth = body.Top.Depth at.X
            let field = model.Velocity depth at.X
            if body.Thickness at.X > 0.0 && abs (at.Z - depth) < leeway then
                sine * body.Velocity field / field
            else
                0.0
        model.Bodies |> Array.map into |> Array.max

    /// The route of each pick. One that ends within `leeway` of a surface reflects at it. One that cannot be traced is beyond the critical
    /// angle, and may pass all the surfaces in a later model. Collective.
    let routes (job: Job) (leeway: float) (problem: Problem) (model: LogModel) : Route[] =
        let all, steps = 2 * model.Bodies.Length, Placing.stepsOf problem model
        let hasEnds = model.Bodies |> Array.map (fun body -> not body.IsLayer)
        let route (conditions: IConditions) (pick: Observation) (surfaces: int) =
            let isShortOf (next: int) = beyond model next conditions.Rays < leeway
            match conditions.Evaluate({ pick with Surfaces = surfaces }, Guess.Of pick, steps pick) with
            | ValueSome condition when Seq.forall isShortOf (seq { surfaces .. all - 1 }) ->
                let passed = conditions.Rays |> List.collect _.Refractions
                Some {
                    Passing = surfaces
                    Steepest =
                        passed
                        |> List.fold
                            (fun most own -> max most own.Sine)
                            (transmitted leeway model condition conditions.Rays)
                    IsThrough = passed |> List.exists (fun own -> own.Surface % 2 = 1 && hasEnds[own.Surface / 2])
                }
            | _ -> None
        let lost = { Passing = all; Steepest = infinity; IsThrough = false }
        let parts = Array.chunkBySize Numerics.DividedRows.PartSize problem.Picks
        let ofPart (k: int) =
            let conditions = problem.Conditions model
            parts[k]
            |> Array.map (fun pick -> seq { 0..all } |> Seq.tryPick (route conditions pick) |> Option.defaultValue lost)
        Array.concat (job.Silent.Share(parts.Length, ofPart))

    /// The picks with their surfaces. Collective.
    let judged (job: Job) (leeway: float) (problem: Problem) (model: LogModel) : Observation[] =
        if model.Bodies.Length = 0 then
            problem.Picks
        else
            (problem.Picks, routes job leeway problem model)
            ||> Array.map2 (fun pick route -> { pick with Surfaces = route.Passing })
