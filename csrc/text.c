#include "text.h"

#include "storage.h"

/* A heap with fewer dead bytes than this is not worth repacking for its own sake. */
#define TIDY_BYTES 4096

/* A key in two pieces. `tail` may point into the view itself, so views are not copied. */
typedef struct {
  const uint8_t *prefix, *tail;
  size_t prefix_length, length;
  uint8_t short_tail[8];
} view;

/* The entries of `node` from position `from` up to `to`. */
typedef struct {
  uint32_t node, from, to;
} slice;

static void store_big_endian(uint8_t *out, uint64_t word) {
  for (int i = 0; i < 8; i++) out[i] = (uint8_t)(word >> (56 - 8 * i));
}

static avl_span *span_at(const avl_index *index, uint32_t node, uint32_t position) {
  return &run_spans(index, node)[run_cells(index, node)[position]];
}

static size_t length_at(const avl_index *index, uint32_t node, uint32_t position) {
  uint64_t word = run_words(index, node)[position];
  return index->texts[node].heap.prefix +
         (is_long_tail(word) ? span_at(index, node, position)->length : (size_t)(word & 0xff));
}

static void view_entry(view *v, const avl_index *index, uint32_t node, uint32_t position) {
  const avl_heap *heap = &index->texts[node].heap;
  uint64_t word = run_words(index, node)[position];
  store_big_endian(v->short_tail, word);
  v->prefix = heap->bytes;
  v->prefix_length = heap->prefix;
  v->tail = is_long_tail(word) ? heap->bytes + span_at(index, node, position)->offset : v->short_tail;
  v->length = length_at(index, node, position);
}

static void view_key(view *v, const avl_key *key) { *v = (view){NULL, key->bytes, 0, key->length, {0}}; }

static uint8_t view_byte(const view *v, size_t i) {
  return i < v->prefix_length ? v->prefix[i] : v->tail[i - v->prefix_length];
}

/* Copies bytes `from` up to `to`. */
static void view_copy(const view *v, size_t from, size_t to, uint8_t *out) {
  size_t seam = v->prefix_length < to ? v->prefix_length : to;
  if (from < seam) {
    memcpy(out, v->prefix + from, seam - from);
    out += seam - from;
    from = seam;
  }
  if (from < to) memcpy(out, v->tail + (from - v->prefix_length), to - from);
}

/* The length of the prefix that two keys share, or `most` if that is less. */
static size_t shared_length(const view *a, const view *b, size_t most) {
  if (a->length < most) most = a->length;
  if (b->length < most) most = b->length;
  size_t i = a->prefix == b->prefix ? a->prefix_length : 0;
  while (i < most && view_byte(a, i) == view_byte(b, i)) i++;
  return i < most ? i : most;
}

static size_t heap_share(size_t length, size_t prefix) {
  return length - prefix > AVL_SHORT_TAIL ? length - prefix : 0;
}

static void free_heap(avl_index *index, avl_heap *heap) {
  avl_storage_resize(index, heap->bytes, heap->size, 0);
  *heap = (avl_heap){NULL, 0, 0, 0, 0};
}

/* Allocates a heap, with its prefix written, for the entries of `count` neighbouring slices and for `extra`
 * (which may be NULL). There is at least one key in all. */
static bool plan_heap(avl_index *index, avl_heap *heap, const slice *slices, int count,
                      const avl_key *extra) {
  size_t lengths[AVL_RUN_CAPACITY + 1], keys = 0, longest = 0;
  for (const slice *s = slices; s < slices + count; s++)
    for (uint32_t position = s->from; position < s->to; position++)
      lengths[keys++] = length_at(index, s->node, position);
  bool has_entries = keys > 0;
  if (extra) lengths[keys++] = extra->length;
  for (size_t i = 0; i < keys; i++)
    if (lengths[i] > longest) longest = lengths[i];

  /* Once every tail is short, a longer prefix gains nothing, and the next key is less likely to have it. */
  size_t prefix = longest > AVL_SHORT_TAIL ? longest - AVL_SHORT_TAIL : 0;
  view first, other;
  if (has_entries) {
    view_entry(&first, index, slices[0].node, slices[0].from);
    view_entry(&other, index, slices[count - 1].node, slices[count - 1].to - 1);
    prefix = shared_length(&first, &other, prefix);
  }
  if (extra) {
    view_key(has_entries ? &other : &first, extra);
    if (has_entries) prefix = shared_length(&first, &other, prefix);
  }

  size_t tails = 0;
  for (size_t i = 0; i < keys; i++) tails += heap_share(lengths[i], prefix);
  *heap = (avl_heap){NULL, (uint32_t)prefix, (uint32_t)prefix, 0, 0};
  size_t size = prefix + tails + tails / 2;
  if (!size) return true;
  heap->bytes = avl_storage_resize(index, NULL, 0, size);
  if (!heap->bytes) return false;
  heap->size = (uint32_t)size;
  view_copy(&first, 0, prefix, heap->bytes);
  return true;
}

