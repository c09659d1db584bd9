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

// Joins the values of up to `count` entries, from slot `from` on, as ReadKeys does strings. The mark of one
// that is no string is inverted. It stops before a long one. But if that is the first, or if just one is
// asked for, the result is 0 and it returns that value, if it is a string.
void ReadStrings(Call &call);

// Returns the value of the entry in `slot`, if it is a string. False after an error.
bool ReturnString(Call &call, avl_slot slot);

} // namespace avlmap

#endif
