// The functions that the native engine calls.
#ifndef AVLMAP_OPERATIONS_H
#define AVLMAP_OPERATIONS_H

#include <napi.h>

#include "exchange.h"

namespace avlmap {

// An object of functions that work through `exchange`, which is the memory of `view`. Empty after an error.
Napi::Object BindOperations(Napi::Env env, Napi::Value view, Exchange *exchange);

} // namespace avlmap

#endif
