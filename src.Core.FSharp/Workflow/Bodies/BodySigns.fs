namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Tomography

/// Where a line may have fast rock that its model lacks. It is sought where the offsets are as long as the depth, since nothing deeper
/// shows its velocity.
[<Sealed>]
type internal BodySigns(job: Job, state: Modelled, model: LogModel) =
    let line, roof, grid = state.Line, Earth.top state.Earth, state.Kept.Model.Grid
    let field = model.Field(grid.Vertical, grid.X).Grid
    let smooth, reflectors = SmoothRock(line.Scales.Period, roof, field), Reflectors state.Kept.Migrated.Image
    let wavelength (z: float) (x: float) = line.Scales.Wavelength(field.At(z, x))
    let isCovered (x: float) = line.Geometry.IsWellCovered(line.Geometry.Bins.Nearest x)

    let isFree (z: float) (x: float) =
        let isClear (body: Body) =
            body.Thickness x = 0.0 || z < body.Top.Depth x - wavelength z x || z > body.Base.Depth x + wavelength z x
        z < roof x + line.Scales.Spread && isCovered x && Array.forall isClear model.Bodies

    let isShown (rock: FastRock) = rock.Rise > SmoothRock.LeastRise
    let rising (judged: float -> float -> bool) =
        smooth.Find(reflectors, fun z x -> if judged z x then smooth.Rise(z, x) else 0.0)

    /// The top of the rock is strong too, and is no body's.
    let strongest (judged: float -> float -> bool) (weight: float -> float -> float) =
        smooth.Find(reflectors, fun z x -> if judged z x && z > roof x + wavelength z x then weight z x else 0.0)

    let probed (given: float option) (rock: FastRock) = FloodProbe.below job state model given rock

    /// A strong reflector across which the model rises steeply. Failing that, the last strong one above gathers that the model does not explain,
    /// if a flood finds a base under it.
    member _.Found() : FastRock option =
        rising isFree
        |> Option.filter isShown
        |> Option.orElseWith (fun () ->
            FloodProbe.loss job state
            |> strongest (fun z x -> isFree z x && model.Bodies |> Array.forall (fun body -> body.Thickness x = 0.0))
            |> Option.map (probed None)
            |> Option.filter snd
            |> Option.map fst)

    /// The rock that the wishes describe, however little the data show of it.
    member _.Described(wishes: Wishes) : FastRock option =
        let bottom = Option.map Tracked.Of wishes.BodyBase
        let isOverBase (z: float) (x: float) =
            bottom |> Option.forall (fun own -> x >= own.First && x <= own.Last && z < own.DepthAt x)
        let under (top: Tracked) =
            let near (x: float) =
                let depth = top.DepthAt x
                reflectors.LobeNear(reflectors.Nearest(depth, x), 0.5 * wavelength depth x, None)
            let shown (x: float) =
                isCovered x, isOverBase (top.DepthAt x) x, reflectors.Strength(near x, wavelength (top.DepthAt x) x)
            let place =
                line.Geometry.Bins.Coordinates()
                |> Array.map (fun x -> System.Math.Clamp(x, top.First, top.Last))
                |> Array.maxBy shown
            smooth.Below(
                {
                    top with
                        Amplitude = float reflectors.Image[(near place).Row, (near place).Column]
                },
                place
            )
        let judged (z: float) (x: float) = isFree z x && isOverBase z x
        match wishes.BodyTop with
        | Some top -> Some(under (Tracked.Of top))
        | None ->
            rising judged
            |> Option.filter isShown
            |> Option.orElseWith (fun () -> strongest judged (FloodProbe.loss job state))
            |> Option.orElseWith (fun () -> strongest judged (fun _ _ -> 1.0))
        |> Option.map (fun rock ->
            if isShown rock then rock else fst (probed (Option.map float wishes.BodyVelocity) rock))
