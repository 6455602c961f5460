namespace Seismic.Core.Migration

open System
open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics
open System.Runtime.Intrinsics.X86
open Seismic.Core.Numerics

/// What the sum of one trace into one image column needs, beyond its two legs. One is reused for many traces.
[<Sealed>]
type internal Contribution(layout: BankLayout, cmpSpacing: float, length: int) =
    /// Samples per second.
    member val Rate: float32 = float32 (1.0 / layout.Fine.Step)

    /// The time of the first sample, in samples.
    member val Origin: float32 = float32 (layout.Fine.First / layout.Fine.Step)

    member val LastIndex: float32 = float32 (layout.Fine.Count - 1)

    /// Turns the operator's slope into its shift in samples between neighbouring CMPs.
    member val ShiftPerSlope: float32 = float32 (cmpSpacing / layout.Fine.Step)

    /// Just short of the shift that the last copy suits.
    member val MaxShift: float32 = MathF.BitDecrement(float32 (1 <<< (layout.Levels - 1)))

    member val Stride: int = layout.Stride

    /// The distance between traces in the bank.
    member val TraceSize: int = layout.Size

    /// 1/depth of each sample of the column.
    member val InverseDepths: float32[] = Array.zeroCreate length

    /// Room for the portable kernel: the places, fractions, blends and weights of each vector of samples in turn.
    member val Taps: float32[] = Array.zeroCreate (4 * length)

    /// Where the trace's first copy starts in the bank.
    member val Start: int = 0 with get, set

    member val Offset: float32 = 0.0f with get, set

    /// The trace's own weight, with the aperture taper.
    member val Scale: float32 = 0.0f with get, set

/// Which form of the inner sum runs.
type internal KernelChoice =
    | Plain = 0
    | Portable = 1
    | Avx512 = 2

