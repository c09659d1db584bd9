/* The byte keys of one run. Private to the core.
 *
 * Real keys share long prefixes, so a run keeps the prefix common to its keys once, at the start of its
 * arena. What follows in a key is its tail. The key's word in the run is the first 7 bytes of the tail and
 * then the tail's length. A short tail is therefore wholly in its word, and the search that serves 64-bit
 * keys settles it. The rest of a longer tail is in the arena, and is read only to break a tie. The key's span
 * says where: it counts from the end of the prefix, in units that grow with the arena.
 *
 * Long tails that tie are in order of their rests, so their words need not ascend. A search for one looks for
 * the least length that is long, and so finds the first of them.
 */
#ifndef AVL_ARENA_H
#define AVL_ARENA_H

#include "bytes.h"
#include "run.h"

/* The greatest length in a word, which leaves one to search with. Such a rest starts with its own length. */
#define AVL_VAST_TAIL 254

/* A key in three pieces: the run's prefix, what is in the word, and the rest. Or, all in `rest`, a caller's.
 */
typedef struct {
  const uint8_t *prefix, *rest;
  size_t prefix_length, head_length, length;
  uint8_t head[8];
} avl_view;

/* The entries of `node` from position `from` up to `to`. */
typedef struct {
  uint32_t node, from, to;
} avl_slice;

/* What an arena is to hold: the entries of two neighbouring slices, either of which may be empty, and
 * `extras` keys that ascend or descend. There is at least one key in all, and no more than fill a run. */
typedef struct {
  avl_slice slices[2];
  const avl_key *extra;
  uint32_t extras;
} avl_contents;

/* What the arena has of the tail with this word and span. */
static inline avl_key arena_rest(const avl_arena *arena, uint64_t word, const avl_span *span) {
  if (!is_long_tail(word)) return (avl_key){0, NULL, 0};
  const uint8_t *at = arena->bytes + arena->prefix + ((size_t)*span << arena->shift);
  uint32_t length = word & 0xff;
  if (length < AVL_VAST_TAIL) return (avl_key){0, at, length - AVL_SHORT_TAIL};
  memcpy(&length, at, sizeof length);
  return (avl_key){0, at + sizeof length, length};
}

static inline avl_key run_rest(const avl_index *index, uint32_t node, uint32_t position) {
  return arena_rest(&run_text(index, node)->arena, run_words(index, node)[position],
                    &run_spans(index, node)[position]);
}

/* The bytes that a tail of `length` takes in an arena whose unit is 1 << `shift`. */
static inline size_t arena_share(size_t length, int shift) {
  if (length <= AVL_SHORT_TAIL) return 0;
  size_t bytes = length - AVL_SHORT_TAIL + (length < AVL_VAST_TAIL ? 0 : sizeof(uint32_t));
  return (((bytes - 1) >> shift) + 1) << shift;
}

/* Copies up to `count` keys of a run, going by `step` from `position`, to `out` from offset `used` on.
 * Each starts with the run's prefix if `is_whole`. Otherwise it is as avl_traverser_read_bytes. */
uint32_t avl_arena_read(const avl_index *index, uint32_t node, uint32_t position, int step, uint32_t count,
                        bool is_whole, uint8_t *out, size_t used, size_t room, uint32_t *ends);

void avl_view_entry(avl_view *view, const avl_index *index, uint32_t node, uint32_t position);
void avl_view_key(avl_view *view, const avl_key *key);

/* Copies bytes `from` up to `to`. */
void avl_view_copy(const avl_view *view, size_t from, size_t to, uint8_t *out);

/* The length of the prefix that two keys share, or `most` if that is less. */
size_t avl_view_shared(const avl_view *a, const avl_view *b, size_t most);

/* Orders two keys, as memcmp does. */
int avl_view_compare(const avl_view *a, const avl_view *b);

/* Sets the prefix and the size of an arena for `contents`, and returns the bytes that they would fill. */
size_t avl_arena_plan(const avl_index *index, avl_arena *arena, const avl_contents *contents);

/* Allocates an arena as planned, and writes its prefix. */
bool avl_arena_allocate(avl_index *index, avl_arena *arena, const avl_contents *contents);

/* Copies the slices' tails to their new arena, and rewrites their words and spans where they are. */
void avl_arena_fill(avl_index *index, avl_arena *arena, const avl_contents *contents);

/* Stores the tail of a key that the arena has room for, and returns the key's word. */
uint64_t avl_arena_put(avl_arena *arena, avl_span *span, const avl_key *key);

void avl_arena_free(avl_index *index, avl_arena *arena);

#endif
