namespace Seismic.Api.Formats;

/// <summary>The changes of a set of outputs, which are made together or not at all.</summary>
internal sealed class Staging : IDisposable
{
    private readonly List<(string Path, StagedFile File)> _files = [];
    private readonly List<string> _newFolders = [];
    private readonly Dictionary<string, string> _jobs = [];
    private readonly List<(string Path, string Job)> _outdated = [];
    private readonly List<Action<string[]>> _last = [];

    /// <summary>The files that are read, which stay even if they are outdated.</summary>
    public List<string> Inputs { get; } = [];

    /// <summary>
    /// Makes a folder the <see cref="ResultFolder"/> of a job, whose earlier result may have had these names. The first claim
    /// holds, so that a part which a larger job saves belongs to that.
    /// </summary>
    public void Claim(string folder, string job, IEnumerable<string> outdated)
    {
        _jobs.TryAdd(OutputTarget.Resolve(folder), job);
        _outdated.AddRange(outdated.Select(name => (Path.Combine(folder, name), _jobs[OutputTarget.Resolve(folder)])));
    }

    public void Write(string path, Action<Stream> write, TraceOrigin origin) => Fill(path, Add(path), write, origin);

    /// <summary>A file that is written at the commit, and is told the warnings of that.</summary>
    public void WriteLast(string path, Action<Stream, string[]> write)
    {
        var file = Add(path);
        _last.Add(warnings => Fill(path, file, stream => write(stream, warnings), TraceOrigin.File));
    }

    public void Commit(Action<string> warn)
    {
        if (_files.Count == 0)
        {
            return;
        }

        List<string> left = [];
        var results = _files.FindAll(staged => _jobs.ContainsKey(FolderOf(staged.Path)));
        var folders = Account(results, left);
        string[] warnings = [.. Warnings(left)];
        _last.ForEach(write => write(warnings));
        List(results, folders);
        try
        {
            _files.ForEach(staged => Guard(staged.Path, staged.File.Place));
        }
        catch (SeismicFileException)
        {
            Enumerable.Reverse(_files).ToList().ForEach(staged => Guard(staged.Path, staged.File.TakeBack));
            throw;
        }

        foreach (var (_, file) in _files)
        {
            file.Settle();
            var folder = Path.GetDirectoryName(file.Final)!;
            StagedFile.RemoveAbandoned(folder, folders.ContainsKey(folder) ? null : Path.GetFileName(file.Final));
        }

        RemoveEmpty(folders.Keys.Except(_jobs.Keys));
        Array.ForEach(warnings, warn);
        _newFolders.Clear();
        Dispose();
    }

    public void Dispose()
    {
        _files.ForEach(staged => staged.File.Dispose());
        RemoveEmpty(Enumerable.Reverse(_newFolders));
        _files.Clear();
        _newFolders.Clear();
        _outdated.Clear();
        _last.Clear();
        _jobs.Clear();
    }

    private static string FolderOf(string path) => OutputTarget.Resolve(Path.GetDirectoryName(Path.GetFullPath(path))!);

    private static void RemoveEmpty(IEnumerable<string> folders)
    {
        foreach (var folder in folders.Where(Directory.Exists))
        {
            if (!Directory.EnumerateFileSystemEntries(folder).Any())
            {
                Directory.Delete(folder);
            }
        }
    }

    private static void Guard(string path, Action action)
    {
        try
        {
            action();
        }
        catch (Exception cause)
            when (cause is UnauthorizedAccessException or (IOException and not SeismicFileException))
        {
            throw new SeismicFileException(path, $"the file cannot be written. {cause.Message}", cause);
        }
    }

    private StagedFile Add(string path)
    {
        var file = new StagedFile(OutputTarget.Resolve(path));
        if (_files.Exists(other => other.File.Final == file.Final))
        {
            throw new SeismicFileException(path, "two outputs have this name. Give each its own.");
        }

        _files.Add((path, file));
        return file;
    }

    private void Fill(string path, StagedFile file, Action<Stream> write, TraceOrigin origin) => Guard(path, () =>
        {
            MakeFolder(Path.GetDirectoryName(file.Final)!);
            file.Write(write, origin);
        });

    private IEnumerable<string> Warnings(List<string> left)
    {
        if (_files.FindAll(staged => staged.File.KeepAs is not null) is [_, ..] kept)
        {
            var names = kept.Select(staged => $"{staged.Path} as {Path.GetFileName(staged.File.KeepAs)}");
            yield return $"Files that were edited, or that this command has not listed as its own, are kept: {string.Join(", ", names)}.";
        }

        if (left.Count > 0)
        {
            yield return $"These are left from earlier, and are no part of this result: {string.Join(", ", left)}.";
        }
    }

    /// <summary>Decides what becomes of the files that the result folders hold, and gives the folders.</summary>
    private Dictionary<string, ResultFolder> Account(List<(string Path, StagedFile File)> results, List<string> left)
    {
        bool Stays(string path) =>
            File.Exists(path) && !_files.Exists(staged => staged.File.Final == OutputTarget.Resolve(path));
        var folders = results
            .Select(staged => staged.Path)
            .Concat(_outdated.Select(old => old.Path).Where(Stays))
            .Select(FolderOf)
            .Distinct()
            .ToDictionary(folder => folder, folder => new ResultFolder(folder));
        foreach (var (path, file) in results)
        {
            var (folder, job, name) = (folders[FolderOf(path)], _jobs[FolderOf(path)], Path.GetFileName(path));
            var isAnothers = new FileInfo(file.Final) is { Exists: true, Length: > 0 } && !folder.Owns(job, name);
            file.KeepAs = isAnothers ? ResultFolder.FreeName(file.Final) : null;
            if (folder.Written.TryGetValue(name, out var earlier) && earlier.Job != job)
            {
                // The rest of the other job's result would seem to belong with this file.
                var rest = folder.Written.Where(other => other.Value.Job == earlier.Job);
                _outdated.AddRange(rest.Select(other => (Path.Combine(Path.GetDirectoryName(path)!, other.Key), job)));
            }
        }

        foreach (var (path, job) in _outdated.Distinct().Where(old => Stays(old.Path)).ToList())
        {
            var (folder, name, final) = (
                folders.GetValueOrDefault(FolderOf(path)),
                Path.GetFileName(path),
                OutputTarget.Resolve(path)
            );
            if (
                folder?.Owns(job, name) == true
                && new FileInfo(path).LinkTarget is null
                && OutputTarget.Problem(final) is null
                && !OutputTarget.IsAmong(final, Inputs)
            )
            {
                folder.Written.Remove(name);
                _files.Add((path, new(final)));
            }
            else
            {
                left.Add(path);
            }
        }

        return folders;
    }

    /// <summary>Stages the new lists of the result folders.</summary>
    private void List(List<(string Path, StagedFile File)> results, Dictionary<string, ResultFolder> folders)
    {
        foreach (var (path, file) in results)
        {
            var folder = FolderOf(path);
            Guard(path, () => folders[folder].Written[Path.GetFileName(path)] = (_jobs[folder], file.Checksum()));
        }

        foreach (var folder in folders.Values)
        {
            if (folder.Written.Count > 0)
            {
                Write(folder.ListPath, folder.WriteList, TraceOrigin.File);
            }
            else
            {
                _files.Add((folder.ListPath, new(folder.ListPath)));
            }
        }
    }

    private void MakeFolder(string folder)
    {
        if (!Directory.Exists(folder))
        {
            MakeFolder(Path.GetDirectoryName(folder)!);
            Directory.CreateDirectory(folder);
            _newFolders.Add(folder);
        }
    }
}
