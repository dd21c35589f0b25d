using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.ML.OnnxRuntime;

namespace RealtimeEncoder.Inference.Compute;

/// <summary>
/// An input that the host rewrites for each frame. Binding is what copies it to a GPU, so there it is bound again
/// every frame. The managed <c>BindInput</c> allocates, so this calls the C function behind it.
/// </summary>
internal sealed unsafe partial class FrameInput(string name, HostTensor tensor)
{
    // Places in the OrtApi table of onnxruntime_c_api.h, which only ever grows at its end.
    private const int ReleaseStatusSlot = 93;
    private const int BindInputSlot = 136;
    private const uint ApiVersion = 4;

    private readonly byte[] _name = Encoding.UTF8.GetBytes(name + '\0');

    public Span<float> Values => tensor.Values;

    public void Bind(OrtIoBinding binding) => binding.BindInput(name, tensor.Value);

    /// <summary>The same as <see cref="Bind"/>, without allocating.</summary>
    public void Upload(OrtIoBinding binding)
    {
        void** api = ((delegate* unmanaged<uint, void**>)OrtGetApiBase()[0])(ApiVersion);
        var bindInput = (delegate* unmanaged<nint, byte*, nint, nint>)api[BindInputSlot];
        fixed (byte* utf8 = _name)
        {
            nint failure = bindInput(binding.DangerousGetHandle(), utf8, HandleOf(tensor.Value));
            if (failure != 0)
            {
                // The managed call fails likewise, and throws with the library's message.
                ((delegate* unmanaged<nint, void>)api[ReleaseStatusSlot])(failure);
                Bind(binding);
            }
        }
    }

    [LibraryImport("onnxruntime")]
    private static partial void** OrtGetApiBase();

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "get_Handle")]
    private static extern nint HandleOf(OrtValue value);
}
