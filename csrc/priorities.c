/* A priority map's changes and reads. priorities_order.h has its layout.
 *
 * In a large map the time goes on waiting for memory: for the table, then the block, then the runs. So each
 * is asked for as soon as its address is known, and the tree is descended meanwhile. */
#include "allocator.h"
#include "edit.h"
#include "priorities_order.h"
#include "room.h"
#include "search.h"
#include "siphash.h"

/* ---- Keeping the three parts alike ---- */

static void *resize(void *context, void *block, size_t old_size, size_t new_size) {
  return avl_allocate(((avl_priorities *)context)->allocator.config, block, old_size, new_size);
}

/* Invariant 11. */
static void entry_moved(void *context, avl_slot from, avl_slot to) {
  avl_priorities *map = context;
  (void)from;
  if (to != AVL_NO_SLOT) *pool_owner(&map->pool, (avl_ref)*value_in(map->order, to)) = to;
}

/* Invariant 10. */
static void block_moved(void *context, avl_ref from, avl_ref to) {
  avl_priorities *map = context;
  uint64_t *item = value_in(map->order, *pool_owner(&map->pool, to)), moved = *item - from + to;
  *avl_hash_find(&map->members, *item) = moved;
  *item = moved;
}

/* ---- Lifetime ---- */

/* Gives the map its index and its other parts. Without one, it frees the map. */
static avl_priorities *adopt(avl_priorities *map, avl_index *order) {
  if (!order) {
    avl_allocate(map->allocator.config, map, sizeof *map, 0);
    return NULL;
  }
  map->order = order;
  avl_hash_init(&map->members, &map->allocator);
  avl_pool_init(&map->pool, &map->allocator);
  return map;
}

avl_priorities *avl_priorities_create(const avl_config *config, avl_ties ties, const uint64_t secret[2]) {
  avl_priorities *map = avl_allocate(config, NULL, 0, sizeof *map);
  if (!map) return NULL;
  *map = (avl_priorities){.secret = {secret[0], secret[1]},
                          .arrivals = {AVL_MAX_ARRIVAL, 0},
                          .arrival_bytes = ties == AVL_TIES_BY_ARRIVAL ? AVL_ARRIVAL_BYTES : 0,
                          .config = {resize, entry_moved, map, config->kernel},
                          .allocator = {config, sizeof *map}};
  return adopt(map, avl_room_create_repeating(&map->config));
}

avl_priorities *avl_priorities_copy(const avl_priorities *map) {
  avl_priorities *copy = avl_allocate(map->allocator.config, NULL, 0, sizeof *copy);
  if (!copy) return NULL;
  *copy = *map;
  copy->config.context = copy;
  copy->allocator.bytes = sizeof *copy;
  copy = adopt(copy, avl_room_copy(map->order, &copy->config));
  if (!copy || (avl_hash_copy(&copy->members, &map->members) && avl_pool_copy(&copy->pool, &map->pool)))
    return copy;
  avl_priorities_destroy(copy);
  return NULL;
}

void avl_priorities_clear(avl_priorities *map) {
  avl_hash_clear(&map->members);
  avl_pool_clear(&map->pool);
  avl_index_clear(map->order);
}

void avl_priorities_destroy(avl_priorities *map) {
  if (!map) return;
  avl_priorities_clear(map);
  avl_index_destroy(map->order);
  avl_allocate(map->allocator.config, map, sizeof *map, 0);
}

/* ---- By member ---- */

static inline uint32_t hash_of(const avl_priorities *map, const avl_member *member) {
  return (uint32_t)siphash(map->secret, member->bytes, member->length);
}

static inline void prefetch_item(const avl_priorities *map, uint32_t hash) {
  const avl_segment *segment = segment_for(&map->members, hash);
  AVL_PREFETCH(&segment->items[home_of(segment, hash)]);
}

/* The member's item, or AVL_NO_ITEM. */
static inline uint64_t look_up(const avl_priorities *map, const avl_member *member, uint32_t hash) {
  if (!map->order->size) return AVL_NO_ITEM;
  const avl_segment *segment = segment_for(&map->members, hash);
  for (uint32_t place = home_of(segment, hash);; place = place_after(segment, place)) {
    uint64_t item = segment->items[place];
    if (item == AVL_NO_ITEM) return item;
    if (hash_of_item(item) != hash) continue;
    avl_blob block = pool_read(&map->pool, (avl_ref)item);
    if (block.tag == member->kind && block.length == map->arrival_bytes + member->length &&
        (!member->length || !memcmp(block.bytes + map->arrival_bytes, member->bytes, member->length)))
      return item;
  }
}

/* The place of the entry that has `item`. It asks for all of the run, which the caller is going to read. */
static inline avl_place fetch_place(const avl_priorities *map, uint64_t item) {
  prefetch_run(map->order, *pool_owner(&map->pool, (avl_ref)item) / AVL_RUN_CAPACITY);
  return place_of_block(map, (avl_ref)item);
}

static inline uint64_t score_at(const avl_priorities *map, avl_place place) {
  return run_words(map->order, place.node)[place.position];
}

