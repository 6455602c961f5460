namespace Seismic.Core.Numerics

open Seismic.Core

/// An objective at one point. Its arrays belong to it alone.
type Evaluated = {
    /// The point.
    Point: float[]
    /// The objective's value there.
    Value: float
    /// Its derivative by each coordinate.
    Gradient: float[]
}

/// Limited-memory BFGS (Nocedal, 1980).
[<RequireQualifiedAccess>]
module QuasiNewton =
    let private memory = 8

    /// The inverse Hessian times a vector, from pairs of a step and the change of gradient that it caused, latest first.
    let private inverse (pairs: (float[] * float[]) list) (first: float[] -> float[]) (vector: float[]) : float[] =
        let remove (rest: float[]) (step: float[], change: float[]) =
            let along = Vectors.dot step rest / Vectors.dot step change
            along, Vectors.add rest -along change
        let restore (step: float[], change: float[]) (along: float) (sum: float[]) =
            Vectors.add sum (along - Vectors.dot change sum / Vectors.dot step change) step
        let shares, rest = List.mapFold remove vector pairs
        List.foldBack2 restore pairs shares (first rest)

    /// The points of a descent, after its start. `precondition` is the first guess at the inverse Hessian, up to a
    /// factor. The first step changes no coordinate by more than `stride`, and later ones by no more than four times
    /// that. `evaluate` may move a point into its bounds. The descent ends when no step lowers the value, so it may be empty.
    let descend
        (evaluate: float[] -> Evaluated)
        (precondition: float[] -> float[])
        (stride: float)
        (start: Evaluated)
        : seq<Evaluated> =
        Require.positive "first stride of a descent" stride
        Require.that
            (start.Gradient.Length = start.Point.Length
             && Array.forall System.Double.IsFinite (Array.append [| start.Value |] start.Gradient))
            "A descent needs a finite value at its start, and a finite derivative for each coordinate."
        let precondition (gradient: float[]) =
            let direction = precondition gradient
            Require.that
                (direction.Length = gradient.Length)
                "A preconditioner must give one value for each coordinate."
            direction
        let next (here: Evaluated, pairs: (float[] * float[]) list) =
            let scale =
                match pairs with
                | (step, change) :: _ -> Vectors.dot step change / Vectors.dot change (precondition change)
                | [] -> 1.0
            let direction = inverse pairs (precondition >> Vectors.scale scale) here.Gradient
            let largest = direction |> Array.fold (fun most value -> max most (abs value)) 0.0
            let length = if pairs.IsEmpty then stride / largest else min 1.0 (4.0 * stride / largest)
            seq { for tried in 0..2 -> length * pown 0.3 tried }
            |> Seq.filter (fun _ -> largest > 0.0)
            |> Seq.map (fun size -> evaluate (Vectors.add here.Point -size direction))
            |> Seq.tryFind (fun there -> there.Value < here.Value)
            |> Option.map (fun there ->
                let step, change =
                    Vectors.add there.Point -1.0 here.Point, Vectors.add there.Gradient -1.0 here.Gradient
                let known =
                    if Vectors.dot step change > 0.0 then
                        List.truncate memory ((step, change) :: pairs)
                    else
                        pairs
                there, (there, known))
        Seq.unfold next (start, [])
