namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Tomography

/// What the main job's tomography assumes of a line, besides its picks.
[<RequireQualifiedAccess>]
module internal Priors =
    /// The ways in which rock can be smooth. The weights given here only start the learning, on the coarsest grid. That in depth is
    /// not local, or the picks of one multiple would earn themselves a slow layer; it follows the density of the picks instead.
    let smoothing (factor: float) : IRegulariser =
        LearntSmoothing(
            [
                SmoothingTerm.Local(Regularisers.CurvatureX 1.0, 1.0)
                SmoothingTerm.Local(Regularisers.GradientX 1.0, 2.0)
                SmoothingTerm.Local(StructureSmoothing.along 1.0, 50.0)
                SmoothingTerm.Uniform(Layering.betweenReflectors 1.0, 5.0)
            ],
            factor
        )

    /// Rock below the reach of the offsets is expected to keep to the trend above within this share. That cannot be learnt, since it
    /// is there to outweigh picks: at those depths multiples fit as well as primaries.
    let offTrend = 0.1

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

    /// `settings`, with other first arrivals than the line's.
    let settingsWith
        (arrivals: NearSurface.RockArrivals option)
        (job: Job)
        (state: Modelled)
        (method: ModelMethod)
        (data: IRegulariser list)
        (start: DepthVelocity)
        : TomographySettings =
        let surface = state.Wishes.SurfaceVelocity |> Option.filter (fun _ -> (Earth.sea state.Earth).IsNone)
        {
            Inversion.defaults with
                Start = StartingModel.Given start
                Regularisers = [
                    smoothing (defaultArg state.Wishes.Smoothing 1.0)
                    yield! data
                    CompactionTrend.below state.Earth state.Line.Geometry.FarOffset (1.0 / offTrend)
                    yield! List.collect (ofRegion method) state.Earth.Regions
                    // The model of NIP waves runs through the floor, along which those of a sea travel.
                    if method <> ModelMethod.Nip || state.FloorArrivals.IsNone then
                        for own in Option.toList arrivals do
                            own.Penalty job
                    for velocity in Option.toList surface do
                        Regularisers.SurfaceVelocity velocity
                ]
        }

    /// The settings of an inversion from a start, with all that is known of the line and some further data.
    let settings
        (job: Job)
        (state: Modelled)
        : ModelMethod -> IRegulariser list -> DepthVelocity -> TomographySettings =
        settingsWith state.Arrivals job state

    /// How the rays of stereotomography travel: through the sea if there is one, and with this η or one that is sought.
    let rays (earth: Earth) (eta: float option) : TomographyDetails =
        let plain = Earth.sea earth |> Option.fold (fun (dry: Propagation) sea -> dry.Under sea) Propagation.Isotropic
        {
            Inversion.plain with
                Propagation = eta |> Option.fold (fun _ known -> plain.WithEta known) (plain.SeekingEta())
        }

    /// A wavelet's time is known to this share of its period if a step has timed it, and to the second if none has.
    let private timed, private untimed = 0.1, 0.25

    /// Refraction statics rest on a velocity of the weathering that is known to about this share.
    let private weathering = 0.15

    /// The errors of time zero and of the statics. At sea, two witnesses of time zero show their error by their difference.
    let timing (prepared: Prepared) : Timing =
        let period = prepared.Current.Scales.Period
        let ofStep (step: Outcome) =
            match step with
            | Outcome.SeaWavelet { OfMultiples = Some one; OfDirectWave = Some other } ->
                Some(System.Double.Hypot(timed * period, 0.5 * float (one - other)))
            | Outcome.SeaWavelet _
            | Outcome.Pulse _ -> Some(timed * period)
            | _ -> None
        // Records without first arrivals have been processed, and are taken at their word.
        let otherwise = if prepared.Filters.Mute.IsSome then untimed else timed
        {
            Zero = prepared.Steps |> List.tryPick ofStep |> Option.defaultValue (otherwise * period)
            Statics =
                prepared.Land |> Option.bind _.Refraction |> Option.fold (fun _ own -> weathering * float own.Rms) 0.0
        }
