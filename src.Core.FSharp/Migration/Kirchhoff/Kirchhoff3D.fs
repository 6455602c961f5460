namespace Seismic.Core.Migration

open System
open System.Collections.Immutable
open Seismic.Core

/// Kirchhoff time migration of 3-D surveys, prestack or stacked: the sum of 2-D migration, over the area of the
/// midpoints and with the Green's functions of `RmsGreen`. Each trace u adds
///
///     Δx Δy/N · τ √det W (1/Tₛ² + 1/Tᵣ²) / 2π · (−iω) u(Tₛ + Tᵣ)
///
/// where N is its bin's fold. So a plane reflector is imaged with the wavelet and the amplitude that it has in the
/// data, averaged over offset.
[<RequireQualifiedAccess>]
module internal Kirchhoff3D =
    /// The usual settings for an image at these times: an aperture equal to the greatest depth.
    let settings (times: Axis) (velocity: RmsVelocity3D) (x: Axis) (source: ITraceSource) : KirchhoffSettings =
        let xx, yy = velocity.Parts[0], Array.last velocity.Parts
        let bottom = xx.Vertical.Nearest times.Last
        // Over all azimuths, the mean of 1/v² is half the trace of W.
        let velocityAt (column: int) = sqrt (2.0 / float (xx[bottom, column] + yy[bottom, column]))
        let mean = Seq.init xx.ColumnCount velocityAt |> Seq.average
        Kirchhoff.usual times (0.5 * mean * times.Last) x source

    /// Raises unless an image in time or in depth can be made of traces in these bins.
    let validate
        (vertical: Quantity)
        (settings: KirchhoffSettings)
        (y: Axis)
        (binsY: Axis)
        (binsX: Axis)
        (time: Axis)
        : unit =
        Kirchhoff.validate vertical settings time binsX
        y.Expect(Quantity.Distance, "y axis of the image")
        let reach = float settings.Aperture
        Require.that
            (y.First < binsY.Last + reach && y.Last > binsY.First - reach)
            $"The image's y range ({y}) lies beyond the aperture of the survey, whose bins cover {binsY}."

    /// The operator onto (time, y, x), for traces at these positions in these bins. `settings` holds the times and x.
    let time
        (settings: KirchhoffSettings)
        (y: Axis)
        (velocity: RmsVelocity3D)
        (binsY: Axis)
        (binsX: Axis)
        (positions: ImmutableArray<TracePosition3D>)
        (source: ITraceSource)
        : KirchhoffOperator =
        validate Quantity.Time settings y binsY binsX source.Time
        let squaredSlowness = velocity.Parts |> Seq.map (fun part -> Linq.Enumerable.Max part.Data) |> Seq.max
        let slowest = 1.0 / sqrt (float squaredSlowness)
        let survey = TiledSurvey.ofArea (Area(Seq.toArray positions, binsY, binsX))
        let medium = RmsMedium.ofVolume velocity settings.Vertical
        let green (column: ColumnLayout) : GreenFunctions = RmsGreen(medium, column)
        Kirchhoff.operator settings (Some y) source.Time source.Positions survey slowest green