/* Gives the block of `item` the entry in `slot`, and its arrival. Returns the block's bytes after that. */
static uint8_t *settle(avl_priorities *map, avl_slot slot, uint64_t item, uint64_t arrival) {
  *value_in(map->order, slot) = item;
  *pool_owner(&map->pool, (avl_ref)item) = slot;
  uint8_t *bytes = pool_read(&map->pool, (avl_ref)item).bytes;
  if (!map->arrival_bytes) return bytes;
  for (size_t i = 0; i < AVL_ARRIVAL_BYTES; i++) bytes[i] = (uint8_t)(arrival >> 8 * i);
  if (arrival < map->arrivals[AVL_LEFT]) map->arrivals[AVL_LEFT] = arrival;
  if (arrival > map->arrivals[AVL_RIGHT]) map->arrivals[AVL_RIGHT] = arrival;
  return bytes + AVL_ARRIVAL_BYTES;
}

/* Adds the score where it belongs, even beside an equal entry, which a careless caller may have made. */
static inline avl_status add_score(avl_priorities *map, uint32_t node, const avl_entry *entry,
                                   avl_slot *slot) {
  return avl_edit_add(map->order, avl_order_search(map, node, entry), &(avl_key){entry->score, NULL, 0},
                      slot);
}

static avl_status insert(avl_priorities *map, uint32_t node, const avl_entry *entry, uint32_t hash) {
  const avl_member *member = &entry->member;
  if (member->length > AVL_MAX_KEY_BYTES || map->order->size == AVL_MAX_ENTRIES) return AVL_LIMIT;
  if (!avl_hash_reserve(&map->members, hash)) return AVL_NO_MEMORY;
  avl_ref ref;
  avl_status status = avl_pool_add(&map->pool, map->arrival_bytes + member->length, member->kind, &ref);
  if (status != AVL_OK) return status;
  avl_slot slot;
  status = add_score(map, node, entry, &slot);
  if (status != AVL_OK) {
    avl_pool_undo_add(&map->pool, ref);
    return status;
  }
  uint64_t item = (uint64_t)hash << 32 | ref;
  uint8_t *bytes = settle(map, slot, item, entry->arrival);
  if (member->length) memcpy(bytes, member->bytes, member->length);
  avl_hash_add(&map->members, item);
  return AVL_OK;
}

/* The new score goes in before the old one comes out, so that running out of memory changes nothing. */
static avl_status rescore(avl_priorities *map, uint32_t node, const avl_entry *entry, uint64_t item) {
  avl_index *order = map->order;
  avl_place old = fetch_place(map, item);
  if (score_at(map, old) == entry->score) return AVL_EXISTS;
  avl_slot slot;
  uint32_t reshapes = order->reshapes;
  avl_status status = add_score(map, node, entry, &slot);
  if (status != AVL_OK) return status;
  if (order->reshapes != reshapes || slot / AVL_RUN_CAPACITY == old.node)
    old = place_of_block(map, (avl_ref)item);
  settle(map, slot, item, entry->arrival);
  avl_edit_remove(order, old.node, old.position, 1);
  return AVL_EXISTS;
}

avl_status avl_priorities_set(avl_priorities *map, const avl_entry *entry, bool overwrite) {
  uint32_t hash = hash_of(map, &entry->member);
  if (map->order->size) prefetch_item(map, hash);
  uint32_t node = avl_order_descend(map, entry->score);
  uint64_t item = look_up(map, &entry->member, hash);
  if (item == AVL_NO_ITEM) return insert(map, node, entry, hash);
  return overwrite ? rescore(map, node, entry, item) : AVL_EXISTS;
}

bool avl_priorities_find(const avl_priorities *map, const avl_member *member, avl_entry *entry,
                         uint32_t *rank) {
  uint64_t item = look_up(map, member, hash_of(map, member));
  if (item == AVL_NO_ITEM || (!entry && !rank)) return item != AVL_NO_ITEM;
  avl_place place = entry ? fetch_place(map, item) : place_of_block(map, (avl_ref)item);
  if (rank) *rank = rank_of_place(map, place);
  if (!entry) return true;
  *entry = entry_in(map, (avl_ref)item);
  entry->score = score_at(map, place);
  return true;
}

/* Takes an entry out of the table and the pool. Its score is left to the caller. */
static void forget(avl_priorities *map, uint64_t item) {
  avl_hash_remove(&map->members, item);
  avl_pool_remove(&map->pool, (avl_ref)item, block_moved, map);
}

bool avl_priorities_remove(avl_priorities *map, const avl_member *member) {
  uint64_t item = look_up(map, member, hash_of(map, member));
  if (item == AVL_NO_ITEM) return false;
  avl_place place = fetch_place(map, item);
  forget(map, item);
  avl_edit_remove(map->order, place.node, place.position, 1);
  return true;
}

/* ---- By order ---- */

uint32_t avl_priorities_count_below(const avl_priorities *map, uint64_t score, bool inclusive) {
  return rank_of_place(map, inclusive ? avl_order_gap_after(map, avl_order_descend(map, score), score)
                                      : avl_order_gap_before(map, score));
}

