using System.Globalization;
using System.Runtime.InteropServices;
using Seismic.Cli.Terminal;

namespace Seismic.Cli;

/// <summary>
/// The processes that <c>mpiexec</c> or <c>srun</c> started together. MPI is loaded only when there are several.
/// </summary>
internal sealed class MpiCluster : ICluster
{
    /// <summary>Sums go in pieces of this many samples, which bounds the memory that they take.</summary>
    private const int Piece = 1 << 22;

    private static readonly string[] Libraries = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];

    public int Rank => MPI.Communicator.world.Rank;

    public int Size => MPI.Communicator.world.Size;

    /// <summary>This process's share of the cores, if the launcher says how many processes the machine has.</summary>
    public static int Threads => Math.Max(1, Environment.ProcessorCount / Math.Max(1, Variable("MPI_LOCALNRANKS")));

    /// <summary>Whether this is one of several processes.</summary>
    public static bool IsLaunched => Variable("PMI_SIZE") > 1 || IsOpenMpi;

    private static bool IsOpenMpi => Variable("OMPI_COMM_WORLD_SIZE") > 1;

    /// <summary>
    /// Runs the work as a member. If it fails, every process is ended, since the others may be waiting for this one.
    /// </summary>
    public static int Run(Screen screen, Func<ICluster, int> work)
    {
        var library = Libraries
            .Select(name => NativeLibrary.TryLoad(name, out var handle) ? handle : 0)
            .FirstOrDefault(handle => handle != 0);
        if (IsOpenMpi || library == 0)
        {
            screen.Fail(
                IsOpenMpi
                    ? "Open MPI is not supported, because its library differs. Start the job with MPICH's mpiexec or with srun --mpi=pmi2."
                    : $"Several processes were started, but none of {string.Join(", ", Libraries)} was found. Install MPICH, or add its folder to LD_LIBRARY_PATH."
            );
            return Tool.BadInput;
        }

        NativeLibrary.SetDllImportResolver(typeof(MPI.Environment).Assembly, (_, _, _) => library);
        string[] arguments = [];
        var environment = new MPI.Environment(ref arguments, MPI.Threading.Funneled);
        var exitCode = work(new MpiCluster());
        if (exitCode != 0)
        {
            // The launcher drops output that it has not yet passed on.
            Thread.Sleep(TimeSpan.FromSeconds(0.5));
            MPI.Communicator.world.Abort(exitCode);
        }

        // MPI.NET registers these types and never frees them, of which MPICH would warn.
        foreach (var type in new[] { typeof(decimal), typeof(nint), typeof(nuint) })
        {
            var handle = MPI.DatatypeCache.GetDatatype(type);
            _ = MPI.Unsafe.MPI_Type_free(ref handle);
        }

        environment.Dispose();
        return exitCode;
    }

    public void Sum(float[] values)
    {
        for (var start = 0; start < values.Length; start += Math.Min(Piece, values.Length - start))
        {
            var piece = values.AsSpan(start, Math.Min(Piece, values.Length - start));
            MPI.Communicator.world.Allreduce(piece.ToArray(), MPI.Operation<float>.Add).CopyTo(piece);
        }
    }

    public byte[][] Exchange(byte[] message)
    {
        var lengths = MPI.Communicator.world.Allgather(message.Length);
        if (lengths.Sum(length => (long)length) > Array.MaxLength)
        {
            throw new ArgumentException(
                "The processes' results come to over 2 GB, which is more than they can exchange. Use a wider --cmp-spacing or a shorter line."
            );
        }

        var (all, start) = (MPI.Communicator.world.AllgatherFlattened(message, lengths), 0);
        return Array.ConvertAll(lengths, length => all[start..(start += length)]);
    }

    private static int Variable(string name) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), CultureInfo.InvariantCulture, out var value) ? value : 0;
}
