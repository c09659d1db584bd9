#include "arena.h"

#include "allocator.h"

/* An arena has room for its run to double, up to this many keys. The eighth beyond a full run is for the
 * bytes that removed keys leave behind. */
#define MOST_PLANNED (AVL_RUN_CAPACITY + (AVL_RUN_CAPACITY + 7) / 8)

/* The greatest span, at the full capacity. Less for short runs, so that tests of those meet larger units. */
#define MOST_SPAN (512 * AVL_RUN_CAPACITY - 1)

static size_t smaller(size_t a, size_t b) { return a < b ? a : b; }

void avl_view_entry(avl_view *view, const avl_index *index, uint32_t node, uint32_t position) {
  const avl_arena *arena = &run_text(index, node)->arena;
  uint64_t word = run_words(index, node)[position];
  avl_key rest = run_rest(index, node, position);
  store_big_endian(view->head, word);
  view->prefix = arena->bytes;
  view->rest = rest.bytes;
  view->prefix_length = arena->prefix;
  view->head_length = smaller(word & 0xff, AVL_SHORT_TAIL);
  view->length = view->prefix_length + view->head_length + rest.length;
}

void avl_view_key(avl_view *view, const avl_key *key) {
  *view = (avl_view){NULL, key->bytes, 0, 0, key->length, {0}};
}

static uint8_t view_byte(const avl_view *view, size_t i) {
  if (i < view->prefix_length) return view->prefix[i];
  i -= view->prefix_length;
  return i < view->head_length ? view->head[i] : view->rest[i - view->head_length];
}

void avl_view_copy(const avl_view *view, size_t from, size_t to, uint8_t *out) {
  size_t head = view->prefix_length, rest = head + view->head_length, at = from;
  if (at < smaller(head, to)) {
    memcpy(out, view->prefix + at, smaller(head, to) - at);
    at = smaller(head, to);
  }
  for (; at < smaller(rest, to); at++) out[at - from] = view->head[at - head];
  if (at < to) memcpy(out + (at - from), view->rest + (at - rest), to - at);
}

#define PIECE 16

/* memcpy, given how many bytes may be read and written. Copying too much, a piece at a time, needs no call
 * and is 1.5 times as fast for short keys. */
static inline void copy_loosely(uint8_t *to, const uint8_t *from, size_t length, size_t room) {
  if (length > 4 * PIECE || length + PIECE > room)
    memcpy(to, from, length);
  else
    for (size_t i = 0; i < length; i += PIECE) memcpy(to + i, from + i, PIECE);
}

uint32_t avl_arena_read(const avl_index *index, uint32_t node, uint32_t position, int step, uint32_t count,
                        bool is_whole, uint8_t *out, size_t used, size_t room, uint32_t *ends) {
  const avl_arena arena = run_text(index, node)->arena;
  const uint64_t *words = run_words(index, node);
  const avl_span *spans = run_spans(index, node);
  size_t prefix = is_whole ? arena.prefix : 0, size = (size_t)arena.prefix + arena.room;
  for (uint32_t done = 0; done < count; done++, position += (uint32_t)step) {
    uint64_t word = words[position];
    avl_key rest = arena_rest(&arena, word, &spans[position]);
    size_t head = used + prefix, tail = head + smaller(word & 0xff, AVL_SHORT_TAIL), end = tail + rest.length;
    if (end > room) return done;
    if (prefix) copy_loosely(out + used, arena.bytes, prefix, smaller(size, room - used));
    if (head + sizeof word <= room)
      store_big_endian(out + head, word);
    else
      for (size_t i = head; i < end; i++, word <<= 8) out[i] = (uint8_t)(word >> 56);
    if (rest.length)
      copy_loosely(out + tail, rest.bytes, rest.length,
                   smaller(size - (size_t)(rest.bytes - arena.bytes), room - tail));
    ends[done] = (uint32_t)(used = end);
  }
  return count;
}

size_t avl_view_shared(const avl_view *a, const avl_view *b, size_t most) {
  most = smaller(most, smaller(a->length, b->length));
  size_t i = a->prefix == b->prefix ? a->prefix_length : 0;
  while (i < most && view_byte(a, i) == view_byte(b, i)) i++;
  return smaller(i, most);
}

int avl_view_compare(const avl_view *a, const avl_view *b) {
  size_t shared = avl_view_shared(a, b, SIZE_MAX);
  if (shared == a->length || shared == b->length) return (a->length > b->length) - (a->length < b->length);
  return view_byte(a, shared) - view_byte(b, shared);
}

/* Lists the keys' lengths, and returns how many there are. */
static size_t list_lengths(const avl_index *index, const avl_contents *contents, uint32_t *lengths) {
  size_t keys = 0;
  for (const avl_slice *s = contents->slices; s < contents->slices + 2; s++) {
    const avl_arena *arena = &run_text(index, s->node)->arena;
    const uint64_t *words = run_words(index, s->node);
    const avl_span *spans = run_spans(index, s->node);
    for (uint32_t i = s->from; i < s->to; i++) {
      size_t tail = smaller(words[i] & 0xff, AVL_SHORT_TAIL) + arena_rest(arena, words[i], &spans[i]).length;
      lengths[keys++] = arena->prefix + (uint32_t)tail;
    }
  }
  for (uint32_t i = 0; i < contents->extras; i++) lengths[keys++] = (uint32_t)contents->extra[i].length;
  return keys;
}

