namespace Seismic.Core

open System

/// A step of preparation of one's own. `change` gets each gather of a kind, from any thread, and gives new samples for the same
/// times and positions. The report shows a gather before and after it.
[<Sealed>]
type OwnStep(name: string, gathers: GatherKind, isLast: bool, change: Func<Gather, Gather>) =
    do
        ArgumentException.ThrowIfNullOrWhiteSpace name
        ArgumentNullException.ThrowIfNull change
        Require.that (Enum.IsDefined gathers) $"{gathers} is not a kind of gather."

    /// A step on the raw shots.
    new(name: string, change: Func<Gather, Gather>) = OwnStep(name, GatherKind.CommonShot, false, change)

    /// Its name in the progress and the report.
    member _.Name: string = name

    /// The gathers that it changes.
    member _.Gathers: GatherKind = gathers

    /// Whether it follows the built-in steps. If not, it precedes them, and the traces have had only their elevation statics.
    member _.IsLast: bool = isLast

    /// The change.
    member _.Change: Func<Gather, Gather> = change

    member internal _.Apply(gather: Gather) : Gather =
        let changed = change.Invoke gather
        if
            isNull (box changed)
            || changed.Time <> gather.Time
            || Seq.toArray changed.Positions <> Seq.toArray gather.Positions
            || not (Array.forall Single.IsFinite changed.Data)
        then
            Require.fail $"The step \"{name}\" must give finite samples for the times and the positions that it gets."
        changed

/// What a stage of one's own is given.
[<Sealed>]
type StageInput internal (traces: ITraceSource, geometry: Geometry, velocity: DepthVelocity, gathers: Grid) =
    /// The prepared traces.
    member _.Traces: ITraceSource = traces

    /// Their layout.
    member _.Geometry: Geometry = geometry

    /// The model so far, m/s, from the datum down and beyond the ends of the image.
    member _.Velocity: DepthVelocity = velocity

    /// The common-image gathers in that model, on (depth, absolute offset, x).
    member _.Gathers: Grid = gathers

/// A stage of one's own, which changes the main job's model after its tomography and waveform inversion. The new model is always
/// kept: it is tied to any wells, migrated and judged.
[<Sealed>]
type OwnStage(name: string, change: Func<StageInput, DepthVelocity>) =
    do
        ArgumentException.ThrowIfNullOrWhiteSpace name
        ArgumentNullException.ThrowIfNull change

    /// Its name in the progress and the report.
    member _.Name: string = name

    /// The change. Beyond its grid, the edges of the model that it gives continue.
    member _.Change: Func<StageInput, DepthVelocity> = change
