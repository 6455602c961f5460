namespace Seismic.Core

open System
open System.Runtime.ExceptionServices
open System.Runtime.Intrinsics.X86
open System.Threading
open System.Threading.Tasks

/// Processes that divide a job. Every member makes the same call on the same input, does its own part, and gets the
/// whole result. Both methods are collective: all members call them in the same order, from one thread at a time.
[<AllowNullLiteral>]
type ICluster =
    /// Which member this is, from 0.
    abstract Rank: int

    /// The number of members.
    abstract Size: int

    /// Replaces each value by its sum over the members.
    abstract Sum: values: float32[] -> unit

    /// Sends a message to every member, and returns those of all members in order of rank.
    abstract Exchange: message: byte[] -> byte[][]

/// How a computation runs: its threads, its cluster, its cancellation and who hears of its progress. Results do not
/// depend on it, except that a cluster rounds sums differently.
[<Sealed>]
type Job
    private (threads: int, cancellation: CancellationToken, report: float -> unit, portable: bool, cluster: ICluster) =
    do
        if threads < 1 then
            Require.fail $"The number of threads must be at least 1, not {threads}."

    /// A job that tells `progress` the fraction done, from any of its threads.
    new(threads: int, progress: Action<float>, cancellation: CancellationToken) =
        Job(threads, cancellation, progress.Invoke, false, null)

    /// A silent job on so many threads.
    new(threads: int) = Job(threads, CancellationToken.None, ignore, false, null)

    /// A silent job on all cores.
    static member Default: Job = Job Environment.ProcessorCount

    /// The same job, divided among the members of a cluster.
    member _.Among(members: ICluster) : Job =
        Require.that
            (isNull members || (members.Rank >= 0 && members.Rank < members.Size))
            "A member's rank must be from 0 to one less than the size of its cluster."
        Job(threads, cancellation, report, portable, members)

    /// The same job held to the portable kernels.
    member internal _.Portable: Job = Job(threads, cancellation, report, true, cluster)

    member internal _.UsesAvx512: bool = Avx512F.IsSupported && not portable

    /// The job for a step whose progress runs from `start` to `finish` of this one's.
    member _.Part(start: float, finish: float) : Job =
        Job(threads, cancellation, (fun fraction -> report (Double.Lerp(start, finish, fraction))), portable, cluster)

    /// The job for work that does not count as progress.
    member internal _.Silent: Job = Job(threads, cancellation, ignore, portable, cluster)

    /// Reports progress, and raises if the job has been cancelled.
    member _.Report(fraction: float) : unit =
        cancellation.ThrowIfCancellationRequested()
        report fraction

    /// Runs `body` for each index, giving every thread its own scratch value. Each index must own its output.
    member this.ForWith(count: int, scratch: unit -> 'Scratch, body: 'Scratch -> int -> unit) : unit =
        let taken, finished = ref 0, ref 0
        let work () =
            try
                let mutable index = Interlocked.Increment &taken.contents - 1
                if index < count then
                    // One at a time, so that the buffers of two threads are not interleaved in memory.
                    let own = lock taken scratch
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

    /// Runs `body` for each index on the job's threads, reporting progress. Each index must own its output.
    member this.For(count: int, body: int -> unit) : unit = this.ForWith(count, ignore, fun () -> body)

    /// Makes the items of an array on the job's threads, reporting progress.
    member this.Init(count: int, make: int -> 'T) : 'T[] =
        let results = Array.zeroCreate count
        this.For(count, fun index -> results[index] <- make index)
        results

    /// The members of its cluster, or 1.
    member internal _.Members: int = if isNull cluster then 1 else cluster.Size

    member internal _.IsFirst: bool = isNull cluster || cluster.Rank = 0

    /// This member's run of the items. Neighbours stay together, so that each member reads one stretch of the line.
    member internal _.Own(items: 'T[]) : 'T[] =
        if isNull cluster then
            items
        else
            let bound (rank: int) = int (int64 items.Length * int64 rank / int64 cluster.Size)
            items[bound cluster.Rank .. bound (cluster.Rank + 1) - 1]

    /// The items of all members, in order. Collective.
    member internal _.Joined<'T when 'T: unmanaged>(own: 'T[][]) : 'T[][] =
        if isNull cluster then
            own
        else
            cluster.Exchange(Wire.pack own) |> Array.collect Wire.unpack<'T>

    /// The job for iterations that all members must end at the same step. That holds only if they round alike, so among
    /// processors of different kinds each does the whole. Collective.
    member internal this.AmongAlike() : Job =
        let own = [|
            System.Numerics.Vector<float32>.Count
            Convert.ToInt32 Fma.IsSupported
            Convert.ToInt32 this.UsesAvx512
        |]
        if this.Joined [| own |] |> Array.forall ((=) own) then this else this.Among null

    /// Adds up the members' partial sums in place. Collective.
    member internal _.Sum(values: float32[]) : unit = if not (isNull cluster) then cluster.Sum values

    /// `Init`, with the indices divided among the members. Collective.
    member internal this.Share<'T when 'T: unmanaged>(count: int, make: int -> 'T[]) : 'T[][] =
        let own = this.Own [| 0 .. count - 1 |]
        this.Joined(this.Init(own.Length, fun k -> make own[k]))

    /// `For`, with the indices divided among the members, for a body that fills its part of `zeros`. Collective.
    member internal this.Fill(zeros: float32[], count: int, body: int -> unit) : unit =
        let own = this.Own [| 0 .. count - 1 |]
        this.For(own.Length, fun k -> body own[k])
        this.Sum zeros