/* Stores the tail of a key in `heap` if it is long, and returns the key's word. */
static uint64_t store_tail(avl_heap *heap, avl_span *span, const view *v) {
  size_t length = v->length - heap->prefix;
  if (length <= AVL_SHORT_TAIL) {
    uint8_t bytes[8] = {0};
    view_copy(v, heap->prefix, v->length, bytes);
    return load_big_endian(bytes) | length;
  }
  uint8_t *tail = heap->bytes + heap->used;
  view_copy(v, heap->prefix, v->length, tail);
  *span = (avl_span){heap->used, (uint32_t)length};
  heap->used += (uint32_t)length;
  return tail_word(&(avl_key){0, tail, length}, 0);
}

/* Rewrites the words and spans of a slice, where they are, for the heap planned for it. */
static void fill_heap(avl_index *index, avl_heap *heap, slice s) {
  uint64_t *words = run_words(index, s.node);
  bool same_prefix = heap->prefix == index->texts[s.node].heap.prefix;
  for (uint32_t position = s.from; position < s.to; position++) {
    if (same_prefix && !is_long_tail(words[position])) continue;
    view v;
    view_entry(&v, index, s.node, position);
    words[position] = store_tail(heap, span_at(index, s.node, position), &v);
  }
}

static void install_heap(avl_index *index, uint32_t node, avl_heap heap) {
  free_heap(index, &index->texts[node].heap);
  index->texts[node].heap = heap;
}

static bool repack(avl_index *index, uint32_t node, const avl_key *extra) {
  slice all = {node, 0, run_length(index, node)};
  avl_heap heap;
  if (!plan_heap(index, &heap, &all, 1, extra)) return false;
  fill_heap(index, &heap, all);
  install_heap(index, node, heap);
  return true;
}

bool avl_text_admit(avl_index *index, uint32_t node, const avl_key *key) {
  avl_heap *heap = &index->texts[node].heap;
  if (key->length < heap->prefix || (heap->prefix && memcmp(key->bytes, heap->bytes, heap->prefix)))
    return repack(index, node, key);
  size_t need = heap->used + heap_share(key->length, heap->prefix);
  if (need <= heap->size) return true;
  if (heap->dead >= heap->used / 4) return repack(index, node, key);
  size_t size = need + need / 2;
  uint8_t *bytes = avl_storage_resize(index, heap->bytes, heap->size, size);
  if (!bytes) return false;
  heap->bytes = bytes;
  heap->size = (uint32_t)size;
  return true;
}

uint64_t avl_text_put(avl_index *index, uint32_t node, uint32_t cell, const avl_key *key) {
  avl_heap *heap = &index->texts[node].heap;
  uint32_t length = (uint32_t)heap_share(key->length, heap->prefix);
  if (length) {
    memcpy(heap->bytes + heap->used, key->bytes + heap->prefix, length);
    run_spans(index, node)[cell] = (avl_span){heap->used, length};
    heap->used += length;
  }
  return tail_word(key, heap->prefix);
}

void avl_text_drop(avl_index *index, uint32_t node, uint32_t position, uint32_t count) {
  const uint64_t *words = run_words(index, node);
  for (uint32_t end = position + count; position < end; position++)
    if (is_long_tail(words[position])) index->texts[node].heap.dead += span_at(index, node, position)->length;
}

void avl_text_tidy(avl_index *index, uint32_t node) {
  avl_heap *heap = &index->texts[node].heap;
  if (!run_length(index, node))
    free_heap(index, heap);
  else if (heap->dead >= TIDY_BYTES && heap->dead >= heap->used / 4 * 3)
    repack(index, node, NULL); /* If this fails the old heap still serves. */
}

