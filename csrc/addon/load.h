// Filling an empty tree from typed arrays.
#ifndef AVLMAP_LOAD_H
#define AVLMAP_LOAD_H

#include "call.h"

namespace avlmap {

// load(keys, ends, slots), as avl_index_load. `keys` is a Float64Array and `ends` undefined, or for a tree of
// bytes they are a Uint8Array and a Uint32Array. `slots` is an Int32Array with an element for each key, and
// overlaps neither. The result is the number of distinct keys.
void Load(Call &call);

} // namespace avlmap

#endif
