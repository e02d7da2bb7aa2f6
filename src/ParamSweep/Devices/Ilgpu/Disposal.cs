using System.Runtime.CompilerServices;
using ILGPU.Runtime;

namespace ParamSweep.Devices.Ilgpu;

/// <summary>
/// Frees a device's resources without ever failing. A card that has broken down answers every later call with the same
/// error, which has been reported already, and must not end a run that another device has finished.
/// </summary>
internal static class Disposal
{
    public static void Quietly(params ReadOnlySpan<IDisposable?> resources)
    {
        foreach (IDisposable? resource in resources)
        {
            try
            {
                resource?.Dispose();
            }
            catch (AcceleratorException)
            {
                // The driver takes back whatever is left when the context is destroyed.
            }
        }
    }

    /// <summary>ILGPU would stop at the first object that cannot be freed, and never destroy the context.</summary>
    public static void Close(Accelerator accelerator)
    {
        List<AcceleratorObject> children = [];
        ForEachChildObject<AcceleratorObject>(accelerator, children.Add);
        children.Reverse();
        Quietly([.. children, accelerator]);
    }

    [UnsafeAccessor(UnsafeAccessorKind.Method)]
    private static extern void ForEachChildObject<T>(Accelerator accelerator, Action<T> callback)
        where T : AcceleratorObject;
}
