namespace Seismic.Core.Workflow

open Seismic.Core
open Seismic.Core.Conversion

/// A Dix velocity in depth, on a section or a volume.
[<NoEquality; NoComparison>]
type internal InDepth = {
    Velocity: Grid
    /// False if the image rays were not stable, so that it was stretched vertically.
    AlongRays: bool
    Maps: Lazy<DepthMaps>
}

/// The first model of a line: RMS velocities are picked, inverted by Dix's formula, and taken to depth.
[<RequireQualifiedAccess>]
module internal Starting =
    /// The default image ends at this many usable depths of rock. A deeper one would be mostly a guess.
    let deepest = 1.5

    /// Statics have put rock of the replacement velocity between the datum and the ground. That holds for the model only
    /// once the weathering has been replaced too, or found to be slight.
    let private earthOf (prepared: Prepared) : Earth =
        let line = prepared.Current
        match line.Earth, line.Recording.Statics, prepared.Land |> Option.bind _.Arrivals with
        | _ when prepared.Sea.IsSome -> Earth.underSea prepared.Sea Earth.smooth
        | { Regions = fill :: rock }, Some statics, Some _ when
            not rock.IsEmpty && prepared.Wishes.SurfaceVelocity.IsNone
              ->
              { Regions = { fill with Content = Content.Uniform statics.Velocity } :: rock }
        | bare, _, _ -> bare

    /// An interval velocity in time at some depths: along image rays if they are stable, and otherwise vertically.
    let onto (job: Job) (z: Axis) (dix: Grid) : InDepth =
        let convert (settings: DepthSettings) =
            if dix.Axes.Length = 3 then
                let found = TimeToDepth.volume job settings z [] [ dix ]
                found.Velocity, found.Maps, found.Stable
            else
                let found = TimeToDepth.section job settings z (DixVelocity dix)
                found.Velocity.Grid, found.Maps, found.Stable
        match convert TimeToDepth.defaults with
        | velocity, maps, true -> { Velocity = velocity; AlongRays = true; Maps = lazy maps }
        | _ -> {
            Velocity = VerticalStretch.ofGrid z dix
            AlongRays = false
            Maps =
                lazy
                    (let _, maps, _ = convert { TimeToDepth.defaults with Method = DepthMethod.Vertical }
                     maps)
          }

    /// The same over the whole record, at as many depths as times.
    let inDepth (job: Job) (dix: Grid) : InDepth =
        let count = dix.Vertical.Count
        onto job (Axis(Quantity.Depth, 0.0, VerticalStretch.lastDepth dix / float count, count + 1)) dix

    let private toDepth (host: IHost) (dix: DixVelocity) : Converted =
        let found = inDepth (host.Begin "Converting to depth") dix.Grid
        { Velocity = DepthVelocity found.Velocity; AlongRays = found.AlongRays }

    /// Breaks can be timed only in traces that open with first arrivals, and whose time zero is known.
    let private floorArrivals (host: IHost) (prepared: Prepared) : NearSurface.FloorArrivals option =
        match prepared.Sea, prepared.SeaTiming with
        | Some sea, Some timing when prepared.OpensWithArrivals ->
            let raw = prepared.Raw
            NearSurface.FloorArrivals.find (host.Begin "Picking first breaks") sea timing.Delay raw.Geometry raw.Traces
        | _ -> None

    let private modelled (host: IHost) (prepared: Prepared) (analysed: Analysed) : Modelled =
        let line, wishes, earth = prepared.Current, prepared.Wishes, earthOf prepared
        let dix = analysed.Picked.Interval.Velocity
        let x = defaultArg wishes.X prepared.Raw.Geometry.Bins
        let recorded = float (VerticalStretch.bottom dix)
        let limit = Earth.usualTop earth dix.Grid.X + deepest * line.Scales.UsableDepth
        let own = DepthRange.forImage (min recorded limit) dix.Grid line.Scales.TopFrequency
        let z = defaultArg wishes.Z own
        host.Admit(z, x)
        let converted: Converted =
            match wishes.StartModel with
            | Some given -> { Velocity = given; AlongRays = true }
            | None -> host.Keep("conversion", [| dix.Grid |], fun () -> toDepth host dix)
        // Rays cross the ground above and beside the image too, so migration gets the model from the surface down.
        let depths = Axis.Covering(Quantity.Depth, 0.0, z.Last, z.Step)
        let smooth = DepthVelocity(converted.Velocity.Grid.Resample(depths, dix.Grid.X))
        let start = if wishes.StartModel.IsSome then smooth else Earth.over earth smooth
        let initial = Candidate.migrate host "first migration" line earth (z, x) (start, None)
        let atFloor = floorArrivals host prepared
        {
            Preparation = prepared
            Earth = earth
            FloorArrivals = atFloor
            Arrivals = prepared.Land |> Option.bind _.Arrivals |> Option.orElse (atFloor |> Option.map _.Rock)
            BodyTrials = []
            Analysed = analysed
            Z = z
            OwnZ = own
            X = x
            Uncut = if wishes.Z.IsNone && recorded > limit then Some(recorded * 1.0<m>) else None
            Converted = converted
            Initial = initial
            Refined = None
            Choice = (if wishes.Model = Some ModelMethod.Dix then Decision.given else Decision.only) ModelMethod.Dix
            Finer = None
            Waveform = None
            WaveformKept = None
            Staged = []
            Tie = None
            Kept = initial
        }

    /// Nothing if no reflections line up, and no velocity is given.
    let run (host: IHost) (prepared: Prepared) : Modelled option =
        Analysing.run host prepared |> Option.map (modelled host prepared)
