namespace Seismic.Core.Migration

open System.Collections.Immutable
open Seismic.Core

/// Kirchhoff migration of a 3-D survey, in time (Valente, 2013, eqs. 2.4, 2.5 and 2.11) or in depth.
[<RequireQualifiedAccess>]
module KirchhoffVolume =
    /// The image on (time, y, x), at these times and on the bins of the midpoints, with the usual aperture.
    let time
        (job: Job)
        (times: Axis)
        (binsY: Axis, binsX: Axis)
        (velocity: RmsVelocity3D)
        (positions: ImmutableArray<TracePosition3D>)
        (source: ITraceSource)
        : Grid =
        let settings = Kirchhoff3D.settings times velocity binsX source
        (Kirchhoff3D.time settings binsY velocity binsY binsX positions source).Migrate(job, source, None).Image

    /// The image on (depth, `y`, x) in a velocity on (depth, y, x), with first-arrival times. `settings` holds the depths and x, and
    /// the bins give each trace its weight.
    let depth
        (job: Job)
        (settings: KirchhoffSettings, y: Axis)
        (binsY: Axis, binsX: Axis)
        (velocity: Grid)
        (positions: ImmutableArray<TracePosition3D>)
        (source: ITraceSource)
        : Grid =
        Require.that (positions.Length = source.Positions.Length) "Every trace needs one position."
        VolumeMigration(settings, y, velocity, Area(Seq.toArray positions, binsY, binsX), source)
            .Migrate(job, None)
            .Image
