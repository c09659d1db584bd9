/* A priority map: members, each with a score, found by hashing and kept in order of score. C99, no other
 * dependency.
 *
 * Members are byte strings, which the map copies. Equal scores are in order of a number that the caller gives
 * with each entry, or else of their members. The rules on threads and errors are those of index.h. No read or
 * removal needs memory.
 */
#ifndef AVL_PRIORITIES_H
#define AVL_PRIORITIES_H

#include "index.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct avl_priorities avl_priorities;

typedef enum {
  AVL_TIES_BY_ARRIVAL, /* The caller gives no two entries the same `arrival`. */
  AVL_TIES_BY_MEMBER   /* By kind, and then by byte, a prefix first. */
} avl_ties;

#define AVL_MAX_ARRIVAL ((UINT64_C(1) << 56) - 1)

typedef struct {
  const uint8_t *bytes;
  size_t length; /* At most AVL_MAX_KEY_BYTES. */
  uint8_t kind;  /* From 0 to 3. Members of different kinds differ. */
} avl_member;

/* In one that is read, the member's bytes are the map's own, and last until its next change. */
typedef struct {
  uint64_t score;
  uint64_t arrival; /* At most AVL_MAX_ARRIVAL. It is 0 with AVL_TIES_BY_MEMBER. */
  avl_member member;
} avl_entry;

/* ---- Lifetime ---- */

/* An empty map, or NULL if there is no memory. `secret` keys the hash, and must be random if members come
 * from outside. No result depends on it. Of `config`, `on_move` is not used. */
avl_priorities *avl_priorities_create(const avl_config *config, avl_ties ties, const uint64_t secret[2]);

/* An independent map with the same entries, or NULL if there is no memory. O(n). */
avl_priorities *avl_priorities_copy(const avl_priorities *map);

void avl_priorities_clear(avl_priorities *map);

/* NULL is allowed. */
void avl_priorities_destroy(avl_priorities *map);

/* ---- By member ---- */

/* Inserts the entry (AVL_OK), or finds its member (AVL_EXISTS). Then with `overwrite` the member takes the
 * new score and arrival, unless it has that score already. O(log n), and O(1) beyond either end. */
avl_status avl_priorities_set(avl_priorities *map, const avl_entry *entry, bool overwrite);

/* Says whether the member is there. Either of `entry` and `rank` may be NULL. O(1), and for the rank O(log
 * n). */
bool avl_priorities_find(const avl_priorities *map, const avl_member *member, avl_entry *entry,
                         uint32_t *rank);

/* Says whether the member was there. O(log n). */
bool avl_priorities_remove(avl_priorities *map, const avl_member *member);

/* ---- By order ---- */

/* The number of entries with a lower score, or with `inclusive` one that is not higher. O(log n). */
uint32_t avl_priorities_count_below(const avl_priorities *map, uint64_t score, bool inclusive);

/* The number of entries that would come before `entry`, and whether the next is equal to it in score and tie.
 * O(log n), times the logarithm of the number that have its score. */
uint32_t avl_priorities_rank(const avl_priorities *map, const avl_entry *entry, bool *is_there);

/* Reads up to `count` entries, from the one with `rank` before it, and returns how many. */
uint32_t avl_priorities_read(const avl_priorities *map, uint32_t rank, avl_direction direction,
                             uint32_t count, avl_entry *entries);

/* The index of its scores, to traverse. A change to the map turns a traverser off. */
const avl_index *avl_priorities_order(const avl_priorities *map);

/* As avl_priorities_read, from the entry that a traverser of that index is on. It moves the traverser as
 * avl_traverser_read does. */
uint32_t avl_priorities_read_from(const avl_priorities *map, avl_traverser *at, avl_direction direction,
                                  uint32_t count, avl_entry *entries);

/* The arrivals of the entries that have these slots in that index. */
void avl_priorities_read_arrivals(const avl_priorities *map, const avl_slot *slots, uint32_t count,
                                  uint64_t *arrivals);

/* Removes up to `count` entries from `rank` on, and returns how many. */
uint32_t avl_priorities_remove_ranks(avl_priorities *map, uint32_t rank, uint32_t count);

/* ---- Inspection ---- */

uint32_t avl_priorities_size(const avl_priorities *map);
avl_ties avl_priorities_ties(const avl_priorities *map);
avl_stats avl_priorities_stats(const avl_priorities *map);

/* Recomputes every invariant. Describes the first broken one, or returns NULL. O(n). */
const char *avl_priorities_verify(const avl_priorities *map);

#ifdef __cplusplus
}
#endif
#endif
