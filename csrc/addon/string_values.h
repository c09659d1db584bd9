// Values that are strings, kept as the blobs of an index: a byte a character if they are all Latin-1, and
// otherwise two.
#ifndef AVLMAP_STRING_VALUES_H
#define AVLMAP_STRING_VALUES_H

#include "call.h"

namespace avlmap {

// As an insertion near the node `from`, with the second argument for its value.
void InsertString(Call &call);

// Makes the argument the value of the entry in slot `from`.
void WriteString(Call &call);

// Returns the value of the entry in slot `from`, if it is a string. It also asks for that of the slot
// `count`, which a walk will want soon.
void ReadString(Call &call);

// Returns the value of the entry in `slot`, if it is a string.
void ReturnString(Call &call, avl_slot slot);

} // namespace avlmap

#endif
