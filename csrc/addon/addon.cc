// The addon's entry: its version, and `open`, which binds the operations to the caller's exchange.
#include <napi.h>

#include "operations.h"
#include "registry.h"

#define AVLMAP_QUOTE(text) #text
#define AVLMAP_STRING(macro) AVLMAP_QUOTE(macro)

namespace avlmap {
namespace {

// The pointer is read once, so the memory must be a SharedArrayBuffer's: that cannot be detached, shrunk or
// moved. Node-API has no test for one, but it is the only buffer of a typed array that is not an ArrayBuffer.
Exchange *ExchangeOf(Napi::Env env, Napi::Value view) {
  napi_typedarray_type type;
  size_t length;
  void *data;
  napi_value buffer;
  if (!view.IsTypedArray() ||
      napi_get_typedarray_info(env, view, &type, &length, &data, &buffer, nullptr) != napi_ok)
    return nullptr;
  bool fits = type == napi_uint8_array && length == sizeof(Exchange) &&
              reinterpret_cast<uintptr_t>(data) % alignof(Exchange) == 0;
  return fits && !Napi::Value(env, buffer).IsArrayBuffer() ? static_cast<Exchange *>(data) : nullptr;
}

Napi::Value Open(const Napi::CallbackInfo &info) {
  Exchange *exchange = ExchangeOf(info.Env(), info[0]);
  if (exchange) return BindOperations(info.Env(), info[0], exchange);
  napi_throw_type_error(info.Env(), "ERR_AVL_OPTION",
                        "The exchange must be a Uint8Array of the agreed length over a SharedArrayBuffer");
  return {};
}

Napi::Object Init(Napi::Env env, Napi::Object exports) {
  if (!Registry::Install(env)) {
    napi_throw_range_error(env, "ERR_AVL_NO_MEMORY", "Out of memory: the addon could not start");
    return exports;
  }
  exports.Set("version", AVLMAP_STRING(AVLMAP_VERSION));
  exports.Set("open", Napi::Function::New<Open>(env, "open"));
  return exports;
}

} // namespace

NODE_API_MODULE(avlmap, Init)

} // namespace avlmap
