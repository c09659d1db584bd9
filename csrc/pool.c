#include "pool.h"

#define NO_PAGE UINT32_MAX
#define LARGEST_STRIDE 32768
#define LEAST_PAGE 256

/* A hole has no owner, and is in its class's list of them. */
typedef struct {
  avl_slot owner;
  avl_ref previous, next;
} hole;

static hole *hole_at(const avl_pool *pool, avl_ref ref) { return (hole *)(void *)pool_start(pool, ref); }

static avl_ref ref_at(uint32_t page, uint32_t place) { return page << AVL_PLACE_BITS | place; }

/* The class for blocks of `size` bytes in all, and its stride. */
static uint32_t class_for(size_t size, uint32_t *stride) {
  uint32_t first = 0, bits = 2;
  if (size <= 16) size = 16;
  if (size > 64)
    for (first = 8, bits = 3; size > (size_t)16 << bits; bits++) first += 8;
  uint32_t steps = (uint32_t)((size - 1) >> bits) + 1;
  *stride = steps << bits;
  return first + steps - 4;
}

void avl_pool_init(avl_pool *pool, avl_allocator *allocator) {
  *pool = (avl_pool){.allocator = allocator, .unused_page = NO_PAGE};
  for (int i = 0; i < AVL_POOL_CLASSES; i++) pool->classes[i] = (avl_pool_class){NO_PAGE, 0, 0, AVL_NO_REF};
}

/* ---- Pages ---- */

static avl_status reserve_page(avl_pool *pool) {
  if (pool->unused_page != NO_PAGE) return AVL_OK;
  if (pool->page_count == AVL_POOL_PAGES) return AVL_LIMIT;
  if (pool->page_count == pool->page_room) {
    uint32_t room = pool->page_room ? 2 * pool->page_room : 4;
    size_t item = sizeof *pool->pages;
    void *pages = avl_reallocate(pool->allocator, pool->pages, pool->page_room * item, room * item);
    if (!pages) return AVL_NO_MEMORY;
    pool->pages = pages;
    pool->page_room = room;
  }
  pool->unused_page = pool->page_count++;
  pool->pages[pool->unused_page] = (avl_pool_page){.previous = NO_PAGE};
  return AVL_OK;
}

/* A new page is about an eighth of its class, so little is ever idle and nothing is ever copied. */
static avl_status add_page(avl_pool *pool, uint32_t size_class, uint32_t stride) {
  avl_pool_class *c = &pool->classes[size_class];
  uint64_t size = (uint64_t)c->blocks * stride / 8;
  if (size < LEAST_PAGE) size = LEAST_PAGE;
  size = 2 * size > AVL_POOL_PAGE ? AVL_POOL_PAGE : size / stride * stride;
  if (size < stride) size = stride;
  avl_status status = reserve_page(pool);
  if (status != AVL_OK) return status;
  uint8_t *bytes = avl_reallocate(pool->allocator, NULL, 0, (size_t)size);
  if (!bytes) return AVL_NO_MEMORY;
  uint32_t number = pool->unused_page;
  pool->unused_page = pool->pages[number].previous;
  pool->pages[number] =
      (avl_pool_page){bytes, c->last_page, (uint32_t)size, 0, (uint16_t)stride, (uint8_t)size_class};
  c->last_page = number;
  return AVL_OK;
}

/* Forgets the last block of a class, and frees its page if that leaves it empty. */
static void drop_last(avl_pool *pool, avl_pool_class *c) {
  uint32_t number = c->last_page;
  avl_pool_page *page = &pool->pages[number];
  c->blocks--;
  if (--page->used) return;
  avl_reallocate(pool->allocator, page->bytes, page->size, 0);
  c->last_page = page->previous;
  *page = (avl_pool_page){.previous = pool->unused_page};
  pool->unused_page = number;
}

static avl_ref last_of(const avl_pool *pool, const avl_pool_class *c) {
  return ref_at(c->last_page, pool->pages[c->last_page].used - 1);
}

/* ---- Holes ---- */

static void make_hole(avl_pool *pool, avl_pool_class *c, avl_ref ref) {
  *hole_at(pool, ref) = (hole){AVL_NO_SLOT, AVL_NO_REF, c->first_hole};
  if (c->holes++) hole_at(pool, c->first_hole)->previous = ref;
  c->first_hole = ref;
}

static avl_ref take_hole(avl_pool *pool, avl_pool_class *c, avl_ref ref) {
  hole taken = *hole_at(pool, ref);
  if (taken.next != AVL_NO_REF) hole_at(pool, taken.next)->previous = taken.previous;
  if (taken.previous == AVL_NO_REF)
    c->first_hole = taken.next;
  else
    hole_at(pool, taken.previous)->next = taken.next;
  c->holes--;
  return ref;
}

/* ---- Blocks ---- */

static avl_status take_block(avl_pool *pool, uint32_t size_class, uint32_t stride, avl_ref *ref) {
  avl_pool_class *c = &pool->classes[size_class];
  if (c->holes) {
    *ref = take_hole(pool, c, c->first_hole);
    return AVL_OK;
  }
  const avl_pool_page *last = c->blocks ? &pool->pages[c->last_page] : NULL;
  avl_status status =
      last && (last->used + 1) * stride <= last->size ? AVL_OK : add_page(pool, size_class, stride);
  if (status != AVL_OK) return status;
  *ref = ref_at(c->last_page, pool->pages[c->last_page].used++);
  c->blocks++;
  return AVL_OK;
}

