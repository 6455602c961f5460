namespace Seismic.Core.Numerics

open System
open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open System.Runtime.Intrinsics

/// Vectors of float32 on cache-line boundaries. Their lanes are independent problems, such as frequencies.
[<Struct>]
type internal Packs = {
    Data: float32[]
    /// Where the first vector starts in `Data`.
    Start: int
    /// Lanes per vector.
    Width: int
} with

    /// The lanes of one vector.
    member this.Lanes(index: int) : Span<float32> = Span(this.Data, this.Start + index * this.Width, this.Width)

    /// Zeroes the first `count` vectors.
    member this.Clear(count: int) : unit = Array.Clear(this.Data, this.Start, count * this.Width)

/// Arithmetic that is written once and inlined for both Vector512 and the portable Vector. Access is unchecked.
module internal Pack =
    [<Literal>]
    let WideCount = Wide.Count

    let width (wide: bool) : int = if wide then WideCount else Vector<float32>.Count

    let allocate (width: int) (count: int) : Packs =
        let data = GC.AllocateArray<float32>(count * width + WideCount, true)
        let misalignment = int (Marshal.UnsafeAddrOfPinnedArrayElement(data, 0) &&& 63n)
        { Data = data; Start = (64 - misalignment) % 64 / 4; Width = width }

    /// The vector at `index + offset`. A constant offset costs nothing when it is kept apart.
    let inline get (packs: Packs) (index: int) (offset: int) : 'V =
        let first = &Unsafe.Add(&MemoryMarshal.GetArrayDataReference packs.Data, packs.Start)
        Unsafe.Add(&Unsafe.Add(&Unsafe.As<float32, 'V> &first, index), offset)

    let inline put (packs: Packs) (index: int) (offset: int) (value: 'V) : unit =
        let first = &Unsafe.Add(&MemoryMarshal.GetArrayDataReference packs.Data, packs.Start)
        let place = &Unsafe.Add(&Unsafe.Add(&Unsafe.As<float32, 'V> &first, index), offset)
        place <- value

    let inline (+.) (a: ^V) (b: ^V) : ^V = a + b
    let inline (-.) (a: ^V) (b: ^V) : ^V = a - b
    let inline ( *. ) (a: ^V) (b: ^V) : ^V = a * b
    let inline (/.) (a: ^V) (b: ^V) : ^V = a / b

    /// One number in every lane. Here and below, the size is a constant to the compiler, and one branch is left.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let all (value: float32) : 'V =
        if sizeof<'V> = 64 then
            Unsafe.BitCast<Vector512<float32>, 'V>(Vector512.Create value)
        else
            Unsafe.BitCast<Vector<float32>, 'V>(Vector<float32> value)

    /// Every lane times one number.
    let inline ( *% ) (a: ^V) (factor: float32) : ^V = a *. all factor

    /// c + ab, fused where the processor can.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let plus (c: 'V) (a: 'V) (b: 'V) : 'V =
        if sizeof<'V> = 64 then
            let inline wide (v: 'V) = Unsafe.BitCast<'V, Vector512<float32>> v
            Unsafe.BitCast<Vector512<float32>, 'V>(Vector512.MultiplyAddEstimate(wide a, wide b, wide c))
        else
            let inline portable (v: 'V) = Unsafe.BitCast<'V, Vector<float32>> v
            Unsafe.BitCast<Vector<float32>, 'V>(Vector.MultiplyAddEstimate(portable a, portable b, portable c))

    /// c − ab, fused where the processor can.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let minus (c: 'V) (a: 'V) (b: 'V) : 'V =
        if sizeof<'V> = 64 then
            let inline wide (v: 'V) = Unsafe.BitCast<'V, Vector512<float32>> v
            Unsafe.BitCast<Vector512<float32>, 'V>(Vector512.MultiplyAddEstimate(-(wide a), wide b, wide c))
        else
            let inline portable (v: 'V) = Unsafe.BitCast<'V, Vector<float32>> v
            Unsafe.BitCast<Vector<float32>, 'V>(Vector.MultiplyAddEstimate(-(portable a), portable b, portable c))

    /// The real part of (a + ib)(c + id).
    let inline real (a: ^V) (b: ^V) (c: ^V) (d: ^V) : ^V = minus (a *. c) b d

    /// The imaginary part of (a + ib)(c + id).
    let inline imaginary (a: ^V) (b: ^V) (c: ^V) (d: ^V) : ^V = plus (a *. d) b c

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let sum (value: 'V) : float32 =
        if sizeof<'V> = 64 then
            Vector512.Sum(Unsafe.BitCast<'V, Vector512<float32>> value)
        else
            Vector.Sum(Unsafe.BitCast<'V, Vector<float32>> value)

    /// The square root of the positive lanes, and 0 in the others.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let root (value: 'V) : 'V =
        if sizeof<'V> = 64 then
            let positive = Vector512.MaxNative(Unsafe.BitCast<'V, Vector512<float32>> value, Vector512<float32>.Zero)
            Unsafe.BitCast<Vector512<float32>, 'V>(Vector512.Sqrt positive)
        else
            let positive = Vector.MaxNative(Unsafe.BitCast<'V, Vector<float32>> value, Vector<float32>.Zero)
            Unsafe.BitCast<Vector<float32>, 'V>(Vector.SquareRoot positive)

    /// Every lane held between 0 and 1.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let unitClamp (value: 'V) : 'V =
        if sizeof<'V> = 64 then
            let positive = Vector512.MaxNative(Unsafe.BitCast<'V, Vector512<float32>> value, Vector512<float32>.Zero)
            Unsafe.BitCast<Vector512<float32>, 'V>(Vector512.MinNative(positive, Vector512<float32>.One))
        else
            let positive = Vector.MaxNative(Unsafe.BitCast<'V, Vector<float32>> value, Vector<float32>.Zero)
            Unsafe.BitCast<Vector<float32>, 'V>(Vector.MinNative(positive, Vector<float32>.One))

    /// A tally, held as the bits of whole numbers, with 1 more in each lane where `value` is not +0.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let counted (tally: 'V) (value: 'V) : 'V =
        if sizeof<'V> = 64 then
            let inline bits (v: 'V) = Unsafe.BitCast<'V, Vector512<uint32>> v
            Unsafe.BitCast<Vector512<uint32>, 'V>(bits tally + Vector512.Min(bits value, Vector512<uint32>.One))
        else
            let inline bits (v: 'V) = Unsafe.BitCast<'V, Vector<uint32>> v
            Unsafe.BitCast<Vector<uint32>, 'V>(bits tally + Vector.Min(bits value, Vector<uint32>.One))

    /// The numbers in a tally.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let ofTally (tally: 'V) : 'V =
        if sizeof<'V> = 64 then
            Unsafe.BitCast<Vector512<float32>, 'V>(Vector512.ConvertToSingle(Unsafe.BitCast<'V, Vector512<int>> tally))
        else
            Unsafe.BitCast<Vector<float32>, 'V>(Vector.ConvertToSingle(Unsafe.BitCast<'V, Vector<int>> tally))

    /// Passes on the cosine and the sine of angles within ±π, from the Taylor series of the half angles.
    let inline withTurn (angle: ^V) ([<InlineIfLambda>] next: ^V -> ^V -> unit) : unit =
        let half = angle *% 0.5f
        let x, one = half *. half, all 1.0f
        let inline nest (inverseFactorial: float32) (rest: ^V) = minus (all inverseFactorial) x rest
        let odd = nest (1.0f / 5040.0f) (nest (1.0f / 362880.0f) (all (1.0f / 39916800.0f)))
        let even = nest (1.0f / 720.0f) (nest (1.0f / 40320.0f) (all (1.0f / 3628800.0f)))
        let sine = half *. nest 1.0f (nest (1.0f / 6.0f) (nest (1.0f / 120.0f) odd))
        let cosine = nest 1.0f (nest 0.5f (nest (1.0f / 24.0f) even))
        let twice = sine +. sine
        next (minus one twice sine) (twice *. cosine)
