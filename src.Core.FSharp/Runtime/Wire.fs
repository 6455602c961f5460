namespace Seismic.Core

open System
open System.Runtime.CompilerServices
open System.Runtime.InteropServices

/// Arrays of plain numbers as one message between the members of a cluster: each array's length, and then its memory.
[<RequireQualifiedAccess>]
module internal Wire =
    let private memory<'T when 'T: unmanaged> (values: 'T[]) : Span<byte> =
        let first = &Unsafe.As<'T, byte>(&MemoryMarshal.GetArrayDataReference values)
        MemoryMarshal.CreateSpan(&first, values.Length * sizeof<'T>)

    let pack<'T when 'T: unmanaged> (arrays: 'T[][]) : byte[] =
        use stream = new IO.MemoryStream()
        for values in arrays do
            stream.Write(ReadOnlySpan(BitConverter.GetBytes values.Length))
            stream.Write(Span.op_Implicit (memory values))
        stream.ToArray()

    let unpack<'T when 'T: unmanaged> (message: byte[]) : 'T[][] =
        let arrays = ResizeArray()
        let mutable at = 0
        while at < message.Length do
            let values = Array.zeroCreate<'T>(BitConverter.ToInt32(message, at))
            message.AsSpan(at + sizeof<int>, values.Length * sizeof<'T>).CopyTo(memory values)
            arrays.Add values
            at <- at + sizeof<int> + values.Length * sizeof<'T>
        arrays.ToArray()
