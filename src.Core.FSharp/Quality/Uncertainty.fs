namespace Seismic.Core.Quality

open System
open Seismic.Core
open Seismic.Core.Numerics

/// The standard deviation of depth, from independent parts: what the picks leave open, what the gathers show to be
/// unmodelled or cannot show, and the guesses where reflections are not explained and below the last one.
[<RequireQualifiedAccess>]
module internal Uncertainty =
    /// Statics, tuning and changes of phase with offset bend an event by about this share of the moveout that halves its
    /// coherence, whatever the velocity.
    let private unresolved = 0.15

    /// The error of an interval velocity that is only the continuation of those above.
    let guessed = 0.15

    /// The variance of depth over some errors δw of ln v and τ of the one-way time: δz = v (τ + ∫ δw dz / v), from `top` down.
    let ofChanges
        (job: Job)
        (model: DepthVelocity)
        (top: float -> float)
        (changes: Perturbation[])
        (z: Axis)
        (x: Axis)
        : Grid =
        let models, knots = changes |> Array.map (_.Change >> LogModel), changes[0].Change.Knots
        let depths = Axis.Covering(Quantity.Depth, 0.0, z.Last, max z.Step (0.5 * knots[0].Step))
        let along = Axis.Around(Quantity.Distance, x.First, x.Last, max x.Step knots[1].Step)
        let column (index: int) =
            let at = along[index]
            let sums = changes |> Array.map (fun own -> Interpolation.linear (knots[1].Coordinates()) own.Delays at)
            Array.init depths.Count (fun i ->
                let upper = max (top at) (depths[i] - depths.Step)
                let middle, thickness = 0.5 * (upper + depths[i]), max 0.0 (depths[i] - upper)
                for k in 0 .. models.Length - 1 do
                    sums[k] <- sums[k] + (models[k].At(at, middle)).F * thickness / model.Grid.At(middle, at)
                float32 ((Statistics.rms sums * model.Grid.At(depths[i], at)) ** 2.0))
        Grid.Own(Quantity.Depth, [ depths; along ], Array.concat (job.Silent.Init(along.Count, column))).Resample(z, x)

    /// The variance of depth that the gathers imply. A patch speaks with its neighbours, so that one ruled by a multiple
    /// or a diffraction is outvoted.
    let ofPatches (patches: Patches) (top: float -> float) (z: Axis) (x: Axis) : Grid =
        let column (block: int) =
            let known = [|
                for row in 0 .. patches.Z.Count - 1 do
                    let beside = patches.Values[max 0 (block - 1) .. block + 1] |> Array.map (fun own -> own[row])
                    if 2 * (beside |> Array.filter _.Coherent).Length >= beside.Length then
                        let around =
                            patches.Values[max 0 (block - 1) .. block + 1]
                            |> Array.collect (fun own -> own[max 0 (row - 1) .. row + 1])
                            |> Array.filter _.Coherent
                        let shares =
                            around |> Array.map (fun patch -> Double.Hypot(patch.Error, unresolved * patch.Width))
                        patches.Z[row], Statistics.median shares
            |]
            let depths, shares = Array.unzip known
            let deepest =
                if known.Length = 0 then
                    top patches.X[block]
                else
                    Array.last depths + 0.5 * patches.Z.Step
            Array.init z.Count (fun i ->
                let share = if known.Length = 0 then 0.0 else Interpolation.linear depths shares z[i]
                float32 ((share * min z[i] deepest) ** 2.0 + (guessed * max 0.0 (z[i] - deepest)) ** 2.0))
        Grid.Own(Quantity.Depth, [ z; patches.X ], Array.concat (Array.init patches.X.Count column)).Resample(z, x)

    /// Where less than the first of these shares of the reflected energy is explained, most events contradict the model. At the
    /// second it is no better than a guess.
    let private mostly, private hardly = 0.5, 0.25

    /// The variance of depth that comes of rock whose reflections the model does not explain. Its velocity is a guess, and everything
    /// below it inherits the error. The shares are those of patches around the centres (`down`, `along`).
    let ofUnexplained (down: Axis) (along: Axis) (shares: float[][]) (z: Axis) (x: Axis) : Grid =
        let column (own: float[]) =
            let doubts =
                own |> Array.map (fun share -> if Double.IsNaN share then 0.0 else Taper.between mostly hardly share)
            z.Coordinates()
            |> Array.scan (fun sum depth -> sum + guessed * z.Step * doubts[down.Nearest depth]) 0.0
            |> Array.tail
            |> Array.map (fun deviation -> float32 (deviation * deviation))
        Grid.Own(Quantity.Depth, [ z; along ], Array.collect column shares).Resample(z, x)

    /// A surface is picked to this share of a wavelength in its body.
    let private misplacement = 0.1

    /// The variance of depth in and below a body, at a (depth, x) of a model. It comes of the body's velocity, and of its surfaces:
    /// each metre by which one is out puts a metre of one rock in place of the other.
    let underBody (period: float) (model: Grid) (body: Body) (z: float) (x: float) : float =
        let top = body.Top.Depth x
        match min (z - top) (body.Thickness x) with
        | crossed when crossed > 0.0 ->
            let own = model.At(top + 0.5 * min (body.Thickness x) (model.Vertical.Last - top), x)
            let around = model.At(top - 2.0 * model.Vertical.Step, x)
            let exchanged = misplacement * period * own * max 0.0 (1.0 - around / own)
            pown (body.Doubt * crossed) 2 + (if crossed < z - top then 2.0 else 1.0) * pown exchanged 2
        | _ -> 0.0

    /// δ is taken to change by this share of itself, far from any well.
    let private deltaChange = 0.15

    /// The variance of depth after a tie, at a point that it lifted so far, given the `variance` at each depth there before it. Errors
    /// are alike over about a spread, so that a well takes away what it shares with a point, down to its last depth. Its own mis-tie stays,
    /// and so does a doubt about δ far from it. `away` gives the distance of a well's point.
    let tied
        (farOffset: float)
        (misTies: seq<MisTie>)
        (away: Vector3D -> float)
        (variance: float -> float)
        (depth: float, lift: float)
        : float =
        let doubt = deltaChange * lift
        let given (miss: MisTie) =
            let shared =
                if miss.Well.Anchored then
                    exp (-2.0 * away (miss.Well.PointAt(depth * 1.0<m>)) / farOffset)
                else
                    0.0
            let known = variance (min depth (float (Seq.last miss.Well.Depths)))
            max 0.0 (variance depth - shared * known) + (1.0 - shared) * doubt * doubt + pown (float miss.After) 2
        if Seq.isEmpty misTies then variance depth else misTies |> Seq.map given |> Seq.min

    /// That on a section.
    let nearWells (farOffset: float) (variance: Grid) (tie: WellTie) : Grid =
        let after (depth: float) (at: float) =
            let lift = depth - float (tie.DepthOf(depth * 1.0<m>, at * 1.0<m>))
            tied farOffset tie.MisTies (fun point -> abs (at - point.X)) (fun own -> variance.At(own, at)) (depth, lift)
        Grid.Tabulate(Quantity.Depth, variance.Vertical, variance.X, after)
