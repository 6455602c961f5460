namespace Seismic.Tests.Fixtures;

/// <summary>A cluster whose members are threads, as an application with its own engine would write one.</summary>
public sealed class ThreadCluster(int rank, Barrier barrier, object[] posts) : ICluster
{
    public int Rank => rank;

    public int Size => posts.Length;

    /// <summary>Runs the work on each member, and gives their results in order.</summary>
    public static T[] Run<T>(int size, Func<ICluster, T> work)
    {
        using var barrier = new Barrier(size);
        var posts = new object[size];
        T Member(int rank)
        {
            try
            {
                return work(new ThreadCluster(rank, barrier, posts));
            }
            finally
            {
                barrier.RemoveParticipant();
            }
        }

        return Task.WhenAll(
                Enumerable
                    .Range(0, size)
                    .Select(rank => Task.Factory.StartNew(() => Member(rank), TaskCreationOptions.LongRunning))
            )
            .GetAwaiter()
            .GetResult();
    }

    public byte[][] Exchange(byte[] message) => Gather(message);

    public void Sum(float[] values)
    {
        var parts = Gather<float[]>([.. values]);
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = (float)parts.Sum(part => (double)part[i]);
        }
    }

    private T[] Gather<T>(T own)
        where T : class
    {
        posts[rank] = own;
        barrier.SignalAndWait();
        T[] all = [.. posts.Cast<T>()];
        barrier.SignalAndWait();
        return all;
    }
}
