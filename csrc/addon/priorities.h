// The operations on a priority map.
//
// An entry's score is the exchange's key, and its arrival the first of the values, as a double. Its member's
// kind is in the mode. A member that is a number is the first of the numbers, and any other is passed as a
// byte key is.
#ifndef AVLMAP_PRIORITIES_H
#define AVLMAP_PRIORITIES_H

#include "call.h"

namespace avlmap {

// The result says whether the member is new.
void SetMember(Call &call);

// The result is -1 if the member is absent, and otherwise with kWithRank its rank. With kWithEntry it leaves
// the score and the arrival.
void FindMember(Call &call);

// The result says whether it was there.
void RemoveMember(Call &call);

// The result is the number of lower scores, or with kInclusive those that are not higher.
void RankScore(Call &call);

// The result is the entry's rank, or `~rank` if the map has none that is equal in score and tie.
void RankEntry(Call &call);

// Reads up to `count` entries from the rank `from`, and the result is how many. A row has a score among the
// numbers, an arrival among the values and a kind among the slots. Members that are numbers are doubles, by
// row, in place of the moves. The others are returned end to end in one string, with their ends in the marks.
void ReadEntries(Call &call);

// Reads the one entry that a walk would start with, and removes it.
void PopEntry(Call &call);

// Removes `count` entries from the rank `from`.
void RemoveEntries(Call &call);

} // namespace avlmap

#endif
