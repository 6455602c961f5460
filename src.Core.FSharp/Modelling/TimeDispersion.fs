namespace Seismic.Core.Modelling

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics
open Seismic.Core.Waves

/// Second differences in time make a wave of frequency f travel as one of sin(π f Δt)/(π Δt) should, and so too fast.
/// That depends on no medium and no path. It is undone by giving the source the spectrum of the frequencies that are felt,
/// and moving each frequency of the traces back to them (Koene et al., 2018).
[<RequireQualifiedAccess>]
module internal TimeDispersion =
    /// A spectrum is interpolated from one that is sampled this many times more finely than its trace needs.
    let private oversampling = 4

    /// The frequency that the medium feels, Hz.
    let felt (steps: Axis) (frequency: float) : float = sin (Math.PI * frequency * steps.Step) / (Math.PI * steps.Step)

    /// Corrects traces on the times of the steps, and fades out the last third of their band up to `top`, Hz. The function
    /// holds buffers, so each thread needs its own.
    let remove (steps: Axis) (top: float) : float32[] -> float32[] =
        let fine, padded =
            TraceSpectrum(oversampling * steps.Count, steps.Step), Array.zeroCreate (oversampling * steps.Count)
        let stepped (frequency: float) = asin (Math.PI * frequency * steps.Step) / (Math.PI * steps.Step)
        let delay (frequency: float) (time: float) = Complex.FromPolarCoordinates(1.0, -Math.Tau * frequency * time)
        // A spectrum is smoothest when time is counted from the middle of its trace.
        let middle = 0.5 * (steps.Last - steps.First)
        let centring = Array.init (int (stepped top / fine.Step) + 3) (fun k -> delay (float k * fine.Step) -middle)
        fun trace ->
            trace.CopyTo(padded, 0)
            let spectrum =
                Array.map2 (*) centring (fine.Forward(ReadOnlySpan padded).Slice(0, centring.Length).ToArray())
            let at (frequency: float) =
                let place = frequency / fine.Step
                let k = int place
                let a, b, c, d =
                    (if k = 0 then Complex.Conjugate spectrum[1] else spectrum[k - 1]),
                    spectrum[k],
                    spectrum[k + 1],
                    spectrum[k + 2]
                let real = Interpolation.cubicBetween a.Real b.Real c.Real d.Real (place - float k)
                let imaginary =
                    Interpolation.cubicBetween a.Imaginary b.Imaginary c.Imaginary d.Imaginary (place - float k)
                Complex(real, imaginary) * delay frequency (steps.First + middle)
            WaveShots.pulse steps (fun frequency ->
                if frequency < top then
                    at (stepped frequency) * Taper.between top (top / 1.5) frequency
                else
                    Complex.Zero)
