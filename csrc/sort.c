/* A stable radix sort, most significant bits first, with its own stack.
 *
 * Each pass spreads a range over buckets that span only its least to its greatest word, so bits that all its
 * words share cost nothing. A byte key is sorted by the word that a run would give it (arena.h); keys whose
 * words tie become a range again, with words from further on. Every pass over a key uses up some of its bits,
 * which bounds the time by the keys' total length.
 */
#include "sort.h"

#include "allocator.h"
#include "bytes.h"

#define RADIX_BITS 11
/* A range no longer than this is sorted by insertion. */
#define FEW 32
/* How far to look for a shared prefix at once. Without a bound, the same bytes could be read at every level.
 */
#define LOOK_AHEAD 128

typedef struct {
  uint32_t from, to;
  uint32_t depth : 31;    /* How many bytes the keys are known to share. */
  uint32_t has_words : 1; /* Whether the items hold their words for that depth. */
} range;

typedef struct {
  const avl_key_list *list;
  bool has_bytes;
  avl_item *items, *spare;
  range *stack; /* The ranges do not overlap and each has two items or more. */
  size_t pending;
} sorter;

static void push(sorter *s, uint32_t from, uint32_t to, uint32_t depth, bool has_words) {
  s->stack[s->pending++] = (range){from, to, depth, has_words};
}

/* How many bytes from `depth` on all the keys of `r` share, up to LOOK_AHEAD. */
static uint32_t shared_ahead(const sorter *s, range r) {
  avl_key first = list_bytes(s->list, s->items[r.from].source);
  size_t shared = first.length - r.depth < LOOK_AHEAD ? first.length - r.depth : LOOK_AHEAD;
  for (uint32_t i = r.from + 1; i < r.to && shared; i++) {
    avl_key key = list_bytes(s->list, s->items[i].source);
    if (key.length - r.depth < shared) shared = key.length - r.depth;
    if (!shared || !memcmp(first.bytes + r.depth, key.bytes + r.depth, shared)) continue;
    for (shared = 0; first.bytes[r.depth + shared] == key.bytes[r.depth + shared];) shared++;
  }
  return (uint32_t)shared;
}

static void take_words(sorter *s, range *r) {
  r->depth += shared_ahead(s, *r);
  for (uint32_t i = r->from; i < r->to; i++) {
    avl_key key = list_bytes(s->list, s->items[i].source);
    s->items[i].word = tail_word(&key, r->depth);
  }
}

/* Items with one word are equal keys, or else must be told apart by what follows. */
static void settle_tie(sorter *s, uint32_t from, uint32_t to, uint32_t depth) {
  if (s->has_bytes && is_long_tail(s->items[from].word))
    push(s, from, to, depth + AVL_SHORT_TAIL, false);
  else
    while (++from < to) s->items[from].repeats = 1;
}

/* Sorts items that are each within FEW of their place. */
static void finish(sorter *s, uint32_t from, uint32_t to, uint32_t depth) {
  avl_item *items = s->items;
  for (size_t i = from + 1; i < to; i++) {
    avl_item item = items[i];
    size_t j = i;
    for (; j > from && items[j - 1].word > item.word; j--) items[j] = items[j - 1];
    items[j] = item;
  }
  for (uint32_t end; from < to; from = end) {
    for (end = from + 1; end < to && items[end].word == items[from].word;) end++;
    if (end - from > 1) settle_tie(s, from, end, depth);
  }
}

static void spread(sorter *s, range r) {
  avl_item *items = s->items + r.from, *spare = s->spare;
  size_t count = r.to - r.from;
  uint64_t least = UINT64_MAX, greatest = 0;
  for (size_t i = 0; i < count; i++) {
    least = items[i].word < least ? items[i].word : least;
    greatest = items[i].word > greatest ? items[i].word : greatest;
  }
  if (least == greatest) {
    settle_tie(s, r.from, r.to, r.depth);
    return;
  }
  size_t most = 2 * count < 1u << RADIX_BITS ? 2 * count : 1u << RADIX_BITS;
  int shift = 0;
  while ((greatest - least) >> shift >= most) shift++;
  size_t buckets = (size_t)((greatest - least) >> shift) + 1;

  uint32_t next[1u << RADIX_BITS];
  memset(next, 0, buckets * sizeof *next);
  for (size_t i = 0; i < count; i++) next[(items[i].word - least) >> shift]++;
  for (uint32_t bucket = 0, start = 0; bucket < buckets; bucket++) {
    uint32_t length = next[bucket];
    next[bucket] = start;
    start += length;
  }
  for (size_t i = 0; i < count; i++) spare[next[(items[i].word - least) >> shift]++] = items[i];
  memcpy(items, spare, count * sizeof *items);

  /* Long buckets wait their turn. The short ones between two of those are finished together. */
  uint32_t finished = r.from;
  for (uint32_t bucket = 0, start = r.from; bucket < buckets; bucket++) {
    uint32_t end = r.from + next[bucket];
    if (end - start > FEW) {
      finish(s, finished, start, r.depth);
      push(s, start, end, r.depth, true);
      finished = end;
    }
    start = end;
  }
  finish(s, finished, r.to, r.depth);
}

bool avl_sort(avl_index *index, const avl_key_list *list, avl_item *items) {
  uint32_t count = (uint32_t)list->count;
  size_t bytes = count * sizeof(avl_item) + count / 2 * sizeof(range);
  avl_item *spare = avl_reallocate(&index->allocator, NULL, 0, bytes);
  if (!spare) return false;
  sorter s = {list, index->shape == AVL_BYTES, items, spare, (range *)(void *)(spare + count), 0};
  for (uint32_t i = 0; i < count; i++) items[i] = (avl_item){s.has_bytes ? 0 : list->words[i], i, 0};
  push(&s, 0, count, 0, !s.has_bytes);
  while (s.pending) {
    range r = s.stack[--s.pending];
    if (!r.has_words) take_words(&s, &r);
    if (r.to - r.from > FEW)
      spread(&s, r);
    else
      finish(&s, r.from, r.to, r.depth);
  }
  avl_reallocate(&index->allocator, spare, bytes, 0);
  return true;
}
