/* Blocks of bytes of any length, each with an owner. Private to the core.
 *
 * Blocks of about one size form a class, and lie side by side in that class's pages. A freed block is a hole,
 * which the next one of its class fills. When holes are many, the class's last block moves into one. So
 * memory goes back a little at a time in whatever order blocks are freed, which no allocator that cannot move
 * them can promise.
 *
 * A block is its owner, its bytes, some padding, and a last byte with its tag and the length of that padding.
 * One that is longer than the largest class is allocated by itself, and the block points to it.
 */
#ifndef AVL_POOL_H
#define AVL_POOL_H

#include <string.h>

#include "allocator.h"

/* Names a block: its page, and its place there. */
typedef uint32_t avl_ref;
#define AVL_NO_REF UINT32_MAX

#define AVL_PLACE_BITS 17
/* The most bytes in a page. With 32,767 of them a pool holds 64 GiB. */
#ifndef AVL_POOL_PAGE
#define AVL_POOL_PAGE (16u << AVL_PLACE_BITS)
#endif
#ifndef AVL_POOL_PAGES
#define AVL_POOL_PAGES ((1u << (32 - AVL_PLACE_BITS)) - 1)
#endif
/* Sizes rise in steps of 4 from 16 to 64, and from there in eight steps to each doubling, up to 32 KiB. */
#define AVL_POOL_CLASSES (13 + 9 * 8 + 1)
/* The last class is of the blocks that point to their bytes. */
#define AVL_OUTSIDE (AVL_POOL_CLASSES - 1)
/* An owner, and the last byte. */
#define AVL_BLOCK_OVERHEAD 5
/* As the padding in the last byte: its length is in the two bytes before. */
#define AVL_LONG_PADDING 63

typedef struct {
  uint8_t *bytes;
  uint32_t previous;   /* In its class; or if it is not in use, the next that is not. */
  uint32_t size, used; /* In bytes, and in blocks. */
  uint16_t stride;
  uint8_t size_class;
} avl_pool_page;

typedef struct {
  uint32_t last_page;
  uint32_t blocks, holes; /* Holes count as blocks. */
  avl_ref first_hole;
} avl_pool_class;

typedef struct avl_pool {
  avl_allocator *allocator;
  avl_pool_page *pages;
  uint32_t page_count, page_room, unused_page;
  avl_pool_class classes[AVL_POOL_CLASSES];
} avl_pool;

/* The block that was `from` is now `to`. */
typedef void (*avl_block_mover)(void *context, avl_ref from, avl_ref to);

void avl_pool_init(avl_pool *pool, avl_allocator *allocator);

/* Frees every block. */
void avl_pool_clear(avl_pool *pool);

/* Gives the empty `copy` the same blocks under the same names. After a failure it is fit only to be cleared.
 */
bool avl_pool_copy(avl_pool *copy, const avl_pool *pool);

/* Makes a block whose bytes and owner the caller then sets. No other block moves. */
avl_status avl_pool_add(avl_pool *pool, size_t length, uint8_t tag, avl_ref *ref);

/* May move up to two other blocks, which it reports. It cannot fail. */
void avl_pool_remove(avl_pool *pool, avl_ref ref, avl_block_mover on_move, void *context);

/* Takes back the block that was just added, and moves no other. */
void avl_pool_undo_add(avl_pool *pool, avl_ref ref);

/* Whether `ref`, which may be any number, names a block. */
bool avl_pool_has(const avl_pool *pool, avl_ref ref);

size_t avl_pool_count(const avl_pool *pool);

static inline uint8_t *pool_start(const avl_pool *pool, avl_ref ref) {
  const avl_pool_page *page = &pool->pages[ref >> AVL_PLACE_BITS];
  return page->bytes + (size_t)(ref & ((1u << AVL_PLACE_BITS) - 1)) * page->stride;
}

/* The slot of the entry that the block belongs to. */
static inline avl_slot *pool_owner(const avl_pool *pool, avl_ref ref) {
  return (avl_slot *)(void *)pool_start(pool, ref);
}

/* What a block of the class AVL_OUTSIDE has for bytes. It is not aligned there. */
typedef struct {
  uint8_t *bytes;
  size_t length;
} avl_outside;

static inline bool is_outside(const avl_pool *pool, avl_ref ref) {
  return pool->pages[ref >> AVL_PLACE_BITS].size_class == AVL_OUTSIDE;
}

static inline avl_outside outside_of(const avl_pool *pool, avl_ref ref) {
  avl_outside apart;
  memcpy(&apart, pool_start(pool, ref) + sizeof(avl_slot), sizeof apart);
  return apart;
}

static inline avl_blob pool_read(const avl_pool *pool, avl_ref ref) {
  uint32_t stride = pool->pages[ref >> AVL_PLACE_BITS].stride;
  uint8_t *start = pool_start(pool, ref), last = start[stride - 1], tag = last >> 6;
  if (is_outside(pool, ref)) {
    avl_outside apart = outside_of(pool, ref);
    return (avl_blob){apart.bytes, apart.length, tag};
  }
  uint16_t padding = last & AVL_LONG_PADDING;
  if (padding == AVL_LONG_PADDING) memcpy(&padding, start + stride - 1 - sizeof padding, sizeof padding);
  return (avl_blob){start + sizeof(avl_slot), stride - AVL_BLOCK_OVERHEAD - padding, tag};
}

#endif
