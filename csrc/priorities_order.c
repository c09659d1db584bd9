#include "priorities_order.h"

#include "bytes.h"
#include "search.h"

int avl_order_compare_ties(const avl_priorities *map, const avl_entry *a, const avl_entry *b) {
  if (map->arrival_bytes) return (a->arrival > b->arrival) - (a->arrival < b->arrival);
  if (a->member.kind != b->member.kind) return a->member.kind - b->member.kind;
  return compare_bytes(a->member.bytes, a->member.length, b->member.bytes, b->member.length);
}

/* Whether no score in the map is greater. The map is not empty. */
static inline bool reaches_end(const avl_index *order, uint64_t score) {
  uint32_t last = order->tree.ends[AVL_RIGHT];
  return score >= run_words(order, last)[run_length(order, last) - 1];
}

uint32_t avl_order_descend(const avl_priorities *map, uint64_t score) {
  const avl_index *order = map->order;
  const avl_tree *tree = &order->tree;
  if (tree->count == 1 || reaches_end(order, score)) return tree->ends[AVL_RIGHT];
  if (score < run_words(order, tree->ends[AVL_LEFT])[0]) return tree->ends[AVL_LEFT];
  uint32_t node = descend_words(tree, score);
  prefetch_run(order, node);
  return node;
}

avl_place avl_order_gap_after(const avl_priorities *map, uint32_t node, uint64_t score) {
  const avl_index *order = map->order;
  if (!order->size || score == AVL_PADDING) return place_at(node, run_length(order, node), false);
  return place_at(node, order->kernel(run_words(order, node), order->capacity, score + 1), false);
}

avl_place avl_order_gap_before(const avl_priorities *map, uint64_t score) {
  if (!score) return place_at(map->order->tree.ends[AVL_LEFT], 0, false);
  return avl_order_gap_after(map, avl_order_descend(map, score - 1), score - 1);
}

/* The entries that have one score. The last of them lie in the run of the gap `after`, from the rank `base`
 * on. */
typedef struct {
  avl_place after;
  uint32_t base, low, high;
} equals;

static avl_place place_among(const avl_priorities *map, const equals *e, uint32_t rank) {
  if (rank >= e->base) return place_at(e->after.node, rank - e->base, false);
  uint32_t node = avl_select(&map->order->tree, &rank);
  return place_at(node, rank, false);
}

/* Each step reads a block. Sorted input comes beyond an end, so if they reach one, that is tried first. */
static avl_place search_equals(const avl_priorities *map, equals e, const avl_entry *entry) {
  bool is_last = e.high == map->order->size, is_first = e.low == 0;
  while (e.low < e.high) {
    uint32_t middle = is_last ? e.high - 1 : is_first ? e.low : e.low + (e.high - e.low) / 2;
    is_first &= is_last;
    is_last = false;
    avl_place place = place_among(map, &e, middle);
    avl_entry other = entry_in(map, (avl_ref)item_at(map, place.node, place.position));
    int order = avl_order_compare_ties(map, entry, &other);
    if (!order) return place_at(place.node, place.position, true);
    if (order < 0)
      e.high = middle;
    else
      e.low = middle + 1;
  }
  return place_among(map, &e, e.low);
}

avl_place avl_order_search(const avl_priorities *map, uint32_t node, const avl_entry *entry) {
  avl_place after = avl_order_gap_after(map, node, entry->score);
  if (!map->order->size || (map->arrival_bytes && entry->arrival > map->arrivals[AVL_RIGHT])) return after;
  const uint64_t *words = run_words(map->order, node);
  if (after.position && words[after.position - 1] != entry->score) return after;

  avl_place before = words[0] < entry->score || node == map->order->tree.ends[AVL_LEFT]
                         ? search_words(map->order, node, entry->score)
                         : avl_order_gap_before(map, entry->score);
  before.found = false;
  if (map->arrival_bytes && entry->arrival < map->arrivals[AVL_LEFT]) return before;
  uint32_t base = avl_rank(&map->order->tree, node);
  uint32_t low = before.node == node ? base + before.position : rank_of_place(map, before);
  return search_equals(map, (equals){after, base, low, base + after.position}, entry);
}
