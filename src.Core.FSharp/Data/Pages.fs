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

    /// An array of zeros. The advice changes no value, and a system that declines it is merely slower.
    let zeros (length: int) : float32[] =
        let values = Array.zeroCreate<float32> length
        if OperatingSystem.IsLinux() && nativeint length >= hugePage then
            let first = Marshal.UnsafeAddrOfPinnedArrayElement(values, 0)
            let start = (first + hugePage - 1n) &&& -hugePage
            advise (start, (first + 4n * nativeint length - start) &&& -hugePage, AdviseHuge) |> ignore
        values