/// The Kirchhoff sum of one trace into one image column. The three forms give the same sums.
///
/// At each sample the time is the sum of the legs' times, and the weight is that of Bleistein et al. (2001) for
/// common offset, (cos θₛ √(Tᵣ/Tₛ) + cos θᵣ √(Tₛ/Tᵣ))/v. The shift 2ᵏ(1 + f) between CMPs blends copies k and k + 1 of
/// the bank by f, so k and f are simply the exponent and the mantissa of the shift.
[<RequireQualifiedAccess>]
module internal KirchhoffKernel =
    /// Wide angles stretch the wavelet, so a trace fades out as its offset goes from 1.5 to 2.5 times the depth.
    [<Literal>]
    let MuteRatio = 2.5f

    /// The statement of the sum. For sample i, if it has any weight, calls `visit` with the weight, the place in the
    /// bank, the fraction toward the next sample and the fraction toward the next copy.
    let inline private tap
        (sum: Contribution)
        (source: Leg)
        (receiver: Leg)
        (i: int)
        ([<InlineIfLambda>] visit: float32 -> int -> float32 -> float32 -> unit)
        =
        let position = (source.Time[i] + receiver.Time[i]) * sum.Rate - sum.Origin
        let mute = Math.Clamp(MuteRatio - sum.Offset * sum.InverseDepths[i], 0.0f, 1.0f)
        let geometric = source.Obliquity[i] * receiver.Spreading[i] + receiver.Obliquity[i] * source.Spreading[i]
        let weight = sum.Scale * mute * geometric
        if weight > 0.0f && position >= 0.0f && position < sum.LastIndex then
            let shift = Math.Clamp(abs (source.Slope[i] + receiver.Slope[i]) * sum.ShiftPerSlope, 1.0f, sum.MaxShift)
            let bits = BitConverter.SingleToInt32Bits shift - FloatBits.One
            let blend = BitConverter.Int32BitsToSingle(bits &&& FloatBits.MantissaMask ||| FloatBits.One) - 1.0f
            let index = int position
            visit
                weight
                (sum.Start + (bits >>> FloatBits.Mantissa) * sum.Stride + index)
                (position - float32 index)
                blend

    let plain
        (sum: Contribution)
        (source: Leg)
        (receiver: Leg)
        (bank: float32[])
        (image: float32[])
        (column: int)
        : unit =
        for i in max source.First receiver.First .. sum.InverseDepths.Length - 1 do
            tap sum source receiver i (fun weight at fraction blend ->
                let sharp = Single.Lerp(bank[at], bank[at + 1], fraction)
                let smooth = Single.Lerp(bank[at + sum.Stride], bank[at + sum.Stride + 1], fraction)
                image[column + i] <- image[column + i] + weight * Single.Lerp(sharp, smooth, blend))

    /// The adjoint: spreads the image samples listed in `live` into the bank.
    let spread
        (sum: Contribution)
        (source: Leg)
        (receiver: Leg)
        (bank: float32[])
        (image: float32[])
        (column: int)
        (live: int[])
        : unit =
        for i in live do
            tap sum source receiver i (fun weight at fraction blend ->
                let smooth = weight * image[column + i] * blend
                let sharp = weight * image[column + i] - smooth
                bank[at] <- bank[at] + sharp * (1.0f - fraction)
                bank[at + 1] <- bank[at + 1] + sharp * fraction
                bank[at + sum.Stride] <- bank[at + sum.Stride] + smooth * (1.0f - fraction)
                bank[at + sum.Stride + 1] <- bank[at + sum.Stride + 1] + smooth * fraction)

    /// Writes the taps of a whole column, and gives the first and the last vector that has any weight.
    let private findTaps (sum: Contribution) (source: Leg) (receiver: Leg) : struct (int * int) =
        let zero, one, lanes = Vector<float32>.Zero, Vector<float32>.One, Vector<float32>.Count
        let rate, origin, last = Lanes.all sum.Rate, Lanes.all -sum.Origin, Lanes.all (MathF.BitDecrement sum.LastIndex)
        let offset, scale, perSlope = Lanes.all -sum.Offset, Lanes.all sum.Scale, Lanes.all sum.ShiftPerSlope
        let maxShift, stride, inverseDepths = Lanes.all sum.MaxShift, Vector<int> sum.Stride, sum.InverseDepths
        let downTime = &source.Time[0]
        let downSlope = &source.Slope[0]
        let downObliquity = &source.Obliquity[0]
        let downSpreading = &source.Spreading[0]
        let upTime = &receiver.Time[0]
        let upSlope = &receiver.Slope[0]
        let upObliquity = &receiver.Obliquity[0]
        let upSpreading = &receiver.Spreading[0]
        let taps = &sum.Taps[0]
        let mutable top, bottom, at = Int32.MaxValue, -1, max source.First receiver.First
        while at < inverseDepths.Length do
            let i = unativeint (uint32 at)
            let time = Vector.LoadUnsafe(&downTime, i) + Vector.LoadUnsafe(&upTime, i)
            let position = Vector.MultiplyAddEstimate(time, rate, origin)
            let mute = Vector.MultiplyAddEstimate(Lanes.load inverseDepths at, offset, Lanes.all MuteRatio)
            let geometric =
                Vector.MultiplyAddEstimate(
                    Vector.LoadUnsafe(&downObliquity, i),
                    Vector.LoadUnsafe(&upSpreading, i),
                    Vector.LoadUnsafe(&upObliquity, i) * Vector.LoadUnsafe(&downSpreading, i)
                )
            let held = Vector.MinNative(Vector.MaxNative(position, zero), last)
            let weight = (Lanes.unitClamp mute * scale * geometric) &&& Vector.Equals<float32>(held, position)
            let slope = Vector.Abs(Vector.LoadUnsafe(&downSlope, i) + Vector.LoadUnsafe(&upSlope, i))
            let shift = Vector.MinNative(Vector.MaxNative(slope * perSlope, one), maxShift)
            let index = Vector.ConvertToInt32Native held
            let tap = &Unsafe.As<float32, Vector<float32>>(&Unsafe.Add(&taps, 4un * i))
            tap <- Vector.AsVectorSingle(Lanes.copyFor shift * stride + index)
            Unsafe.Add(&tap, 1) <- held - Vector.ConvertToSingle index
            Unsafe.Add(&tap, 2) <- Lanes.blendFor shift
            Unsafe.Add(&tap, 3) <- weight
            if not (Vector.EqualsAll(Vector.AsVectorInt32 weight, Vector<int>.Zero)) then
                top <- Math.Min(top, at)
                bottom <- at
            at <- at + lanes
        struct (top, bottom)

    /// The places are found in one pass and read in a second, whose loads then wait for nothing and overlap. Places that
    /// lie within one vector are read by a shuffle, and the smoother copy only where it has a share.
    let portable
        (sum: Contribution)
        (source: Leg)
        (receiver: Leg)
        (bank: float32[])
        (image: float32[])
        (column: int)
        : unit =
        let struct (top, bottom) = findTaps sum source receiver
        let lanes, next = Vector<float32>.Count, sum.TraceSize
        let taps = &sum.Taps[0]
        let sharper = &bank[sum.Start]
        let smoother = &bank[sum.Start + sum.Stride]
        let target = &image[column]
        let mutable at = top
        while at <= bottom do
            let i = unativeint (uint32 at)
            let tap = &Unsafe.As<float32, Vector<float32>>(&Unsafe.Add(&taps, 4un * i))
            let places = &Unsafe.As<Vector<float32>, int> &tap
            let lead, fraction, blend = places, Unsafe.Add(&tap, 1), Unsafe.Add(&tap, 2)
            let offsets = Vector.AsVectorInt32 tap - Vector<int> lead
            let isSharp = Vector.EqualsAll(Vector.AsVectorInt32 blend, Vector<int>.Zero)
            if Sse.IsSupported then
                Sse.Prefetch0(Unsafe.AsPointer(&Unsafe.Add(&sharper, lead + next)))
            let mutable value = Vector<float32>.Zero
            if Vector.EqualsAll(offsets &&& Vector<int>(-lanes), Vector<int>.Zero) then
                value <- Lanes.within (&Unsafe.Add(&sharper, lead)) offsets fraction
                if not isSharp then
                    let change = Lanes.within (&Unsafe.Add(&smoother, lead)) offsets fraction - value
                    value <- Vector.MultiplyAddEstimate(change, blend, value)
            else
                value <- Lanes.interpolate &sharper &places fraction
                if not isSharp then
                    value <-
                        Vector.MultiplyAddEstimate(Lanes.interpolate &smoother &places fraction - value, blend, value)
            Vector
                .MultiplyAddEstimate(Unsafe.Add(&tap, 3), value, Vector.LoadUnsafe(&target, i))
                .StoreUnsafe(&target, i)
            at <- at + lanes

    /// Reads a window of the bank from the lowest place that a lane still needs, until all lanes are served. One window
    /// nearly always does. The next trace will need nearly the same places, so they are fetched ahead.
    let avx512
        (sum: Contribution)
        (source: Leg)
        (receiver: Leg)
        (bank: float32[])
        (image: float32[])
        (column: int)
        : unit =
        let zero, one = Vector512<float32>.Zero, Vector512<float32>.One
        let rate, origin, last = Wide.all sum.Rate, Wide.all sum.Origin, Wide.all sum.LastIndex
        let offset, scale, perSlope = Wide.all sum.Offset, Wide.all sum.Scale, Wide.all sum.ShiftPerSlope
        let maxShift, strides = Wide.all sum.MaxShift, Vector512.Create sum.Stride
        let first, stride, inverseDepths = sum.Start, sum.Stride, sum.InverseDepths
        let unused = Vector512.Create Int32.MaxValue
        let downTime, downSlope, downObliquity, downSpreading =
            source.Time, source.Slope, source.Obliquity, source.Spreading
        let upTime, upSlope, upObliquity, upSpreading =
            receiver.Time, receiver.Slope, receiver.Obliquity, receiver.Spreading
        let next = first + sum.TraceSize
        let mutable i = max source.First receiver.First
        while i < inverseDepths.Length do
            let position = Avx512F.FusedMultiplySubtract(Wide.load downTime i + Wide.load upTime i, rate, origin)
            let mute =
                Avx512F.Min(Avx512F.FusedMultiplyAddNegated(Wide.load inverseDepths i, offset, Wide.all MuteRatio), one)
            let geometric =
                Avx512F.FusedMultiplyAdd(
                    Wide.load downObliquity i,
                    Wide.load upSpreading i,
                    Wide.load upObliquity i * Wide.load downSpreading i
                )
            let weight = mute * scale * geometric
            // As whole numbers without sign, negative floats are larger than any positive one.
            let inside = Vector512.LessThan(position.AsUInt32(), last.AsUInt32()).AsSingle()
            let used = Vector512.ConditionalSelect(inside, Avx512F.Max(weight, zero), zero)
            let lanes = Vector512.GreaterThan(used, zero).ExtractMostSignificantBits()
            if lanes <> 0UL then
                let slope = Vector512.Abs(Wide.load downSlope i + Wide.load upSlope i)
                let shift = Avx512F.Min(Avx512F.Max(slope * perSlope, one), maxShift)
                let blend = Wide.blendFor shift
                let index = Avx512F.ConvertToVector512Int32WithTruncation position
                let fraction = position - Avx512F.ConvertToVector512Single index
                let places = Wide.copyFor shift * strides + index
                let lead = places.ToScalar()
                let fromLead = places - Vector512.Create lead
                let value =
                    if lanes &&& (Wide.reaches fromLead).ExtractMostSignificantBits() = 0xFFFFUL then
                        Wide.prefetch bank (next + lead + Wide.Count)
                        Wide.prefetch bank (next + lead + Wide.Count + stride)
                        Wide.blended bank (first + lead) stride fromLead fraction blend
                    else
                        let needed =
                            Vector512.ConditionalSelect(Vector512.GreaterThan(used, zero).AsInt32(), places, unused)
                        Wide.byWindows needed (fun start offsets ->
                            Wide.blended bank (first + start) stride offsets fraction blend)
                Wide.store image (column + i) (Avx512F.FusedMultiplyAdd(used, value, Wide.load image (column + i)))
            i <- i + Wide.Count

    let run
        (kernel: KernelChoice)
        (sum: Contribution)
        (source: Leg)
        (receiver: Leg)
        (bank: float32[])
        (image: float32[])
        (column: int)
        : unit =
        match kernel with
        | KernelChoice.Avx512 -> avx512 sum source receiver bank image column
        | KernelChoice.Portable -> portable sum source receiver bank image column
        | _ -> plain sum source receiver bank image column
