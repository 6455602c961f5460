namespace Seismic.Core.Quality

open Seismic.Core
open Seismic.Core.Signal

/// What the gathers of one vertical section, on (depth, absolute offset, x), say of the model that they were migrated in. A line has
/// one such section, and a volume several. `isCovered` tells whether the fold at an x is at least half.
[<Sealed>]
type internal GatherReview
    (job: Job, earth: Earth, scales: Scales, isCovered: float -> bool, model: DepthVelocity, gathers: Grid) =
    /// A patch is this many wavelengths of the image high, so that it holds a few reflections.
    static let patchWavelengths = 4.0

    let z, x, far = gathers.Vertical, gathers.X, scales.Spread

    let under (axis: Axis) =
        match [| 0 .. axis.Count - 1 |] |> Array.filter (fun i -> isCovered axis[i]) with
        | [||] -> [| 0 .. axis.Count - 1 |]
        | inside -> inside

    let patches =
        let wavelength = 0.5 * scales.Wavelength(model.Grid.At(0.5 * (z.First + z.Last), 0.5 * (x.First + x.Last)))
        let height = patchWavelengths * wavelength
        ResidualMoveout.measure job height (max (2.0 * height) (far / 8.0)) model gathers

    let focus = Focus.measure job patches.Z patches.X gathers

    let coherentAbove (thickness: float) =
        under patches.X
        |> Array.map (fun block ->
            let top = Earth.top earth patches.X[block]
            Array.indexed patches.Values[block]
            |> Array.filter (fun (row, patch) ->
                patch.Coherent && patches.Z[row] > top && patches.Z[row] < top + thickness)
            |> Array.map snd)

    /// Energy is judged where rays open to over 30°, and not within a quarter of a spread of where the fold falls off.
    let judged (values: 'T[][]) : 'T[][] =
        let covered = under x |> Array.map (fun column -> x[column])
        let inner (block: int) =
            patches.X[block] > covered[0] + 0.25 * far && patches.X[block] < Array.last covered - 0.25 * far
        [|
            for block in under patches.X |> Array.filter inner do
                let thickness (row: int) = patches.Z[row] - Earth.top earth patches.X[block]
                Array.indexed values[block]
                |> Array.filter (fun (row, _) -> thickness row > 0.0 && thickness row < 0.75 * far)
                |> Array.map snd
        |]

    /// The base of the coherent patches of each block. One with none says nothing, and counts as the bottom.
    let deepest () =
        under patches.X
        |> Array.map (fun block ->
            patches.Values[block]
            |> Array.tryFindIndexBack _.Coherent
            |> Option.fold (fun _ row -> patches.Z[row] + 0.5 * patches.Z.Step) z.Last)

    /// The samples of an axis along the section that are well covered, or all if none is.
    member _.Under(axis: Axis) : int[] = under axis

    /// The variances of depth, at these depths, that come of residual moveout and of reflections that are not explained.
    member _.Variances(depths: Axis) : Grid * Grid =
        Uncertainty.ofPatches patches (Earth.top earth) depths x,
        Uncertainty.ofUnexplained patches.Z patches.X (Focus.shares focus) depths x

    member private _.Bottom: float = z.Last
    member private _.Coherent(isShallow: bool) : Patch[][] = coherentAbove (if isShallow then far else infinity)
    member private _.Focused: Focused[][] = judged focus
    member private _.Shares: float[][] = judged (Focus.shares focus)
    member private _.Deepest: float[] = deepest ()

    /// The evidence of some sections together. Whatever they do not show is left unmeasured.
    static member Evidence(sections: GatherReview list) : Evidence =
        let all (part: GatherReview -> 'T[]) = sections |> List.map part |> Array.concat
        // The model is judged where the offsets measure it best, which is in rock as thick as they are long.
        let coherent =
            match Array.concat (all _.Coherent(true)) with
            | [||] -> Array.concat (all _.Coherent(false))
            | shallow -> shallow
        {
            Evidence.Unmeasured with
                Reflective = all _.Coherent(false) |> Statistics.share (Array.isEmpty >> not)
                Residual = Statistics.median (coherent |> Array.map (fun patch -> abs patch.Error))
                Sharpness = Statistics.median (coherent |> Array.map _.Width)
                Explained = (Focused.Sum(Array.concat (all _.Focused))).Share
                LeastExplained = Focus.least (all _.Shares)
                Reflections = min sections.Head.Bottom (Statistics.quantile 0.75 (all _.Deepest))
                Bottom = sections.Head.Bottom
        }