/* Views one of the keys: the first entry, if there is one. */
static void view_any(avl_view *view, const avl_index *index, const avl_contents *contents) {
  const avl_slice *s = &contents->slices[contents->slices[0].from == contents->slices[0].to];
  if (s->from < s->to)
    avl_view_entry(view, index, s->node, s->from);
  else
    avl_view_key(view, contents->extra);
}

/* The length of the prefix that all the keys share, or `most` if that is less. */
static size_t common_prefix(const avl_index *index, const avl_contents *contents, size_t most) {
  avl_view first, other;
  view_any(&first, index, contents);
  for (int end = 0; end < 2 && contents->extras; end++) {
    avl_view_key(&other, &contents->extra[end ? contents->extras - 1 : 0]);
    most = avl_view_shared(&first, &other, most);
  }
  /* Of the entries the last shares least, so long keys before it need not be read. */
  const avl_slice *s = &contents->slices[contents->slices[1].from < contents->slices[1].to];
  if (s->from == s->to) return most;
  avl_view_entry(&other, index, s->node, s->to - 1);
  return avl_view_shared(&first, &other, most);
}

size_t avl_arena_plan(const avl_index *index, avl_arena *arena, const avl_contents *contents) {
  uint32_t lengths[AVL_RUN_CAPACITY], longest = 0;
  size_t keys = list_lengths(index, contents, lengths);
  for (size_t i = 0; i < keys; i++)
    if (lengths[i] > longest) longest = lengths[i];
  /* Once every tail is short, a longer prefix gains nothing, and the next key is less likely to have it. */
  size_t prefix = common_prefix(index, contents, longest > AVL_SHORT_TAIL ? longest - AVL_SHORT_TAIL : 0);

  /* A run that is filled at one go is likely to stay as it is. */
  size_t planned = contents->extras == AVL_RUN_CAPACITY ? keys : smaller(2 * keys, MOST_PLANNED);
  for (int shift = 0;; shift++) {
    uint64_t tails = 0;
    for (size_t i = 0; i < keys; i++) tails += arena_share(lengths[i] - prefix, shift);
    uint64_t room = tails * planned / keys;
    if (room >> shift > MOST_SPAN) continue;
    *arena = (avl_arena){NULL, (uint32_t)prefix, 0, 0, (uint32_t)room, (uint8_t)shift};
    return prefix + (size_t)tails;
  }
}

bool avl_arena_allocate(avl_index *index, avl_arena *arena, const avl_contents *contents) {
  if (!arena->prefix && !arena->room) return true;
  arena->bytes = avl_reallocate(&index->allocator, NULL, 0, (size_t)arena->prefix + arena->room);
  if (!arena->bytes) return false;
  avl_view any;
  view_any(&any, index, contents);
  avl_view_copy(&any, 0, arena->prefix, arena->bytes);
  return true;
}

/* Takes room for a long tail of `length`, and returns where the rest of it goes. */
static uint8_t *claim(avl_arena *arena, avl_span *span, size_t length) {
  uint8_t *at = arena->bytes + arena->prefix + arena->used;
  uint32_t rest = (uint32_t)(length - AVL_SHORT_TAIL);
  *span = (avl_span)(arena->used >> arena->shift);
  arena->used += (uint32_t)arena_share(length, arena->shift);
  if (length < AVL_VAST_TAIL) return at;
  memcpy(at, &rest, sizeof rest);
  return at + sizeof rest;
}

uint64_t avl_arena_put(avl_arena *arena, avl_span *span, const avl_key *key) {
  size_t length = key->length - arena->prefix;
  if (length > AVL_SHORT_TAIL)
    memcpy(claim(arena, span, length), key->bytes + arena->prefix + AVL_SHORT_TAIL, length - AVL_SHORT_TAIL);
  return (key_word_at(key, arena->prefix) & ~(uint64_t)0xff) | smaller(length, AVL_VAST_TAIL);
}

/* As avl_arena_put, for a key that had another prefix. */
static uint64_t put_view(avl_arena *arena, avl_span *span, const avl_view *view) {
  size_t length = view->length - arena->prefix, rest = arena->prefix + smaller(length, AVL_SHORT_TAIL);
  uint8_t head[8] = {0};
  avl_view_copy(view, arena->prefix, rest, head);
  if (length > AVL_SHORT_TAIL) avl_view_copy(view, rest, view->length, claim(arena, span, length));
  return load_big_endian(head) | smaller(length, AVL_VAST_TAIL);
}

void avl_arena_fill(avl_index *index, avl_arena *arena, const avl_contents *contents) {
  for (const avl_slice *s = contents->slices; s < contents->slices + 2; s++) {
    const avl_arena *old = &run_text(index, s->node)->arena;
    uint64_t *words = run_words(index, s->node);
    avl_span *spans = run_spans(index, s->node);
    for (uint32_t i = s->from; i < s->to; i++) {
      if (arena->prefix != old->prefix) {
        avl_view view;
        avl_view_entry(&view, index, s->node, i);
        words[i] = put_view(arena, &spans[i], &view);
      } else if (is_long_tail(words[i])) {
        avl_key rest = arena_rest(old, words[i], &spans[i]);
        memcpy(claim(arena, &spans[i], AVL_SHORT_TAIL + rest.length), rest.bytes, rest.length);
      }
    }
  }
}

void avl_arena_free(avl_index *index, avl_arena *arena) {
  if (arena->bytes) avl_reallocate(&index->allocator, arena->bytes, (size_t)arena->prefix + arena->room, 0);
  *arena = (avl_arena){NULL, 0, 0, 0, 0, 0};
}
