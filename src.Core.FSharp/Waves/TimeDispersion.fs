namespace Seismic.Core.Waves

open System
open System.Numerics
open Seismic.Core
open Seismic.Core.Numerics

/// Second differences in time make a wave of frequency f travel as one of sin(π f Δt)/(π Δt) should, and so too fast.
/// That depends on no medium and no path. It is undone by giving the source the spectrum of the frequencies that are felt,
/// and moving each frequency of the traces back to them (Koene et al., 2018).
[<RequireQualifiedAccess>]
module internal TimeDispersion =
    /// A spectrum is interpolated from one that is sampled this many times more finely than its trace needs.
    let private oversampling = 4

    /// The frequency that the medium feels, Hz.
    let felt (steps: Axis) (frequency: float) : float = sin (Math.PI * frequency * steps.Step) / (Math.PI * steps.Step)

    /// Gives each frequency of traces on the times of the steps the value at another, and fades out the last third of their band up to
    /// `top`, Hz. The function holds buffers, so each thread needs its own.
    let private warp (other: float -> float) (steps: Axis) (top: float) : float32[] -> float32[] =
        let fine, padded =
            TraceSpectrum(oversampling * steps.Count, steps.Step), Array.zeroCreate (oversampling * steps.Count)
        let delay (frequency: float) (time: float) = Complex.FromPolarCoordinates(1.0, -Math.Tau * frequency * time)
        // A spectrum is smoothest when time is counted from the middle of its trace.
        let middle = 0.5 * (steps.Last - steps.First)
        let centring = Array.init (int (other top / fine.Step) + 3) (fun k -> delay (float k * fine.Step) -middle)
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
                    at (other frequency) * Taper.between top (top / 1.5) frequency
                else
                    Complex.Zero)

    /// Takes the dispersion out of modelled traces.
    let remove (steps: Axis) : float -> float32[] -> float32[] =
        warp (fun frequency -> asin (Math.PI * frequency * steps.Step) / (Math.PI * steps.Step)) steps

    /// Puts it into recorded traces of a band, so that they are what the steps would have made. The fading begins where the band has ended.
    let add (steps: Axis) (band: Band) : float32[] -> float32[] = warp (felt steps) steps (1.5 * 1.4 * float band.High)
