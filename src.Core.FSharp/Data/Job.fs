namespace Seismic.Core

open System
open System.Runtime.ExceptionServices
open System.Runtime.Intrinsics.X86
open System.Threading
open System.Threading.Tasks

/// How a computation runs: its threads, its cancellation and who hears of its progress. Results do not depend on it.
[<Sealed>]
type Job private (threads: int, cancellation: CancellationToken, report: float -> unit, portable: bool) =
    do Require.that (threads >= 1) $"The number of threads must be at least 1, not {threads}."

    /// A job that tells `progress` the fraction done, from any of its threads.
    new(threads: int, progress: Action<float>, cancellation: CancellationToken) =
        Job(threads, cancellation, progress.Invoke, false)

    /// A silent job on so many threads.
    new(threads: int) = Job(threads, CancellationToken.None, ignore, false)

    /// A silent job on all cores.
    static member Default: Job = Job Environment.ProcessorCount

    /// The same job held to the portable kernels.
    member internal _.Portable: Job = Job(threads, cancellation, report, true)

    member internal _.UsesAvx512: bool = Avx512F.IsSupported && not portable

    /// The job for a step whose progress runs from `start` to `finish` of this one's.
    member internal _.Part(start: float, finish: float) : Job =
        Job(threads, cancellation, (fun fraction -> report (Double.Lerp(start, finish, fraction))), portable)

    /// The job for work that does not count as progress.
    member internal _.Silent: Job = Job(threads, cancellation, ignore, portable)

    /// Reports progress, and raises if the job has been cancelled.
    member internal _.Report(fraction: float) : unit =
        cancellation.ThrowIfCancellationRequested()
        report fraction

    /// Runs `body` for each index, giving every thread its own scratch value. Each index must own its output.
    member internal this.ForWith(count: int, scratch: unit -> 'Scratch, body: 'Scratch -> int -> unit) : unit =
        let taken, finished = ref 0, ref 0
        let work () =
            try
                let mutable index = Interlocked.Increment &taken.contents - 1
                if index < count then
                    let own = scratch ()
                    while index < count do
                        body own index
                        this.Report(float (Interlocked.Increment &finished.contents) / float count)
                        index <- Interlocked.Increment &taken.contents - 1
            with _ ->
                Volatile.Write(&taken.contents, count)
                reraise ()
        cancellation.ThrowIfCancellationRequested()
        if threads = 1 || count <= 1 then
            work ()
        else
            try
                Parallel.Invoke(Array.create (min threads count) (Action work))
            with :? AggregateException as failures ->
                ExceptionDispatchInfo.Throw failures.InnerExceptions[0]

    member internal this.For(count: int, body: int -> unit) : unit = this.ForWith(count, ignore, fun () -> body)

    member internal this.Init(count: int, make: int -> 'T) : 'T[] =
        let results = Array.zeroCreate count
        this.For(count, fun index -> results[index] <- make index)
        results