avl_status avl_pool_add(avl_pool *pool, size_t length, uint8_t tag, avl_ref *ref) {
  avl_outside apart = {NULL, length};
  if (length > LARGEST_STRIDE - AVL_BLOCK_OVERHEAD) {
    apart.bytes = avl_reallocate(pool->allocator, NULL, 0, length);
    if (!apart.bytes) return AVL_NO_MEMORY;
    length = sizeof apart;
  }
  uint32_t stride, size_class = class_for(length + AVL_BLOCK_OVERHEAD, &stride);
  avl_status status = take_block(pool, apart.bytes ? AVL_OUTSIDE : size_class, stride, ref);
  if (status != AVL_OK) {
    if (apart.bytes) avl_reallocate(pool->allocator, apart.bytes, apart.length, 0);
    return status;
  }
  uint8_t *start = pool_start(pool, *ref);
  uint16_t padding = (uint16_t)(stride - AVL_BLOCK_OVERHEAD - length);
  *pool_owner(pool, *ref) = 0;
  if (apart.bytes) memcpy(start + sizeof(avl_slot), &apart, sizeof apart);
  if (padding >= AVL_LONG_PADDING) memcpy(start + stride - 1 - sizeof padding, &padding, sizeof padding);
  start[stride - 1] = (uint8_t)(tag << 6 | (padding < AVL_LONG_PADDING ? padding : AVL_LONG_PADDING));
  return AVL_OK;
}

static void free_outside(avl_pool *pool, avl_ref ref) {
  if (!is_outside(pool, ref) || *pool_owner(pool, ref) == AVL_NO_SLOT) return;
  avl_outside apart = outside_of(pool, ref);
  avl_reallocate(pool->allocator, apart.bytes, apart.length, 0);
}

static avl_pool_class *class_of(avl_pool *pool, avl_ref ref) {
  return &pool->classes[pool->pages[ref >> AVL_PLACE_BITS].size_class];
}

void avl_pool_undo_add(avl_pool *pool, avl_ref ref) {
  avl_pool_class *c = class_of(pool, ref);
  free_outside(pool, ref);
  if (ref == last_of(pool, c))
    drop_last(pool, c);
  else
    make_hole(pool, c, ref);
}

void avl_pool_remove(avl_pool *pool, avl_ref ref, avl_block_mover on_move, void *context) {
  avl_pool_class *c = class_of(pool, ref);
  free_outside(pool, ref);
  make_hole(pool, c, ref);
  /* Blocks that come and go fill the holes, and move nothing. */
  for (; c->holes > c->blocks / 16; drop_last(pool, c)) {
    avl_ref last = last_of(pool, c);
    bool is_hole = *pool_owner(pool, last) == AVL_NO_SLOT;
    avl_ref vacant = take_hole(pool, c, is_hole ? last : c->first_hole);
    if (is_hole) continue;
    memcpy(pool_start(pool, vacant), pool_start(pool, last), pool->pages[c->last_page].stride);
    on_move(context, last, vacant);
  }
}

/* ---- The whole ---- */

void avl_pool_clear(avl_pool *pool) {
  for (uint32_t number = 0; number < pool->page_count; number++) {
    const avl_pool_page *page = &pool->pages[number];
    for (uint32_t i = 0; page->size_class == AVL_OUTSIDE && i < page->used; i++)
      free_outside(pool, ref_at(number, i));
    avl_reallocate(pool->allocator, page->bytes, page->size, 0);
  }
  avl_reallocate(pool->allocator, pool->pages, pool->page_room * sizeof *pool->pages, 0);
  avl_pool_init(pool, pool->allocator);
}

/* Gives a block of `copy` bytes of its own, in place of those that it points to. */
static bool copy_outside(avl_pool *copy, avl_ref ref) {
  if (*pool_owner(copy, ref) == AVL_NO_SLOT) return true;
  avl_outside apart = outside_of(copy, ref);
  uint8_t *bytes = avl_reallocate(copy->allocator, NULL, 0, apart.length);
  if (!bytes) return false;
  apart.bytes = memcpy(bytes, apart.bytes, apart.length);
  memcpy(pool_start(copy, ref) + sizeof(avl_slot), &apart, sizeof apart);
  return true;
}

bool avl_pool_copy(avl_pool *copy, const avl_pool *pool) {
  if (!pool->page_count) return true;
  copy->pages = avl_reallocate(copy->allocator, NULL, 0, pool->page_room * sizeof *pool->pages);
  if (!copy->pages) return false;
  copy->page_room = pool->page_room;
  for (uint32_t number = 0; number < pool->page_count; number++) {
    const avl_pool_page *from = &pool->pages[number];
    avl_pool_page *to = &copy->pages[number];
    *to = *from;
    to->bytes = avl_reallocate(copy->allocator, NULL, 0, from->size);
    if (from->bytes && !to->bytes) return false;
    copy->page_count++;
    if (from->bytes) memcpy(to->bytes, from->bytes, (size_t)from->used * from->stride);
    for (uint32_t i = 0; from->size_class == AVL_OUTSIDE && i < from->used; i++) {
      if (copy_outside(copy, ref_at(number, i))) continue;
      to->used = i; /* The others still point to the original's bytes. */
      return false;
    }
  }
  copy->unused_page = pool->unused_page;
  memcpy(copy->classes, pool->classes, sizeof pool->classes);
  return true;
}

bool avl_pool_has(const avl_pool *pool, avl_ref ref) {
  uint32_t number = ref >> AVL_PLACE_BITS;
  return number < pool->page_count && ref < ref_at(number, 0) + pool->pages[number].used &&
         *pool_owner(pool, ref) != AVL_NO_SLOT;
}

size_t avl_pool_count(const avl_pool *pool) {
  size_t count = 0;
  for (int i = 0; i < AVL_POOL_CLASSES; i++) count += pool->classes[i].blocks - pool->classes[i].holes;
  return count;
}
