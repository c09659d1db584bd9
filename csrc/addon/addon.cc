// The addon's entry: its version, and `open`, which binds the operations to the caller's exchange.
#include <napi.h>

#include "operations.h"
#include "registry.h"

#define AVLMAP_QUOTE(text) #text
#define AVLMAP_STRING(macro) AVLMAP_QUOTE(macro)

namespace avlmap {
namespace {

napi_value Global(napi_env env, const char *name) {
  napi_value global, value = nullptr;
  if (napi_get_global(env, &global) == napi_ok) napi_get_named_property(env, global, name, &value);
  return value;
}

bool IsInstance(napi_env env, napi_value value, napi_value constructor) {
  bool is = false;
  return napi_instanceof(env, value, constructor, &is) == napi_ok && is;
}

// Finds out by trying, so a buffer that can be detached is.
bool ResistsDetaching(napi_env env, napi_value buffer) {
  bool is_detached = true;
  napi_detach_arraybuffer(env, buffer);
  return napi_is_detached_arraybuffer(env, buffer, &is_detached) == napi_ok && !is_detached;
}

// Node-API has no test for a SharedArrayBuffer, but it is the only buffer of a typed array that is not an
// ArrayBuffer. Bun 1.3 says that it is one. A prototype can be forged, so it is believed only in a runtime
// that says the same of a new SharedArrayBuffer. The global can be replaced too, so the last test runs no
// JavaScript.
bool IsShared(Napi::Env env, napi_value buffer) {
  if (!Napi::Value(env, buffer).IsArrayBuffer()) return true;
  napi_value shared = Global(env, "SharedArrayBuffer"), fresh;
  bool hidden = shared && Napi::Value(env, shared).IsFunction() && IsInstance(env, buffer, shared) &&
                !IsInstance(env, buffer, Global(env, "ArrayBuffer")) &&
                napi_new_instance(env, shared, 0, nullptr, &fresh) == napi_ok &&
                Napi::Value(env, fresh).IsArrayBuffer() && ResistsDetaching(env, buffer);
  if (hidden && Registry::Of(env)) Registry::Of(env)->hides_sharing = true;
  return hidden;
}

// The pointer is read once, so the memory must be a SharedArrayBuffer's: that cannot be detached, shrunk or
// moved.
Exchange *ExchangeOf(Napi::Env env, Napi::Value view) {
  napi_typedarray_type type;
  size_t length;
  void *data;
  napi_value buffer;
  if (!view.IsTypedArray() ||
      napi_get_typedarray_info(env, view, &type, &length, &data, &buffer, nullptr) != napi_ok)
    return nullptr;
  bool fits = type == napi_uint8_array && length >= sizeof(Exchange) &&
              reinterpret_cast<uintptr_t>(data) % alignof(Exchange) == 0;
  return fits && IsShared(env, buffer) ? static_cast<Exchange *>(data) : nullptr;
}

Napi::Value Open(const Napi::CallbackInfo &info) {
  Exchange *exchange = ExchangeOf(info.Env(), info[0]);
  if (exchange) return BindOperations(info.Env(), info[0], exchange);
  napi_throw_type_error(
      info.Env(), "ERR_AVL_OPTION",
      "The exchange must be a Uint8Array of at least the agreed length over a SharedArrayBuffer");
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
