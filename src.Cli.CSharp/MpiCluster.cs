using System.Globalization;
using System.Runtime.InteropServices;

namespace Seismic.Cli;

/// <summary>The processes that <c>mpiexec</c> or <c>srun</c> started together. MPI is loaded only when there are several.</summary>
internal sealed class MpiCluster : ICluster, IDisposable
{
    /// <summary>Sums go in pieces of this many samples, which bounds the memory that they take.</summary>
    private const int Piece = 1 << 22;

    private static readonly string[] Libraries = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];

    private readonly MPI.Environment _environment;

    private MpiCluster()
    {
        var library = OperatingSystem.IsWindows() ? 0 : Libraries.Select(name => NativeLibrary.TryLoad(name, out var handle) ? handle : 0).FirstOrDefault(handle => handle != 0);
        if (library == 0 && !OperatingSystem.IsWindows())
        {
            throw new IOException($"Several processes were started, but none of {string.Join(", ", Libraries)} was found. Install MPICH, or add its folder to LD_LIBRARY_PATH.");
        }

        NativeLibrary.SetDllImportResolver(typeof(MPI.Environment).Assembly, (_, _, _) => library);
        string[] arguments = [];
        _environment = new(ref arguments, MPI.Threading.Funneled);
    }

    public int Rank => MPI.Communicator.world.Rank;

    public int Size => MPI.Communicator.world.Size;

    /// <summary>This process's share of the cores, if the launcher says how many processes the machine has.</summary>
    public static int Threads => Math.Max(1, Environment.ProcessorCount / Math.Max(1, Variable("MPI_LOCALNRANKS")));

    /// <summary>The cluster, or null for a process that runs alone.</summary>
    public static MpiCluster? Join() =>
        Variable("OMPI_COMM_WORLD_SIZE") > 1 ? throw new IOException("Open MPI is not supported, because its library differs. Start the job with MPICH's mpiexec or with srun --mpi=pmi2.")
        : Variable("PMI_SIZE") > 1 ? new MpiCluster()
        : null;

    /// <summary>Ends every process, since the others may be waiting for this one.</summary>
    public static void Abort(int exitCode) => MPI.Communicator.world.Abort(exitCode);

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
            throw new ArgumentException("The processes' results come to over 2 GB, which is more than they can exchange. Use a wider --cmp-spacing or a shorter line.");
        }

        var (all, start) = (MPI.Communicator.world.AllgatherFlattened(message, lengths), 0);
        return Array.ConvertAll(lengths, length => all[start..(start += length)]);
    }

    public void Dispose() => _environment.Dispose();

    private static int Variable(string name) => int.TryParse(Environment.GetEnvironmentVariable(name), CultureInfo.InvariantCulture, out var value) ? value : 0;
}
