namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Tomography

/// What the main job's tomography assumes of a line, besides its picks.
[<RequireQualifiedAccess>]
module internal Priors =
    /// So firm that only many picks can overcome it.
    let private firm = 40.0

    let private alongLayers: IRegulariser list = [
        Regularisers.CurvatureX 3.0
        Regularisers.GradientX 6.0
        StructureSmoothing.along 150.0
    ]

    /// The smoothing of stereotomography with picks from shots. It is lighter in depth than the inversion's own, since a line's
    /// picks resolve the layers wherever its reflectors are close, and firmer along the layers, which holds their noise. As
    /// a prior it needs no change for a line with few picks: there it simply counts for more.
    let ofSlopes: IRegulariser list = [
        yield! alongLayers
        Regularisers.CurvatureZ 0.3
        Regularisers.StraightBetweenPicks 0.25
        Regularisers.GradientZ 0.4
    ]

    /// That of picks from migrated gathers, which lie along a few strong reflectors. Below the reach of the offsets, multiples
    /// focus about as well as reflections, and would draw the velocity down.
    let ofGathers (state: Modelled) : IRegulariser list = [
        yield! alongLayers
        Regularisers.CurvatureZ 0.02
        Layering.betweenReflectors 15.0
        StackingPicks.penalty state.Analysis.Picks
        CompactionTrend.below state.Earth state.Line.Geometry.FarOffset (0.5 * firm)
    ]

    /// That of the second tomography, which is far lighter along the line. Picks that scatter so widely say little of the deep rock, so its trend is held
    /// firmly; with sharper ones, that would hide a true fall of velocity.
    let ofRoughRock (state: Modelled) : IRegulariser list = [
        Regularisers.CurvatureX 0.5
        Regularisers.CurvatureZ 0.05
        Regularisers.StraightBetweenPicks 0.25
        Regularisers.GradientX 3.0
        Regularisers.GradientZ 0.1
        StructureSmoothing.along 50.0
        CompactionTrend.below state.Earth state.Line.Geometry.FarOffset firm
    ]

    /// What each region of the earth holds. The rays of stereotomography cross the sea themselves, but NIP waves take it for
    /// part of the smooth model.
    let private ofRegion (method: ModelMethod) (region: Region) : IRegulariser list =
        match region.Content, region.Base with
        | Content.Uniform velocity, Boundary.Ground depth -> [
            Regularisers.Above(Earth.onLine >> depth >> float, velocity)
          ]
        | Content.Uniform velocity, Boundary.SeaFloor _ when method = ModelMethod.Nip -> [
            Regularisers.SurfaceVelocity velocity
          ]
        | _ -> []

    /// The settings of an inversion from a start, with this smoothing and all that is known of the line.
    let settings
        (job: Job)
        (state: Modelled)
        (method: ModelMethod)
        (smoothing: IRegulariser list)
        (start: DepthVelocity)
        =
        let surface = state.Wishes.SurfaceVelocity |> Option.filter (fun _ -> (Earth.sea state.Earth).IsNone)
        {
            Inversion.defaults with
                Start = StartingModel.Given start
                Regularisers = [
                    yield! smoothing
                    Regularisers.NoFallBelowPicks firm
                    yield! List.collect (ofRegion method) state.Earth.Regions
                    for arrivals in state.Preparation.Land |> Option.bind _.Arrivals |> Option.toList do
                        arrivals.Penalty job
                    for velocity in Option.toList surface do
                        Regularisers.SurfaceVelocity velocity
                ]
        }

    /// How the rays of stereotomography travel: through the sea if there is one, and with this η or one that is sought.
    let rays (earth: Earth) (eta: float option) : TomographyDetails =
        let plain = Earth.sea earth |> Option.fold (fun (dry: Propagation) sea -> dry.Under sea) Propagation.Isotropic
        {
            Inversion.plain with
                Propagation = eta |> Option.fold (fun _ known -> plain.WithEta known) (plain.SeekingEta())
        }