uint32_t avl_priorities_rank(const avl_priorities *map, const avl_entry *entry, bool *is_there) {
  avl_place place = avl_order_search(map, avl_order_descend(map, entry->score), entry);
  *is_there = place.found;
  return rank_of_place(map, place);
}

const avl_index *avl_priorities_order(const avl_priorities *map) { return map->order; }

/* Entries whose blocks are all asked for before any is read. */
#define GROUP 64

uint32_t avl_priorities_read_from(const avl_priorities *map, avl_traverser *at, avl_direction direction,
                                  uint32_t count, avl_entry *entries) {
  uint32_t done = 0;
  do {
    avl_slot slots[GROUP];
    uint64_t scores[GROUP];
    uint32_t read =
        avl_traverser_read(at, direction, count - done < GROUP ? count - done : GROUP, slots, scores);
    for (uint32_t i = 1; i < read; i++)
      AVL_PREFETCH(pool_start(&map->pool, (avl_ref)*value_in(map->order, slots[i])));
    for (uint32_t i = 0; i < read; i++, done++) {
      entries[done] = entry_in(map, (avl_ref)*value_in(map->order, slots[i]));
      entries[done].score = scores[i];
    }
  } while (done < count && avl_traverser_step(at, direction));
  return done;
}

void avl_priorities_read_arrivals(const avl_priorities *map, const avl_slot *slots, uint32_t count,
                                  uint64_t *arrivals) {
  avl_index_read_values(map->order, slots, count, arrivals); /* The items, for now. */
  for (uint32_t i = 0; i < count; i++) arrivals[i] = entry_in(map, (avl_ref)arrivals[i]).arrival;
}

uint32_t avl_priorities_read(const avl_priorities *map, uint32_t rank, avl_direction direction,
                             uint32_t count, avl_entry *entries) {
  avl_traverser at;
  avl_traverser_at(&at, map->order, rank);
  return avl_priorities_read_from(map, &at, direction, count, entries);
}

/* A removal at an end is likely to be followed by others, so this asks for what the next but one will need.
 */
static void prefetch_end(const avl_priorities *map, int side) {
  const avl_index *order = map->order;
  uint32_t node = order->tree.ends[side], length = run_length(order, node);
  if (length == 4)
    prefetch_bytes(run_start(order, avl_step(&order->tree, node, !side)), order->layout.stride);
  if (length < 2) return;
  uint64_t item = item_at(map, node, side == AVL_LEFT ? 1 : length - 2);
  AVL_PREFETCH(pool_start(&map->pool, (avl_ref)item));
  prefetch_item(map, hash_of_item(item));
}

uint32_t avl_priorities_remove_ranks(avl_priorities *map, uint32_t rank, uint32_t count) {
  avl_index *order = map->order;
  avl_traverser at;
  uint32_t done = 0;
  while (done < count && avl_traverser_at(&at, order, rank)) {
    uint32_t taken = run_length(order, at.node) - at.position;
    if (taken > count - done) taken = count - done;
    for (uint32_t i = 0; i < taken; i++) forget(map, item_at(map, at.node, at.position + i));
    avl_edit_remove(order, at.node, at.position, taken);
    done += taken;
  }
  if (order->tree.count > 1 && (!rank || rank == order->size)) prefetch_end(map, rank ? AVL_RIGHT : AVL_LEFT);
  return done;
}

/* ---- Inspection ---- */

uint32_t avl_priorities_size(const avl_priorities *map) { return map->order->size; }

avl_ties avl_priorities_ties(const avl_priorities *map) {
  return map->arrival_bytes ? AVL_TIES_BY_ARRIVAL : AVL_TIES_BY_MEMBER;
}

avl_stats avl_priorities_stats(const avl_priorities *map) {
  avl_stats stats = avl_index_stats(map->order);
  stats.bytes += map->allocator.bytes;
  return stats;
}

const char *avl_priorities_verify(const avl_priorities *map) {
  const avl_index *order = map->order;
  const char *fault = avl_index_verify(order);
  if (fault) return fault;
  if (map->members.size != order->size || avl_pool_count(&map->pool) != order->size)
    return "the size is wrong";
  avl_traverser at;
  avl_entry last = {0, 0, {NULL, 0, 0}};
  for (bool on = avl_traverser_at(&at, order, 0), is_first = true; on;
       on = avl_traverser_step(&at, AVL_FORWARD), is_first = false) {
    uint64_t item = item_at(map, at.node, at.position);
    if (!avl_pool_has(&map->pool, (avl_ref)item) ||
        *pool_owner(&map->pool, (avl_ref)item) != run_slot(order, at.node, at.position))
      return "a block does not know its entry";
    avl_entry entry = entry_in(map, (avl_ref)item);
    entry.score = run_words(order, at.node)[at.position];
    if (look_up(map, &entry.member, hash_of(map, &entry.member)) != item) return "a member cannot be found";
    if (!is_first && last.score == entry.score && avl_order_compare_ties(map, &last, &entry) > 0)
      return "equal scores are out of order";
    last = entry;
  }
  return NULL;
}
