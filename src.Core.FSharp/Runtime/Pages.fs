namespace Seismic.Core

open System
open System.Runtime.InteropServices

/// Large arrays. The first touch of each 4 kB page costs more than filling it, so Linux is asked for its 2 MB pages.
[<RequireQualifiedAccess>]
module internal Pages =
    let private hugePage = 2097152n

    [<Literal>]
    let private AdviseHuge = 14

    [<DllImport("libc", EntryPoint = "madvise")>]
    extern int private advise(nativeint start, nativeint length, int advice)

    /// The advice changes no value, and a system that declines it is merely slower.
    let allocate<'T> (length: int) : 'T[] =
        let values = Array.zeroCreate<'T> length
        let bytes = nativeint length * nativeint sizeof<'T>
        if OperatingSystem.IsLinux() && bytes >= 2n * hugePage then
            let first = Marshal.UnsafeAddrOfPinnedArrayElement(values, 0)
            let start = (first + hugePage - 1n) &&& -hugePage
            advise (start, (first + bytes - start) &&& -hugePage, AdviseHuge) |> ignore
        values

    let zeros (length: int) : float32[] = allocate length
