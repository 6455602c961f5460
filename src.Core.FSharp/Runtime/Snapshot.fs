namespace Seismic.Core

open System
open System.Collections.Concurrent
open System.Collections.Generic
open System.IO
open System.Reflection
open System.Runtime.CompilerServices
open System.Runtime.InteropServices

/// How values of one type are written and read.
type private Codec = { Write: BinaryWriter -> obj -> unit; Read: BinaryReader -> obj }

/// Immutable results as bytes, field by field, so that they can pass between processes. The declared type alone decides
/// the layout, so the bytes name no type and suit only the build that wrote them. They are no file format.
[<AbstractClass; Sealed>]
type internal Snapshot private () =
    static let codecs = ConcurrentDictionary<Type, Codec>()

    static member private Fields(kind: Type) : FieldInfo[] =
        kind.GetFields(BindingFlags.Instance ||| BindingFlags.Public ||| BindingFlags.NonPublic)
        |> Array.sortBy _.MetadataToken

    /// Whether a value is nothing but numbers, and so can be copied as it lies in memory.
    static member private IsPlain(kind: Type) : bool =
        kind.IsPrimitive
        || (kind.IsValueType && Snapshot.Fields kind |> Array.forall (fun field -> Snapshot.IsPlain field.FieldType))

    static member private Memory(values: Array, element: Type, stream: Stream, writing: bool) : unit =
        let size, piece = values.LongLength * int64 (RuntimeHelpers.SizeOf element.TypeHandle), 1L <<< 24
        for start in 0L .. piece .. size - 1L do
            let first = &Unsafe.AddByteOffset(&MemoryMarshal.GetArrayDataReference values, nativeint start)
            let span = MemoryMarshal.CreateSpan(&first, int (min piece (size - start)))
            if writing then stream.Write(Span.op_Implicit span) else stream.ReadExactly span

    static member private OfPlain(kind: Type) : Codec = {
        Write =
            fun writer value ->
                let cell = Array.CreateInstance(kind, 1)
                cell.SetValue(value, 0)
                Snapshot.Memory(cell, kind, writer.BaseStream, true)
        Read =
            fun reader ->
                let cell = Array.CreateInstance(kind, 1)
                Snapshot.Memory(cell, kind, reader.BaseStream, false)
                cell.GetValue 0
    }

    static member private OfList(element: Type) : Codec =
        let plain, inner = Snapshot.IsPlain element, Snapshot.Of element
        {
            Write =
                fun writer value ->
                    match value with
                    | :? Array as values when plain ->
                        writer.Write values.Length
                        Snapshot.Memory(values, element, writer.BaseStream, true)
                    | _ ->
                        let items = value :?> Collections.IEnumerable |> Seq.cast<obj> |> Seq.toArray
                        writer.Write items.Length
                        Array.iter (inner.Write writer) items
            Read =
                fun reader ->
                    let values = Array.CreateInstance(element, reader.ReadInt32())
                    if plain then
                        Snapshot.Memory(values, element, reader.BaseStream, false)
                    else
                        for i in 0 .. values.Length - 1 do
                            values.SetValue(inner.Read reader, i)
                    values
        }

    static member private OfFields(kind: Type) : Codec =
        let fields = Snapshot.Fields kind
        {
            Write =
                fun writer value ->
                    if value.GetType() <> kind then
                        invalidOp $"A {value.GetType()} cannot be stored as a {kind}."
                    for field in fields do
                        (Snapshot.Of field.FieldType).Write writer (field.GetValue value)
            Read =
                fun reader ->
                    let value = RuntimeHelpers.GetUninitializedObject kind
                    for field in fields do
                        field.SetValue(value, (Snapshot.Of field.FieldType).Read reader)
                    value
        }

    static member private OrNull(codec: Codec) : Codec = {
        Write =
            fun writer value ->
                writer.Write(not (isNull value))
                if not (isNull value) then codec.Write writer value
        Read = fun reader -> if reader.ReadBoolean() then codec.Read reader else null
    }

    static member private Of(kind: Type) : Codec =
        let make (kind: Type) =
            if Snapshot.IsPlain kind then
                Snapshot.OfPlain kind
            elif kind = typeof<string> then
                Snapshot.OrNull {
                    Write = fun writer value -> writer.Write(string value)
                    Read = fun reader -> reader.ReadString()
                }
            elif kind.IsArray then
                Snapshot.OrNull(Snapshot.OfList(kind.GetElementType()))
            elif kind.IsGenericType && kind.GetGenericTypeDefinition() = typedefof<IReadOnlyList<_>> then
                Snapshot.OrNull(Snapshot.OfList kind.GenericTypeArguments[0])
            else
                Snapshot.OrNull(Snapshot.OfFields kind)
        codecs.GetOrAdd(kind, make)

    static member Write<'T>(stream: Stream, value: 'T) : unit =
        use writer = new BinaryWriter(stream, Text.Encoding.UTF8, true)
        (Snapshot.Of typeof<'T>).Write writer (box value)

    static member Read<'T>(stream: Stream) : 'T =
        use reader = new BinaryReader(stream, Text.Encoding.UTF8, true)
        unbox<'T>((Snapshot.Of typeof<'T>).Read reader)

    static member ToBytes<'T>(value: 'T) : byte[] =
        use stream = new MemoryStream()
        Snapshot.Write<'T>(stream, value)
        stream.ToArray()

    static member OfBytes<'T>(bytes: byte[]) : 'T =
        use stream = new MemoryStream(bytes)
        Snapshot.Read<'T> stream
