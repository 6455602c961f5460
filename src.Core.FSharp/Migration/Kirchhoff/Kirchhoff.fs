namespace Seismic.Core.Migration

open System
open System.Collections.Immutable
open Seismic.Core
open Seismic.Core.Signal
open Seismic.Core.Wavefronts

/// Settings of Kirchhoff migration and modelling.
type KirchhoffSettings = {
    /// The image's time or depth axis.
    Vertical: Axis
    /// The image's x axis.
    X: Axis
    /// The largest distance between a trace's midpoint and an image column. Its last fifth is tapered.
    Aperture: float<m>
    /// The largest angle of either ray from the vertical at the image point. Its last quarter is tapered.
    MaxAngle: float<deg>
    /// A band-pass applied on the way.
    Band: Band option
    /// The highest frequency that matters. Traces are resampled if it passes half of their Nyquist frequency.
    TopFrequency: float<Hz>
}

/// Kirchhoff migration in time and in depth, of prestack and of stacked data. A plane reflector is imaged with the
/// wavelet and the amplitude that it has in the data, averaged over offset.
[<RequireQualifiedAccess>]
module Kirchhoff =
    /// Makes up for the traces that the stretch mute removes at shallow depths, by a factor of at most 4.
    let internal foldGain (positions: ImmutableArray<TracePosition>) : float -> float =
        let sorted = Array.init positions.Length (fun i -> abs (float positions[i].Offset)) |> Array.sort
        let offsets = Array.init 256 (fun k -> sorted[int ((float k + 0.5) / 256.0 * float sorted.Length)])
        let depths = Axis(Quantity.Depth, 0.0, max (Array.last sorted) 1.0 / 128.0, 129)
        let share (depth: float) =
            offsets
            |> Array.averageBy (fun offset ->
                Math.Clamp(float KirchhoffSum.MuteRatio - offset / max depth 1e-6, 0.0, 1.0))
        let gains = Array.init depths.Count (fun k -> 1.0 / max (share depths[k]) 0.25)
        fun depth ->
            let struct (above, below, fraction) = depths.Bracket depth
            Double.Lerp(gains[above], gains[below], fraction)

    /// Enough copies for the steepest operator, given the time that the slowest wave takes to cross a bin.
    let internal bankLayout
        (settings: KirchhoffSettings)
        (time: Axis)
        (crossing: float)
        (dimensions: int)
        : BankLayout =
        let ratio = if float settings.TopFrequency * time.Step > 0.25 then 2 else 1
        let fine = Axis(Quantity.Time, time.First, time.Step / float ratio, (time.Count - 1) * ratio + 1)
        let levels = Math.Clamp(int (ceil (Math.Log2(2.0 * crossing / fine.Step))) + 1, 2, 9)
        {
            Input = time
            Fine = fine
            Levels = levels
            Band = settings.Band
            Dimensions = dimensions
        }

    let private plan
        (settings: KirchhoffSettings)
        (model: Grid)
        (time: Axis)
        (geometry: Geometry)
        (positions: ImmutableArray<TracePosition>)
        (makeLegs: ColumnLayout -> ILegMaker)
        =
        KirchhoffOperator {
            Positions = positions
            Geometry = geometry
            Layout = bankLayout settings time (geometry.Bins.Step / float (Array.min model.Data)) 2
            Vertical = settings.Vertical
            X = settings.X
            Aperture = float settings.Aperture
            MaxAngle = Units.radians settings.MaxAngle
            FoldGain = foldGain positions
            MakeLegs = makeLegs
        }

    let internal validate (vertical: Quantity) (settings: KirchhoffSettings) (time: Axis) (bins: Axis) : unit =
        settings.Vertical.Expect(vertical, "vertical axis of the image")
        settings.X.Expect(Quantity.Distance, "horizontal axis of the image")
        Grid.SizeOf [ settings.Vertical; settings.X ] |> ignore<int>
        Require.positive "aperture" settings.Aperture
        Require.within "largest angle, in degrees," 1.0 90.0 settings.MaxAngle
        Require.that (settings.Vertical.Last > 0.0) $"The image ({settings.Vertical}) lies wholly above the surface."
        settings.Band |> Option.iter (fun band -> band.RequireBelowNyquist time)
        let reach = float settings.Aperture
        Require.that
            (settings.X.First < bins.Last + reach && settings.X.Last > bins.First - reach)
            $"The image's x range ({settings.X}) lies beyond the aperture of the survey, whose midpoints cover {bins}."

    /// As `time`, in a medium that may be anisotropic, of which `velocity` is the NMO velocity.
    let timeIn
        (anisotropy: Anisotropy option)
        (settings: KirchhoffSettings)
        (velocity: RmsVelocity)
        (time: Axis)
        (geometry: Geometry)
        (positions: ImmutableArray<TracePosition>)
        : KirchhoffOperator =
        validate Quantity.Time settings time geometry.Bins
        anisotropy |> Option.iter (fun medium -> medium.Expect Quantity.Time)
        plan settings velocity.Grid time geometry positions (fun column -> TimeLegs(velocity, anisotropy, column))

    /// The time-migration operator for traces with this time axis and these positions.
    let time
        (settings: KirchhoffSettings)
        (velocity: RmsVelocity)
        (time: Axis)
        (geometry: Geometry)
        (positions: ImmutableArray<TracePosition>)
        : KirchhoffOperator =
        timeIn None settings velocity time geometry positions

    /// As `depth`, in a medium that may be anisotropic, of which `velocity` is the vertical one.
    let depthIn
        (job: Job)
        (anisotropy: Anisotropy option)
        (settings: KirchhoffSettings)
        (velocity: DepthVelocity)
        (time: Axis)
        (geometry: Geometry)
        (positions: ImmutableArray<TracePosition>)
        : KirchhoffOperator =
        validate Quantity.Depth settings time geometry.Bins
        // Longer offsets than these are muted at every depth of the image, and need no tables.
        let x, half =
            settings.X, 0.5 * min (float geometry.FarOffset) (float KirchhoffSum.MuteRatio * settings.Vertical.Last)
        let first, last =
            geometry.Bins.First - geometry.Bins.Step - half, geometry.Bins.Last + geometry.Bins.Step + half
        let reach = min (float settings.Aperture + half) (max (x.Last - first) (last - x.First))
        let tables =
            TraveltimeTables.ComputeIn(
                job,
                velocity,
                anisotropy,
                (max first (x.First - reach) * 1.0<m>, min last (x.Last + reach) * 1.0<m>),
                reach * 1.0<m>,
                settings.Vertical.Last * 1.0<m>
            )
        plan settings velocity.Grid time geometry positions (fun column -> DepthLegs(tables, column))

    /// The depth-migration operator for traces with this time axis and these positions. Computes its tables.
    let depth
        (job: Job)
        (settings: KirchhoffSettings)
        (velocity: DepthVelocity)
        (time: Axis)
        (geometry: Geometry)
        (positions: ImmutableArray<TracePosition>)
        : KirchhoffOperator =
        depthIn job None settings velocity time geometry positions

    let internal usual (vertical: Axis) (depth: float) (bins: Axis) (source: ITraceSource) : KirchhoffSettings = {
        Vertical = vertical
        X = bins
        Aperture = max depth bins.Step * 1.0<m>
        MaxAngle = 70.0<deg>
        Band = None
        TopFrequency = Spectrum.top (Spectrum.ofSurvey source) * 1.0<Hz>
    }

    /// The usual settings for an image at these times: the CMP bins, and an aperture equal to the greatest depth.
    let timeSettings
        (times: Axis)
        (velocity: RmsVelocity)
        (geometry: Geometry)
        (source: ITraceSource)
        : KirchhoffSettings =
        let x = velocity.Grid.X
        let bottom = Array.init x.Count (fun i -> velocity.Grid.At(times.Last, x[i])) |> Array.average
        usual times (0.5 * bottom * times.Last) geometry.Bins source

    /// The usual settings for an image at these depths: the CMP bins, and an aperture equal to the greatest depth.
    let depthSettings (depths: Axis) (geometry: Geometry) (source: ITraceSource) : KirchhoffSettings =
        usual depths depths.Last geometry.Bins source

    /// Offset classes for gathers. Each is wide enough to hold a trace of every CMP, and there are at most 32.
    let gatherOffsets (geometry: Geometry) : Axis =
        let span = float (geometry.FarOffset - geometry.NearOffset)
        let width = [ 2.0 * float geometry.ShotSpacing; float geometry.ReceiverSpacing; span / 32.0; 0.01 ] |> List.max
        let count = max 1 (int (ceil (span / width - 1e-6)))
        // The shift keeps offsets that are multiples of the receiver spacing off the boundaries between classes.
        let first = float geometry.NearOffset + 0.5 * (width - min width (float geometry.ReceiverSpacing))
        Axis(Quantity.Offset, first, width, count)
