#include "hash.h"

#include <string.h>

/* A large segment grows when it is 80% full, and shrinks when it is 20% full. Either leaves it 60% full. A
 * small one is kept emptier, since its memory does not matter and its probes do. */
static uint32_t capacity_for(uint32_t count) {
  return count < AVL_SEGMENT_ITEMS / 4 ? 3 * count + 8 : count + count / 3 * 2 + 8;
}

static bool is_crowded(const avl_segment *s) {
  return s->count + 1 > (s->count < AVL_SEGMENT_ITEMS / 4 ? s->capacity / 2 : s->capacity / 5 * 4);
}

static bool is_sparse(const avl_segment *s) { return s->count < s->capacity / 5 && s->capacity > 64; }

static bool make_segment(avl_hash *table, avl_segment *s, uint32_t capacity) {
  *s = (avl_segment){avl_reallocate(table->allocator, NULL, 0, capacity * sizeof *s->items), capacity, 0};
  if (s->items) memset(s->items, 0xff, capacity * sizeof *s->items);
  return s->items != NULL;
}

static void free_segment(avl_hash *table, avl_segment *s) {
  avl_reallocate(table->allocator, s->items, s->capacity * sizeof *s->items, 0);
}

static inline void put(avl_segment *s, uint64_t item) {
  uint32_t place = home_of(s, hash_of_item(item));
  while (s->items[place] != AVL_NO_ITEM) place = place_after(s, place);
  s->items[place] = item;
  s->count++;
}

/* Moves the items of `from` to `to[1]` if their hash has `bit`, and otherwise to `to[0]`. Items lie nearly in
 * order of their hashes, so this reads and writes memory in order. */
static void pour(avl_hash *table, avl_segment *from, avl_segment *to, uint32_t bit) {
  for (uint32_t place = 0; place < from->capacity; place++) {
    uint64_t item = from->items[place];
    if (item != AVL_NO_ITEM) put(&to[(hash_of_item(item) & bit) != 0], item);
  }
  free_segment(table, from);
}

static bool refit(avl_hash *table, avl_segment *s) {
  avl_segment fresh;
  if (!make_segment(table, &fresh, capacity_for(s->count))) return false;
  pour(table, s, &fresh, 0);
  *s = fresh;
  return true;
}

static bool reserve_segment(avl_hash *table) {
  if (table->segment_count < table->segment_room) return true;
  uint32_t room = table->segment_room ? 2 * table->segment_room : 1;
  size_t item = sizeof *table->segments;
  void *segments = avl_reallocate(table->allocator, table->segments, table->segment_room * item, room * item);
  if (!segments) return false;
  table->segments = segments;
  table->segment_room = room;
  return true;
}

/* Adds a segment, which takes about half of the items of the one whose number lacks its highest bit. */
static bool split(avl_hash *table) {
  if (!reserve_segment(table)) return false;
  uint32_t number = table->segment_count, mask = number > table->mask ? 2 * table->mask + 1 : table->mask;
  uint32_t bit = mask / 2 + 1, leaving = 0;
  avl_segment *old = &table->segments[number - bit], halves[2];
  for (uint32_t place = 0; place < old->capacity; place++)
    leaving += (old->items[place] != AVL_NO_ITEM) & ((hash_of_item(old->items[place]) & bit) != 0);
  if (!make_segment(table, &halves[0], capacity_for(old->count - leaving))) return false;
  if (!make_segment(table, &halves[1], capacity_for(leaving))) {
    free_segment(table, &halves[0]);
    return false;
  }
  pour(table, old, halves, bit);
  *old = halves[0];
  table->segments[table->segment_count++] = halves[1];
  table->mask = mask;
  return true;
}

/* Undoes the last split. */
static bool join(avl_hash *table) {
  uint32_t number = table->segment_count - 1, bit = table->mask / 2 + 1;
  avl_segment *last = &table->segments[number], *other = last - bit, joined;
  if (!make_segment(table, &joined, capacity_for(last->count + other->count))) return false;
  pour(table, other, &joined, 0);
  pour(table, last, &joined, 0);
  *other = joined;
  table->segment_count--;
  if (number == bit) table->mask /= 2;
  return true;
}

void avl_hash_init(avl_hash *table, avl_allocator *allocator) { *table = (avl_hash){.allocator = allocator}; }

void avl_hash_clear(avl_hash *table) {
  for (uint32_t i = 0; i < table->segment_count; i++) free_segment(table, &table->segments[i]);
  avl_reallocate(table->allocator, table->segments, table->segment_room * sizeof *table->segments, 0);
  avl_hash_init(table, table->allocator);
}

bool avl_hash_copy(avl_hash *copy, const avl_hash *table) {
  for (uint32_t i = 0; i < table->segment_count; i++) {
    const avl_segment *from = &table->segments[i];
    if (!reserve_segment(copy) || !make_segment(copy, &copy->segments[i], from->capacity)) return false;
    memcpy(copy->segments[i].items, from->items, from->capacity * sizeof *from->items);
    copy->segments[i].count = from->count;
    copy->segment_count++;
  }
  copy->mask = table->mask;
  copy->size = table->size;
  return true;
}

bool avl_hash_reserve(avl_hash *table, uint32_t hash) {
  if (!table->segment_count) {
    if (!reserve_segment(table) || !make_segment(table, table->segments, capacity_for(0))) return false;
    table->segment_count = 1;
  }
  if (table->size >= table->segment_count * AVL_SEGMENT_ITEMS && !split(table)) return false;
  avl_segment *s = segment_for(table, hash);
  return !is_crowded(s) || refit(table, s);
}

void avl_hash_add(avl_hash *table, uint64_t item) {
  put(segment_for(table, hash_of_item(item)), item);
  table->size++;
}

static inline uint32_t place_of(const avl_segment *s, uint64_t item) {
  uint32_t place = home_of(s, hash_of_item(item));
  while (s->items[place] != item && s->items[place] != AVL_NO_ITEM) place = place_after(s, place);
  return place;
}

uint64_t *avl_hash_find(const avl_hash *table, uint64_t item) {
  const avl_segment *s = segment_for(table, hash_of_item(item));
  uint64_t *found = &s->items[place_of(s, item)];
  return *found == item ? found : NULL;
}

void avl_hash_remove(avl_hash *table, uint64_t item) {
  avl_segment *s = segment_for(table, hash_of_item(item));
  uint32_t gap = place_of(s, item);
  /* Each later item moves back into the gap, unless that would put it before its home. So no mark is left
   * behind. */
  for (uint32_t place = place_after(s, gap); s->items[place] != AVL_NO_ITEM; place = place_after(s, place)) {
    uint32_t home = home_of(s, hash_of_item(s->items[place]));
    if (home - gap - 1 < place - gap) continue; /* Modulo 2^32, which serves across the end too. */
    s->items[gap] = s->items[place];
    gap = place;
  }
  s->items[gap] = AVL_NO_ITEM;
  s->count--;
  table->size--;
  if (table->segment_count > 1 && table->size < (table->segment_count - 1) * (AVL_SEGMENT_ITEMS / 2))
    join(table);
  else if (is_sparse(s))
    refit(table, s);
}
