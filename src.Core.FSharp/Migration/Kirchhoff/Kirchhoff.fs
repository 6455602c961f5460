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
    /// Making up for the stretch mute raises the noise too, so it stops where this share of the traces is left.
    let private leastShare = 0.25

    /// Makes up for the traces that the stretch mute removes at shallow depths. It takes none below the far offset.
    let private foldGain (positions: ImmutableArray<TracePosition>) : float -> float =
        let sorted = Array.init positions.Length (fun i -> abs (float positions[i].Offset)) |> Array.sort
        let far, quantiles, steps = Array.last sorted, 256, 128
        if far = 0.0 then
            fun _ -> 1.0
        else
            let offsets =
                Array.init quantiles (fun k -> sorted[int ((float k + 0.5) / float quantiles * float sorted.Length)])
            let depths = Axis(Quantity.Depth, 0.0, far / float steps, steps + 1)
            let share (depth: float) =
                let left (offset: float) = float KirchhoffSum.MuteRatio - offset / max depth (Rounding.slack * far)
                offsets |> Array.averageBy (fun offset -> Math.Clamp(left offset, 0.0, 1.0))
            let gains = Array.init depths.Count (fun k -> 1.0 / max (share depths[k]) leastShare)
            fun depth ->
                let struct (above, below, fraction) = depths.Bracket depth
                Double.Lerp(gains[above], gains[below], fraction)

    /// Linear interpolation needs this many samples in the shortest period.
    let private samplesPerPeriod = 4.0

    /// The last of so many copies keeps 1/256 of the band, in which no wavelet has anything.
    let private mostCopies = 9

    /// Enough copies for the steepest operator, given the time that the slowest wave takes to cross a bin.
    let private bankLayout (settings: KirchhoffSettings) (time: Axis) (crossing: float) (dimensions: int) : BankLayout =
        let ratio =
            if samplesPerPeriod * float settings.TopFrequency * time.Step > 1.0 + Rounding.slack then
                2
            else
                1
        let fine = Axis(Quantity.Time, time.First, time.Step / float ratio, (time.Count - 1) * ratio + 1)
        let halvings = ceil (Math.Log2(2.0 * crossing / fine.Step) - Rounding.slack)
        {
            Input = time
            Fine = fine
            Levels = Math.Clamp(int halvings + 1, 2, mostCopies)
            Band = settings.Band
            Dimensions = dimensions
        }

    let private offsetClasses (mostClasses: float) (geometry: Geometry) : Axis =
        let shots, receivers, bin = float geometry.ShotSpacing, float geometry.ReceiverSpacing, geometry.Bins.Step
        let span = float (geometry.FarOffset - geometry.NearOffset)
        // A trace has shots × receivers of the plane of midpoint and offset to itself. So a CMP's offsets are that over
        // the bin apart, which is twice the shot spacing unless the receivers are the sparser.
        let inCmp = max (2.0 * shots) (Math.Clamp(shots * receivers / bin, receivers, 2.0 * receivers))
        let width = List.max [ inCmp; span / mostClasses; TiledSurvey.resolution * bin ]
        let count = max 1 (int (ceil (span / width - Rounding.slack)))
        // The shift keeps the line's offsets, which are this far apart, off the boundaries between classes.
        let step = min receivers (2.0 * bin)
        Axis(Quantity.Offset, float geometry.NearOffset + 0.5 * (width - step), width, count)

    /// Offset classes for gathers. Each is wide enough to hold a trace of every CMP, and there are at most 32.
    let gatherOffsets (geometry: Geometry) : Axis = offsetClasses 32.0 geometry

    /// The operator of a line, or of a volume if the image has a `y`. `slowest` is the medium's least velocity.
    let internal operator
        (settings: KirchhoffSettings)
        (y: Axis option)
        (time: Axis)
        (positions: ImmutableArray<TracePosition>)
        (survey: TiledSurvey)
        (slowest: float)
        (green: ColumnLayout -> GreenFunctions)
        : KirchhoffOperator =
        KirchhoffOperator {
            Positions = positions
            Survey = survey
            Layout = bankLayout settings time (max survey.BinX survey.BinY / slowest) (if y.IsSome then 3 else 2)
            Vertical = settings.Vertical
            X = settings.X
            Y = y
            Aperture = float settings.Aperture
            MaxAngle = Units.radians settings.MaxAngle
            FoldGain = foldGain positions
            Green = green
            Offsets = None
            ByAngle = false
        }

    let private onLine
        (settings: KirchhoffSettings)
        (model: Grid)
        (time: Axis)
        (geometry: Geometry)
        (positions: ImmutableArray<TracePosition>)
        : (ColumnLayout -> GreenFunctions) -> KirchhoffOperator =
        operator settings None time positions (TiledSurvey.ofLine geometry positions) (float (Array.min model.Data))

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
        let medium = RmsMedium.ofLine velocity anisotropy settings.Vertical
        onLine settings velocity.Grid time geometry positions (fun column -> RmsGreen(medium, column))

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
        let x, depth = settings.X, settings.Vertical.Last
        let midpoints = positions |> Seq.map (fun position -> float position.Midpoint)
        let left, right = Seq.min midpoints, Seq.max midpoints
        // Longer offsets than these are muted at every depth of the image, and need no tables.
        let half = 0.5 * min (float geometry.FarOffset) (float KirchhoffSum.MuteRatio * depth)
        let first, last = left - geometry.Bins.Step - half, right + geometry.Bins.Step + half
        let reach = min (float settings.Aperture + half) (max (x.Last - first) (last - x.First))
        let extent = {
            Anchor = 0.5 * (left + right)
            FirstSource = max first (x.First - reach)
            LastSource = min last (x.Last + reach)
            Reach = reach
            Bottom = depth
        }
        let cell = TableCell.choose velocity.Grid (float settings.TopFrequency) (right - left) extent
        let tables = TraveltimeTables.ComputeIn(job, velocity, anisotropy, extent, cell)
        let plain = onLine settings velocity.Grid time geometry positions (fun column -> LineGreen(tables, column))
        KirchhoffOperator { plain.Plan with Offsets = Some(offsetClasses infinity geometry) }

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
