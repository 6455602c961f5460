namespace Seismic.Core.Migration

open Seismic.Core
open Seismic.Core.Signal

/// The tau-p transform of shots, and migration and redatuming in that domain (Cunha et al., 2003), with the band and
/// the slownesses chosen from the data. Layers go from the top down, and each one's RMS velocity counts time from its
/// own top.
[<RequireQualifiedAccess>]
module TauPImaging =
    let internal usualAngle: float<deg> = 70.0<deg>

    /// The slownesses that the receivers do not alias, unless others are given.
    let internal layout
        (band: Band option)
        (slownesses: Axis option)
        (geometry: Geometry)
        (source: ITraceSource)
        : TauPLayout =
        band |> Option.iter (fun given -> given.RequireBelowNyquist source.Time)
        // The frequencies only decide the slownesses.
        let frequencies =
            if slownesses.IsSome then
                1.0<Hz>, 1.0<Hz>
            else
                let chosen, dominant = SurveyBand.choose source band
                dominant, 1.4 * chosen.High
        TauPLayout.create source.Time geometry source.Positions frequencies infinity slownesses

    let internal plan
        (band: Band option, slownesses: Axis option, aperture: float<m> option, angle: float<deg>)
        (velocities: RmsVelocity[])
        (datums: Datum[])
        (geometry: Geometry)
        (source: ITraceSource)
        : TauPPlan =
        let chosen, dominant = SurveyBand.choose source band
        let steepest = sin (Units.radians angle) / float (Array.min velocities[0].Grid.Data)
        // Each p gives a whole image, so one layer needs few. A fast layer under a datum admits only a narrow range of
        // them.
        let top = if datums.Length > 0 then chosen.High else dominant
        let panels = TauPLayout.create source.Time geometry source.Positions (dominant, top) steepest slownesses
        LayerDescent.plan
            panels
            chosen
            dominant
            (defaultArg aperture 1e9<m>)
            angle
            (Overburden(velocities, datums, panels.Tau))

    /// The trial velocities of an analysis under panels, unless others are given: from water to the fastest rocks.
    let internal usualTrials: Axis = Axis(Quantity.Velocity, 1350.0, 150.0, 42)

    /// Where panels are analysed, unless other x are given: at every twentieth.
    let internal usualPoints (panels: Grid) : Axis =
        Axis.Range(Quantity.Distance, panels.X.First, panels.X.Last, 20.0 * panels.X.Step)

    /// The band and the dominant frequency of stored panels.
    let internal bandOf (band: Band option) (panels: Grid) : Band * float<Hz> =
        Require.that
            (panels.Axes.Length = 3
             && panels.Axes[1].Quantity = Quantity.Slowness
             && panels.X.Quantity = Quantity.Distance
             && panels.X.Count > 1)
            "Several tau-p panels at evenly spaced x are needed, on (time, p, x)."
        let positions = Seq.init panels.ColumnCount (fun k -> TracePosition.Between(float k * 1.0<m>, float k * 1.0<m>))
        SurveyBand.choose (Gather.Own(panels.Vertical, positions, panels.Data)) band

    /// The panels of every shot, on (τ, p, x).
    let transform (job: Job) (slownesses: Axis option) (geometry: Geometry) (source: ITraceSource) : Grid =
        TauPPanels.forward job (layout None slownesses geometry source) source

    /// The panels as if recorded on the last datum. Each layer is its velocity and the datum at its base.
    let redatum (job: Job) (layers: (RmsVelocity * Datum) list) (geometry: Geometry) (source: ITraceSource) : Grid =
        Require.that (not layers.IsEmpty) "Redatuming needs a datum."
        let velocities, datums = Array.unzip (Array.ofList layers)
        LayerDescent.redatum job (plan (None, None, None, usualAngle) velocities datums geometry source) source

    /// The image, in time or in depth, through these layers and the velocity below the last.
    let migrate
        (job: Job)
        (vertical: Axis)
        (x: Axis)
        (layers: (RmsVelocity * Datum) list)
        (below: RmsVelocity)
        (geometry: Geometry)
        (source: ITraceSource)
        : Grid =
        let velocities, datums = Array.unzip (Array.ofList layers)
        let chosen = plan (None, None, None, usualAngle) (Array.append velocities [| below |]) datums geometry source
        (LayerDescent.migrate job chosen source [| 0 .. chosen.Layout.Shots.Length - 1 |] vertical x false).Image

    /// The RMS velocity on (time below the last datum, x), under panels that `redatum` took through these layers. With
    /// no layers, the panels are those of `transform`.
    let pickVelocity (job: Job) (layers: (RmsVelocity * Datum) list) (panels: Grid) : RmsVelocity =
        let velocities, datums = Array.unzip (Array.ofList layers)
        let band, dominant = bandOf None panels
        let above = Overburden(velocities, datums, panels.Vertical)
        LayerDescent.scan job above band dominant usualAngle panels usualTrials (usualPoints panels)
        |> PanelPicking.pick job.Silent dominant

    /// The image, in time or in depth, of the layer under such panels.
    let migratePanels
        (job: Job)
        (vertical: Axis)
        (x: Axis)
        (layers: (RmsVelocity * Datum) list)
        (below: RmsVelocity)
        (panels: Grid)
        : Grid =
        let velocities, datums = Array.unzip (Array.ofList layers)
        let band, dominant = bandOf None panels
        let all = Overburden(Array.append velocities [| below |], datums, panels.Vertical)
        (LayerDescent.migratePanels job all (band, dominant, usualAngle, None) panels (vertical, x, false)).Image
