/* A hash table of items: 64-bit words whose high half is their hash. Private to the core.
 *
 * One large table would pause to rehash. So there are many segments, each a table with linear probing that
 * grows and shrinks by itself. The hash's low bits choose the segment, by linear hashing: segments split and
 * join one at a time, in a fixed order. Its high bits choose the place there. An item has its hash, so
 * rehashing reads nothing else.
 */
#ifndef AVL_HASH_H
#define AVL_HASH_H

#include "allocator.h"

/* Segments have this many items on average, and the largest twice as many. That bounds the longest pause. */
#ifndef AVL_SEGMENT_ITEMS
#define AVL_SEGMENT_ITEMS 65536u
#endif

#define AVL_NO_ITEM UINT64_MAX

typedef struct {
  uint64_t *items;
  uint32_t capacity, count; /* There is always a vacant place. */
} avl_segment;

typedef struct {
  avl_allocator *allocator;
  avl_segment *segments;
  uint32_t segment_count, segment_room; /* None until the first item. */
  uint32_t mask;                        /* The least 2^k - 1 that covers every segment's number. */
  uint32_t size;
} avl_hash;

static inline uint32_t hash_of_item(uint64_t item) { return (uint32_t)(item >> 32); }

/* The table has had an item. */
static inline avl_segment *segment_for(const avl_hash *table, uint32_t hash) {
  uint32_t number = hash & table->mask;
  return &table->segments[number < table->segment_count ? number : number & table->mask >> 1];
}

/* Where a search for `hash` starts. It goes on by `place_after` until it meets AVL_NO_ITEM. */
static inline uint32_t home_of(const avl_segment *segment, uint32_t hash) {
  return (uint32_t)((uint64_t)hash * segment->capacity >> 32);
}

static inline uint32_t place_after(const avl_segment *segment, uint32_t place) {
  return place + 1 == segment->capacity ? 0 : place + 1;
}

void avl_hash_init(avl_hash *table, avl_allocator *allocator);
void avl_hash_clear(avl_hash *table);

/* Gives the empty `copy` the same items. After a failure it is fit only to be cleared. */
bool avl_hash_copy(avl_hash *copy, const avl_hash *table);

/* Makes room for one more item with this hash. */
bool avl_hash_reserve(avl_hash *table, uint32_t hash);

/* There is room for it. */
void avl_hash_add(avl_hash *table, uint64_t item);

/* Where `item` is, or NULL. The caller may put another with the same hash there. */
uint64_t *avl_hash_find(const avl_hash *table, uint64_t item);

/* The table has it. This cannot fail: with no memory the table just does not shrink. */
void avl_hash_remove(avl_hash *table, uint64_t item);

#endif
