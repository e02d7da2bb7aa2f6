using System.Runtime.InteropServices;
using System.Text;

namespace ParamSweep.Results;

/// <summary>What a path leads to: the end of its symbolic links, and whether that is an ordinary file.</summary>
internal static class FileSystem
{
    /// <summary>As many links as Linux follows before it takes them for a loop.</summary>
    private const int MostLinks = 40;

    private const int TypeBits = 0xF000;
    private const int DirectoryType = 0x4000;
    private const int RegularFileType = 0x8000;

    /// <summary>The full path with every symbolic link followed. Its end need not exist.</summary>
    public static string RealPath(string path)
    {
        int links = 0;
        return Follow(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)), ref links);
    }

    /// <summary>The number of the open file that a path such as /dev/stdout stands for; null for others.</summary>
    public static int? Descriptor(string realPath)
    {
        bool isInDescriptorFolder = realPath.Split('/') is ["", "dev", "fd", _] or ["", "proc", _, "fd", _];
        return isInDescriptorFolder && int.TryParse(Path.GetFileName(realPath), out int number) ? number : null;
    }

    /// <summary>Whether a path is a pipe, a device or a socket. It is not opened, since that may wait.</summary>
    public static bool IsSpecial(string path)
    {
        // The runtime's own stat has one layout on every Unix: flags, then the mode, in under 256 bytes.
        int[] status = new int[64];
        if (OperatingSystem.IsWindows() || Stat(Encoding.UTF8.GetBytes($"{path}\0"), status) != 0)
        {
            return false;
        }

        int mode = status[1];
        return (mode & TypeBits) is not (DirectoryType or RegularFileType);
    }

    /// <summary>The system's own words for a fault, without the name of whichever hidden file met it.</summary>
    public static string Cause(Exception fault) => fault.GetBaseException() switch
    {
        IOException { HResult: > 0 } unix => $"{Marshal.GetPInvokeErrorMessage(unix.HResult)}.",
        _ => fault.Message,
    };

    private static string Follow(string path, ref int links)
    {
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        // A link's ".." leaves the folder that it really is in, so the folder is followed first.
        string folder = Follow(parent, ref links);
        string named = Path.TrimEndingDirectorySeparator(Path.GetFullPath(Path.GetFileName(path), folder));
        if (Descriptor(named) is not null || new FileInfo(named).LinkTarget is not { } target)
        {
            return named;
        }

        if (++links > MostLinks)
        {
            throw new InputException($"The symbolic link '{named}' leads back to itself.", "Mend or remove it.");
        }

        return Follow(Path.TrimEndingDirectorySeparator(Path.Combine(folder, target)), ref links);
    }

    [DllImport("libSystem.Native", EntryPoint = "SystemNative_Stat")]
    private static extern int Stat(byte[] path, [Out] int[] status);
}
