namespace Seismic.Core.Signal

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics

/// Makes up for a constant quality factor Q (Kjartansson, 1979). After a time t, a wave has been multiplied by
///
///     exp(−π f t/Q + 2 i f t ln(f/f₀)/Q),
///
/// where f₀ is the frequency at which its velocity is stated.
[<RequireQualifiedAccess>]
module internal Attenuation =
    /// The filter is exact at so many times, and blended between them.
    let private nodes = 5

    /// Traces whose wavelet is at every time the one at the middle of the record, without its dispersion. Outside the band
    /// the filter goes on as at its edge. Nothing is lost before the time `onset`, such as in water.
    let compensate (quality: float) (band: Band) (onset: float) (gather: Gather) : Gather =
        let time, count = gather.Time, gather.Time.Count
        let transform, centre = TraceSpectrum(count, time.Step), float band.Centre
        let result = Array.zeroCreate<float32> gather.Data.Length
        for node in 0 .. nodes - 1 do
            let lossy (t: float) = if onset > 0.0 then max 0.0 (t - onset) else t
            let t = lossy (Double.Lerp(time.First, time.Last, float node / float (nodes - 1)))
            let inverse (frequency: float) =
                let f = Math.Clamp(frequency, max transform.Step (float band.Low), float band.High)
                let gain = Math.PI * (f - centre) * (t - lossy (0.5 * (time.First + time.Last)))
                Complex.Exp(Complex(gain, -2.0 * frequency * t * log (f / centre)) / quality)
            let filtered = (Filters.through (transform.Response inverse) gather).Data
            for i in 0 .. count - 1 do
                let share = float32 (1.0 - abs (float (i * (nodes - 1)) / float (count - 1) - float node))
                if share > 0.0f then
                    for at in i..count .. result.Length - 1 do
                        result[at] <- result[at] + share * filtered[at]
        Gather.Own(time, gather.Positions, result)
