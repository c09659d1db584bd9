#include "text.h"

#include "allocator.h"

/* A heap with fewer dead bytes than this is not worth repacking for its own sake. */
#define TIDY_BYTES 4096
/* The most that a run's heap may grow by because its prefix shortens: 64 KiB. Another run is cheaper. */
#define PREFIX_LOSS (4 * AVL_RUN_CAPACITY * AVL_RUN_CAPACITY)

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

static size_t shared_with_key(const view *v, const avl_key *key, size_t most) {
  view other;
  view_key(&other, key);
  return shared_length(v, &other, most);
}

static size_t heap_share(size_t length, size_t prefix) {
  return length - prefix > AVL_SHORT_TAIL ? length - prefix : 0;
}

static void free_heap(avl_index *index, avl_heap *heap) {
  avl_reallocate(index, heap->bytes, heap->size, 0);
  *heap = (avl_heap){NULL, 0, 0, 0, 0};
}

/* Allocates a heap, with its prefix written, for the entries of `count` neighbouring slices and for `extras`
 * keys that ascend or descend. There is at least one key in all, and no more than fill a run. */
static bool plan_heap(avl_index *index, avl_heap *heap, const slice *slices, int count, const avl_key *extra,
                      uint32_t extras) {
  size_t lengths[AVL_RUN_CAPACITY], keys = 0, longest = 0;
  for (int i = 0; i < count; i++)
    for (uint32_t position = slices[i].from; position < slices[i].to; position++)
      lengths[keys++] = length_at(index, slices[i].node, position);
  bool has_entries = keys > 0;
  for (uint32_t i = 0; i < extras; i++) lengths[keys++] = extra[i].length;
  for (size_t i = 0; i < keys; i++)
    if (lengths[i] > longest) longest = lengths[i];

  /* Once every tail is short, a longer prefix gains nothing, and the next key is less likely to have it. */
  size_t prefix = longest > AVL_SHORT_TAIL ? longest - AVL_SHORT_TAIL : 0;
  view first, other;
  if (has_entries) {
    view_entry(&first, index, slices[0].node, slices[0].from);
    view_entry(&other, index, slices[count - 1].node, slices[count - 1].to - 1);
    prefix = shared_length(&first, &other, prefix);
  } else {
    view_key(&first, extra);
  }
  if (extras) prefix = shared_with_key(&first, &extra[extras - 1], prefix);
  if (extras > 1) prefix = shared_with_key(&first, extra, prefix);

  size_t tails = 0;
  for (size_t i = 0; i < keys; i++) tails += heap_share(lengths[i], prefix);
  *heap = (avl_heap){NULL, (uint32_t)prefix, (uint32_t)prefix, 0, 0};
  size_t size = prefix + tails + (keys < AVL_RUN_CAPACITY ? tails / 2 : 0);
  if (!size) return true;
  heap->bytes = avl_reallocate(index, NULL, 0, size);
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

static bool repack(avl_index *index, uint32_t node, const avl_key *extra, uint32_t extras) {
  slice all = {node, 0, run_length(index, node)};
  avl_heap heap;
  if (!plan_heap(index, &heap, &all, 1, extra, extras)) return false;
  fill_heap(index, &heap, all);
  install_heap(index, node, heap);
  return true;
}

/* Whether the run of `node` would lose too much by sharing its prefix with the key in `other`. */
static bool loses_prefix(const avl_index *index, uint32_t node, const view *other) {
  const avl_heap *heap = &index->texts[node].heap;
  uint64_t copies = run_length(index, node) - 1;
  if (heap->prefix * copies <= PREFIX_LOSS) return false;
  size_t kept = shared_with_key(other, &(avl_key){0, heap->bytes, heap->prefix}, heap->prefix);
  return (heap->prefix - kept) * copies > PREFIX_LOSS;
}

static bool has_prefix(const avl_heap *heap, const avl_key *key) {
  return key->length >= heap->prefix && (!heap->prefix || !memcmp(key->bytes, heap->bytes, heap->prefix));
}

bool avl_text_repels(const avl_index *index, uint32_t node, const avl_key *key) {
  const avl_heap *heap = &index->texts[node].heap;
  if (heap->prefix <= PREFIX_LOSS / AVL_RUN_CAPACITY || !index->size || has_prefix(heap, key)) return false;
  view v;
  view_key(&v, key);
  return loses_prefix(index, node, &v);
}

bool avl_text_admit(avl_index *index, uint32_t node, const avl_key *keys, uint32_t count) {
  avl_heap *heap = &index->texts[node].heap;
  if (!has_prefix(heap, keys) || (count > 1 && (!index->size || !has_prefix(heap, &keys[count - 1]))))
    return repack(index, node, keys, count);
  size_t need = heap->used;
  for (uint32_t i = 0; i < count; i++) need += heap_share(keys[i].length, heap->prefix);
  if (need <= heap->size) return true;
  if (heap->dead >= heap->used / 4) return repack(index, node, keys, count);
  size_t size = need + need / 2;
  uint8_t *bytes = avl_reallocate(index, heap->bytes, heap->size, size);
  if (!bytes) return false;
  heap->bytes = bytes;
  heap->size = (uint32_t)size;
  return true;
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
    repack(index, node, NULL, 0); /* If this fails the old heap still serves. */
}

/* Gives the zeroed `text` the shortest start of `above` that is greater than `below` as its separator, and
 * sets `*word` to the first 8 bytes of that. */
static bool set_separator(avl_index *index, avl_text *text, const view *below, const view *above,
                          uint64_t *word) {
  size_t length = shared_length(below, above, SIZE_MAX) + 1;
  if (length > AVL_HEAD_BYTES) {
    text->separator = avl_reallocate(index, NULL, 0, length);
    if (!text->separator) return false;
    view_copy(above, 0, length, text->separator);
  }
  text->separator_length = length;
  uint8_t head[AVL_HEAD_BYTES] = {0};
  view_copy(above, 0, length < AVL_HEAD_BYTES ? length : AVL_HEAD_BYTES, head);
  *word = load_big_endian(head);
  for (int i = 0; i < AVL_HEAD_WORDS; i++) text->head[i] = load_big_endian(head + 8 + 8 * i);
  return true;
}

bool avl_text_split(avl_index *index, uint32_t node, const avl_key *key, int side, uint64_t *separator) {
  uint32_t fresh = index->tree.count, cut = AVL_RUN_CAPACITY / 2;
  avl_text *text = memset(&index->texts[fresh], 0, sizeof *text);
  slice left = {node, 0, cut}, right = {node, cut, AVL_RUN_CAPACITY};
  view below, above;
  view_entry(&below, index, node, cut - 1);
  view_entry(&above, index, node, cut);
  if (side == AVL_LEFT) { /* The key may be the last of the lower half. */
    view other;
    view_key(&other, key);
    if (shared_length(&other, &above, SIZE_MAX) > shared_length(&below, &above, SIZE_MAX))
      view_key(&below, key);
  }

  avl_heap heap;
  if (!set_separator(index, text, &below, &above, separator) ||
      !plan_heap(index, &text->heap, &right, 1, key, side == AVL_RIGHT) ||
      !plan_heap(index, &heap, &left, 1, key, side == AVL_LEFT)) {
    avl_text_release(index, fresh);
    return false;
  }
  fill_heap(index, &text->heap, right);
  fill_heap(index, &heap, left);
  install_heap(index, node, heap);
  return true;
}

bool avl_text_open(avl_index *index, uint32_t node, int side, const avl_key *keys, uint32_t count,
                   uint64_t *separator) {
  uint32_t fresh = index->tree.count;
  avl_text *text = memset(&index->texts[fresh], 0, sizeof *text), *old = &index->texts[node];
  view facing[2];
  view_key(&facing[side], keys);
  view_entry(&facing[!side], index, node, side == AVL_RIGHT ? run_length(index, node) - 1 : 0);
  if (!set_separator(index, text, &facing[AVL_LEFT], &facing[AVL_RIGHT], separator) ||
      !plan_heap(index, &text->heap, NULL, 0, keys, count)) {
    avl_text_release(index, fresh);
    return false;
  }
  if (side == AVL_RIGHT) return true;
  /* The two trade separators and keep their heaps. */
  avl_text left = *old, right = *text;
  left.heap = text->heap;
  right.heap = old->heap;
  *text = left;
  *old = right;
  return true;
}

bool avl_text_merge(avl_index *index, uint32_t left, uint32_t right) {
  slice both[2] = {{left, 0, run_length(index, left)}, {right, 0, run_length(index, right)}};
  view first, last;
  view_entry(&first, index, left, 0);
  view_entry(&last, index, right, both[1].to - 1);
  if (loses_prefix(index, left, &last) || loses_prefix(index, right, &first)) return false;
  avl_heap heap;
  if (!plan_heap(index, &heap, both, 2, NULL, 0)) return false;
  fill_heap(index, &heap, both[0]);
  fill_heap(index, &heap, both[1]);
  install_heap(index, left, heap);
  return true;
}

void avl_text_clear_separator(avl_index *index, uint32_t node) {
  avl_text *text = &index->texts[node];
  if (text->separator) avl_reallocate(index, text->separator, text->separator_length, 0);
  *text = (avl_text){.heap = text->heap};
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
    to->separator = avl_reallocate(copy, NULL, 0, from->separator_length);
    if (!to->separator) return false;
    memcpy(to->separator, from->separator, from->separator_length);
  }
  if (!from->heap.size) return true;
  uint8_t *bytes = avl_reallocate(copy, NULL, 0, from->heap.size);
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
