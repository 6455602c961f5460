namespace Seismic.Core.Migration

open Seismic.Core
open Seismic.Core.Signal

/// Depth migration of shots or of a stack by the one-way wave equation (Melo, 2009, section 3.3).
[<RequireQualifiedAccess>]
module OneWay =
    /// The usual settings for an image at these depths: the CMP bins, padding of half the greatest depth, and unless a
    /// band is given, the frequencies that hold the data's power.
    let settings
        (method: WaveMethod)
        (band: Band option)
        (z: Axis)
        (geometry: Geometry)
        (source: ITraceSource)
        : WaveSettings =
        let chosen, dominant = SurveyBand.choose source band
        let terms = WavePlan.usualTerms method
        {
            Z = z
            X = geometry.Bins
            Aperture = max 0.0 (0.5 * z.Last) * 1.0<m>
            MaxAngle = 70.0<deg>
            Band = chosen
            Dominant = dominant
            Method = method
            Terms = terms
            BranchCut = WavePlan.usualBranchCut terms
        }

    /// The image, divided by the sources' illumination if `compensate` is set.
    let migrate
        (job: Job)
        (settings: WaveSettings)
        (compensate: bool)
        (velocity: DepthVelocity)
        (geometry: Geometry)
        (source: ITraceSource)
        : Grid =
        let plan = WavePlan.create job.Silent settings velocity source.Time geometry source.Positions
        (WaveEquation.sum job plan source [| 0 .. plan.Windows.Length - 1 |] compensate None
         |> WaveEquation.finish plan None)
            .Image
