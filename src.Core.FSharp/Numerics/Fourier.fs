namespace Seismic.Core.Numerics

open System
open System.Numerics
open FftFlat

/// The spectrum of real traces of one length, zero-padded so that filters barely wrap round. A trace is the sum of
/// its coefficients times exp(+iωt). An instance holds buffers, so each thread needs its own.
[<Sealed>]
type internal TraceSpectrum(samples: int, interval: float) =
    let length = int (BitOperations.RoundUpToPowerOf2(uint32 (samples + samples / 4 + 8)))
    let transform = RealFourierTransform length
    let buffer = Array.zeroCreate<float>(length + 2)

    member _.Samples: int = samples

    /// The number of frequencies, from zero to Nyquist.
    member _.Count: int = length / 2 + 1

    /// The step between frequencies, Hz.
    member _.Step: float = 1.0 / (float length * interval)

    /// The coefficients, which stay valid until the next call.
    member _.Forward(trace: ReadOnlySpan<float32>) : Span<Complex> =
        for i in 0 .. samples - 1 do
            buffer[i] <- float trace[i]
        Array.Clear(buffer, samples, buffer.Length - samples)
        transform.Forward(Span buffer)

    /// A response to pass to `Filter`, from a function of frequency in Hz.
    member this.Response(at: float -> Complex) : Complex[] =
        let last = this.Count - 1
        // A real trace has real coefficients at zero and at Nyquist.
        Array.init this.Count (fun k ->
            let value = at (float k * this.Step)
            if k = 0 || k = last then Complex(value.Real, 0.0) else value)

    /// Filters a trace in place.
    member this.Filter(response: Complex[], trace: Span<float32>) : unit =
        let spectrum = this.Forward(Span.op_Implicit trace)
        for k in 0 .. spectrum.Length - 1 do
            spectrum[k] <- spectrum[k] * response[k]
        let filtered = transform.Inverse spectrum
        for i in 0 .. samples - 1 do
            trace[i] <- float32 filtered[i]

/// The orthonormal cosine transform (DCT-II) of any length, by a chirp convolution (Bluestein, 1970). Its basis
/// diagonalises second differences with reflecting ends. Each thread needs its own instance.
[<Sealed>]
type internal CosineTransform(count: int) =
    let length = int (BitOperations.RoundUpToPowerOf2(uint32 (2 * count)))
    let transform = FastFourierTransform length
    let buffer = Array.zeroCreate<Complex> length
    let turn (angle: float) = Complex.FromPolarCoordinates(1.0, Math.PI * angle / float (2 * count))
    let chirp = Array.init count (fun k -> turn (float (int64 k * int64 k % int64 (4 * count))))

    let modeFactor =
        Array.init count (fun k -> chirp[k] * turn (float k) * sqrt ((if k = 0 then 1.0 else 2.0) / float count))

    let kernel =
        let wrapped i = min i (length - i)
        let taps =
            Array.init length (fun i -> if wrapped i < count then Complex.Conjugate chirp[wrapped i] else Complex.Zero)
        transform.Forward(Span taps)
        taps

    let convolve (before: Complex[]) (after: Complex[]) (values: float[]) =
        Array.Clear buffer
        for i in 0 .. count - 1 do
            buffer[i] <- before[i] * values[i]
        transform.Forward(Span buffer)
        for i in 0 .. length - 1 do
            buffer[i] <- buffer[i] * kernel[i]
        transform.Inverse(Span buffer)
        Array.init count (fun i -> (buffer[i] * after[i]).Real)

    member _.Forward(values: float[]) : float[] = convolve chirp modeFactor values

    member _.Inverse(modes: float[]) : float[] = convolve modeFactor chirp modes

    /// Minus the eigenvalue of the second difference for one mode.
    member _.Roughness(mode: int) : float = 2.0 - 2.0 * cos (Math.PI * float mode / float count)
