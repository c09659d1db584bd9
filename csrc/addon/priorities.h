// The operations on a priority map.
//
// An entry's score is the exchange's key, and its arrival the second of the numbers. Its member has the
// `kind`. One that is a number is the first of the numbers, and any other is passed as a byte key is. Entries
// are read as in reads.h.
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

// Removes `count` entries from the rank `from`.
void RemoveEntries(Call &call);

} // namespace avlmap

#endif
