// Reading entries in order. Each read writes up to `count` entries to the exchange, from row kFirst on, and
// the result is how many.
#ifndef AVLMAP_READS_H
#define AVLMAP_READS_H

#include "call.h"

namespace avlmap {

// From the nearest key beyond the call's, or with kInclusive from that.
void ReadFrom(Call &call);

// From the entry whose rank is `from`.
void ReadAt(Call &call);

// Reads the one entry that a walk would start with, and removes it.
void Pop(Call &call);

// From the neighbour of the entry in slot `from`.
void ReadAfter(Call &call);

// Returns the byte keys of up to `count` entries from slot `from` on, end to end in one string, with their
// ends in the marks. The result is how many, at least one. A byte is a code unit, or with kAsString the keys
// are unpacked.
void ReadKeys(Call &call);

} // namespace avlmap

#endif
