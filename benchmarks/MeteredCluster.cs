namespace Seismic.Benchmarks;

/// <summary>
/// A cluster of threads that counts what its members send. They sleep while they wait, so processor time is work alone.
/// </summary>
internal sealed class MeteredCluster(int rank, Barrier barrier, object[] posts) : ICluster
{
    public int Rank => rank;

    public int Size => posts.Length;

    public int Calls { get; private set; }

    /// <summary>The size of the results of all collective calls, each of which reaches every member.</summary>
    public long Bytes { get; private set; }

    /// <summary>Runs the work on each member. Gives the first member, and the processor time of all together.</summary>
    public static (MeteredCluster First, double Seconds) Run(int size, Action<ICluster> work)
    {
        using var barrier = new Barrier(size);
        var (posts, start) = (new object[size], Environment.CpuUsage.TotalTime);
        MeteredCluster[] members =
        [
            .. Enumerable.Range(0, size).Select(rank => new MeteredCluster(rank, barrier, posts)),
        ];
        Task.WaitAll(
            members.Select(member => Task.Factory.StartNew(() => work(member), TaskCreationOptions.LongRunning))
        );
        return (members[0], (Environment.CpuUsage.TotalTime - start).TotalSeconds);
    }

    public byte[][] Exchange(byte[] message)
    {
        var all = Gather(message);
        Bytes += all.Sum(part => part.LongLength);
        return all;
    }

    public void Sum(float[] values)
    {
        var parts = Gather<float[]>([.. values]);
        Bytes += sizeof(float) * values.LongLength;
        Array.Clear(values);
        foreach (var part in parts)
        {
            for (var i = 0; i < values.Length; i++)
            {
                values[i] += part[i];
            }
        }
    }

    private T[] Gather<T>(T own)
        where T : class
    {
        (posts[rank], Calls) = (own, Calls + 1);
        barrier.SignalAndWait();
        T[] all = [.. posts.Cast<T>()];
        barrier.SignalAndWait();
        return all;
    }
}
