// How entries leave C, from an index or a priority map.
//
// A read of rows writes up to `count` entries to the exchange, from row kFirst on, and the result is how
// many. A row is a slot, a key that is a number, and a value's word. In a priority map it is a slot, an
// arrival and a score. Byte keys, members and strings are read apart, and only if they are wanted;
// but with kWithKey, a read of one row does ReadKeys too.
#ifndef AVLMAP_READS_H
#define AVLMAP_READS_H

#include "call.h"

namespace avlmap {

// Rows from the nearest key beyond the call's, or with kInclusive from that. Not for a priority map.
void ReadFrom(Call &call);

// Rows from the entry whose rank is `from`.
void ReadAt(Call &call);

// Rows from the neighbour of the entry in slot `from`.
void ReadAfter(Call &call);

// Writes the byte keys or members of up to `count` entries, from slot `from` on, end to end in the bytes,
// with their ends in the marks. The result is how many, at least one. The members are all of one `kind`, and
// a number is its double, big-endian.
//
// With kAsString, strings that are not ASCII are unpacked to the units instead, and `is_wide` says so. A
// string that comes alone is returned too, and so are a few short ones, joined.
//
// With kTails it only returns them, a byte for each unit: a prefix that they share, the rest of each, and
// then the ends of those parts as four little-endian bytes each.
void ReadKeys(Call &call);

// Returns the string that is `count` of those bytes or units, from number `from`.
void MakeText(Call &call);

// Reads the row of the entry that a walk would start with, and with kWithKey its key, and removes it. If its
// value is a string it returns that, and `count` is 1; otherwise it returns what ReadKeys would. With
// kBounded it removes nothing if that entry lies beyond the gap before the call's key or score, or with
// kInclusive after it.
void Pop(Call &call);

} // namespace avlmap

#endif
