namespace Seismic.Core.Tomography

open System.Collections.Generic
open System.Numerics
open Seismic.Core

/// What `IConditions.Evaluate` is asked, for the pick of one index.
[<Struct; NoComparison; NoEquality>]
type internal Attempt = { Index: int; Pick: Observation; Guess: Guess; Steps: int }

/// Evaluates the conditions of many picks. Those of isotropic stereotomography are traced in bundles, unless they pass surfaces, and any others one
/// at a time. Each thread needs its own.
[<Sealed>]
type internal Evaluator(conditions: IConditions) =
    let bundled =
        match conditions with
        | :? SlopeConditions as slopes when slopes.Propagation.Hamiltonian.IsNone && slopes.Model.Spline.Degree = 3 ->
            let bundle = RayBundle slopes.Model
            Some(bundle, Array.init (Vector<float32>.Count / 2) (fun k -> slopes.InLanes(bundle, 2 * k)))
        | _ -> None

    /// Rays of about one length go together. A pick whose split has still to move is queued again.
    let inBundles
        (bundle: RayBundle, pairs: SlopeConditions[])
        (attempts: Attempt[])
        (found: Attempt -> Condition -> IConditions -> unit)
        =
        let queue = Queue(attempts |> Array.sortBy _.Steps |> Array.map (fun attempt -> struct (attempt, 1)))
        let launched = ResizeArray<struct (Attempt * int)>()
        while queue.Count > 0 do
            launched.Clear()
            while launched.Count < pairs.Length && queue.Count > 0 do
                let struct (attempt, _) as next = queue.Dequeue()
                if pairs[launched.Count].Launch(attempt.Pick, attempt.Guess, attempt.Steps) then
                    launched.Add next
            bundle.Trace()
            for k in 0 .. launched.Count - 1 do
                let struct (attempt, tries) = launched[k]
                if pairs[k].Arrive() then
                    match pairs[k].Meet attempt.Guess with
                    | Meeting.Met condition -> found attempt condition pairs[k]
                    | Meeting.Apart split ->
                        if tries < SlopeConditions.MostTries then
                            queue.Enqueue(
                                struct ({ attempt with Guess = { attempt.Guess with Split = split } }, tries + 1)
                            )

    /// Calls `found`, in no set order, for each attempt that can be traced. It gets the conditions that hold its rays.
    member _.Each(attempts: Attempt[], found: Attempt -> Condition -> IConditions -> unit) : unit =
        let together, alone = attempts |> Array.partition (fun own -> bundled.IsSome && own.Pick.Surfaces = 0)
        bundled |> Option.iter (fun lanes -> inBundles lanes together found)
        for attempt in alone do
            conditions.Evaluate(attempt.Pick, attempt.Guess, attempt.Steps)
            |> ValueOption.iter (fun condition -> found attempt condition conditions)