/* Makes `v` the separator of the zeroed `text`, and sets `*word` to its first 8 bytes. */
static bool set_separator(avl_index *index, avl_text *text, const view *v, uint64_t *word) {
  if (v->length > AVL_HEAD_BYTES) {
    text->separator = avl_storage_resize(index, NULL, 0, v->length);
    if (!text->separator) return false;
    view_copy(v, 0, v->length, text->separator);
  }
  text->separator_length = v->length;
  uint8_t head[AVL_HEAD_BYTES] = {0};
  view_copy(v, 0, v->length < AVL_HEAD_BYTES ? v->length : AVL_HEAD_BYTES, head);
  *word = load_big_endian(head);
  for (int i = 0; i < AVL_HEAD_WORDS; i++) text->head[i] = load_big_endian(head + 8 + 8 * i);
  return true;
}

bool avl_text_split(avl_index *index, uint32_t node, uint32_t cut, const avl_key *key, int side,
                    uint64_t *separator) {
  uint32_t fresh = index->tree.count;
  avl_text *text = memset(&index->texts[fresh], 0, sizeof *text);
  slice left = {node, 0, cut}, right = {node, cut, AVL_RUN_CAPACITY};
  bool appending = cut == AVL_RUN_CAPACITY;
  view first;
  if (appending)
    view_key(&first, key);
  else
    view_entry(&first, index, node, cut);

  avl_heap heap;
  if (!set_separator(index, text, &first, separator) ||
      !plan_heap(index, &text->heap, &right, 1, side == AVL_RIGHT ? key : NULL) ||
      (!appending && !plan_heap(index, &heap, &left, 1, side == AVL_LEFT ? key : NULL))) {
    avl_text_release(index, fresh);
    return false;
  }
  if (appending) return true;
  fill_heap(index, &text->heap, right);
  fill_heap(index, &heap, left);
  install_heap(index, node, heap);
  return true;
}

bool avl_text_merge(avl_index *index, uint32_t left, uint32_t right) {
  slice both[2] = {{left, 0, run_length(index, left)}, {right, 0, run_length(index, right)}};
  avl_heap heap;
  if (!plan_heap(index, &heap, both, 2, NULL)) return false;
  fill_heap(index, &heap, both[0]);
  fill_heap(index, &heap, both[1]);
  install_heap(index, left, heap);
  return true;
}

void avl_text_clear_separator(avl_index *index, uint32_t node) {
  avl_text *text = &index->texts[node];
  if (text->separator) avl_storage_resize(index, text->separator, text->separator_length, 0);
  *text = (avl_text){.heap = text->heap};
}

void avl_text_raise_separator(avl_index *index, uint32_t node) {
  avl_text raised = {.heap = index->texts[node].heap};
  view first;
  view_entry(&first, index, node, 0);
  if (!set_separator(index, &raised, &first, &index->tree.nodes[node].separator)) return;
  avl_text_clear_separator(index, node);
  index->texts[node] = raised;
}

void avl_text_release(avl_index *index, uint32_t node) {
  free_heap(index, &index->texts[node].heap);
  avl_text_clear_separator(index, node);
}

bool avl_text_copy(avl_index *copy, const avl_index *index, uint32_t node) {
  const avl_text *from = &index->texts[node];
  avl_text *to = &copy->texts[node];
  memcpy(to->head, from->head, sizeof to->head);
  to->separator_length = from->separator_length;
  if (from->separator) {
    to->separator = avl_storage_resize(copy, NULL, 0, from->separator_length);
    if (!to->separator) return false;
    memcpy(to->separator, from->separator, from->separator_length);
  }
  if (!from->heap.size) return true;
  uint8_t *bytes = avl_storage_resize(copy, NULL, 0, from->heap.size);
  if (!bytes) return false;
  to->heap = from->heap;
  to->heap.bytes = memcpy(bytes, from->heap.bytes, from->heap.used);
  return true;
}

size_t avl_text_read(const avl_index *index, uint32_t node, uint32_t position, uint8_t *out, size_t room) {
  view v;
  view_entry(&v, index, node, position);
  view_copy(&v, 0, v.length < room ? v.length : room, out);
  return v.length;
}

bool avl_text_stored_reaches(const avl_index *index, uint32_t node, uint32_t position, uint32_t other) {
  const avl_text *text = &index->texts[other];
  uint8_t head[AVL_HEAD_BYTES];
  store_big_endian(head, index->tree.nodes[other].separator);
  for (int i = 0; i < AVL_HEAD_WORDS; i++) store_big_endian(head + 8 + 8 * i, text->head[i]);
  view key, separator;
  view_entry(&key, index, node, position);
  view_key(&separator, &(avl_key){0, text->separator ? text->separator : head, text->separator_length});
  size_t shared = shared_length(&key, &separator, SIZE_MAX);
  return shared == separator.length ||
         (shared < key.length && view_byte(&key, shared) > view_byte(&separator, shared));
}
