#include "support.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NO_ID UINT32_MAX

void fail(const char *file, int line, const char *what) {
  fprintf(stderr, "%s:%d: failed: %s\n", file, line, what);
  abort();
}

uint32_t random_below(uint64_t *state, uint32_t bound) {
  *state = *state * 6364136223846793005u + 1442695040888963407u;
  return (uint32_t)((*state >> 32) * bound >> 32);
}

void ignore_slot(void *context, size_t i, avl_slot slot) { (void)context, (void)i, (void)slot; }

static size_t put_number(uint8_t *out, size_t at, uint32_t number) {
  for (int shift = 16; shift >= 0; shift -= 8) out[at++] = (uint8_t)(number >> shift);
  return at;
}

static size_t put_bytes(uint8_t *out, size_t at, int byte, size_t count) {
  memset(out + at, byte, count);
  return at + count;
}

avl_key key_of(key_style style, uint32_t id, uint8_t room[KEY_ROOM]) {
  size_t length = 0;
  if (style == STYLE_WORD) /* Both ends of the range, and both signs. */
    return (avl_key){id < 40 ? id : UINT64_MAX - (id < 1u << 21 ? (uint64_t)((1u << 21) - id) << 42 : 0),
                     NULL, 0};
  if (style == STYLE_SHORT) {
    length = put_number(room, 0, id);
  } else if (style == STYLE_PREFIXED) {
    length = put_number(room, put_bytes(room, 0, 'p', 11), id / 300);
    length = put_number(room, put_bytes(room, length, 'q', 9), id / 5);
    length = put_number(room, put_bytes(room, length, 'r', id / 5 % 12), id);
  } else if (style == STYLE_LONG) {
    length = put_number(room, put_bytes(room, 0, 'l', 70), id);
    length = put_bytes(room, length, 255, id * 37 % 240);
  } else if (style == STYLE_BULKY) {
    length = put_number(room, put_bytes(room, 0, 'b', 270), id);
    length = put_bytes(room, length, 1, id % 7 ? id * 37 % 1100 : 0);
  } else if (id < 80) {
    length = put_bytes(room, 0, 0, id);
  } else {
    length = put_bytes(room, put_number(room, 0, id / 80), id / 80 % 2 ? 255 : 0, id % 80);
  }
  return (avl_key){0, room, length};
}

/* Every block is a new one with its size in front, so a stale pointer or a wrong old size shows. */
void *allocator_resize(void *context, void *block, size_t old_size, size_t new_size) {
  allocator *m = context;
  size_t *old = block ? (size_t *)block - 2 : NULL, *fresh = NULL;
  CHECK(old ? *old == old_size : old_size == 0);
  if (new_size) {
    if (m->fail_in && --m->fail_in == 0) {
      m->fail_in = m->stay_failing;
      m->failures++;
      return NULL;
    }
    m->allocations++;
    fresh = malloc(2 * sizeof(size_t) + new_size);
    CHECK(fresh);
    *fresh = new_size;
    if (old) memcpy(fresh + 2, block, old_size < new_size ? old_size : new_size);
  }
  free(old);
  m->live_bytes += new_size - old_size;
  return fresh ? fresh + 2 : NULL;
}

static void occupy(model *m, uint32_t id, avl_slot slot) {
  if (slot >= m->slot_room) {
    uint32_t room = 2 * slot + 64;
    m->id_in = realloc(m->id_in, room * sizeof *m->id_in);
    CHECK(m->id_in);
    while (m->slot_room < room) m->id_in[m->slot_room++] = NO_ID;
  }
  CHECK(m->id_in[slot] == NO_ID);
  m->id_in[slot] = id;
  m->slot_of[id] = slot;
}

static void on_move(void *context, avl_slot from, avl_slot to) {
  model *m = context;
  CHECK(from < m->slot_room && m->id_in[from] != NO_ID);
  uint32_t id = m->id_in[from];
  m->id_in[from] = NO_ID;
  m->slot_of[id] = AVL_NO_SLOT;
  m->moves += to != AVL_NO_SLOT;
  if (to == AVL_NO_SLOT)
    m->size--;
  else
    occupy(m, id, to);
}

static void forget_all(model *m) {
  memset(m->slot_of, 0xff, m->ids * sizeof *m->slot_of);
  m->slot_room = m->size = 0;
}

void model_open(model *m, key_style style, uint32_t ids, avl_kernel kernel) {
  *m = (model){.config = {allocator_resize, on_move, m, kernel}, .style = style, .ids = ids};
  m->slot_of = malloc(ids * sizeof *m->slot_of);
  m->index = avl_index_create(&m->config, style == STYLE_WORD ? AVL_WORDS : AVL_BYTES);
  CHECK(m->slot_of && m->index);
  forget_all(m);
}

void model_keep_values(model *m) { CHECK(avl_index_keep_values(m->index, true)); }

static uint64_t value_of(const model *m, uint32_t id) {
  return avl_index_has_values(m->index) ? ~(uint64_t)id * 0x100000001u : 0;
}

static void check_value(const model *m, avl_slot slot, uint64_t expected) {
  uint64_t value;
  avl_index_read_values(m->index, &slot, 1, &value);
  CHECK(value == expected);
}

void model_keep_blobs(model *m) {
  m->blob_of = calloc(m->ids, sizeof *m->blob_of);
  CHECK(m->blob_of && avl_index_keep_blobs(m->index));
}

/* Mostly short, but also empty, with long padding, and too long for any class. */
static avl_blob blob_from(uint16_t seed) {
  size_t length = seed % 64 == 1 ? 32760 + seed % 9 * 2 : seed % 8 == 2 ? seed * 97 % 5000 : seed % 50;
  return (avl_blob){NULL, length, seed % 4};
}

static void check_entry(const model *m, avl_slot slot, uint32_t id) {
  uint16_t seed = m->blob_of ? m->blob_of[id] : 0;
  avl_blob blob, expected = blob_from(seed);
  avl_index_prefetch_blob(m->index, slot);
  CHECK(avl_index_read_blob(m->index, slot, &blob) == (seed != 0));
  if (!seed) {
    check_value(m, slot, value_of(m, id));
    return;
  }
  CHECK(blob.length == expected.length && blob.tag == expected.tag && (uintptr_t)blob.bytes % 4 == 0);
  for (size_t i = 0; i < blob.length; i += 1 + (blob.length - i) / 64)
    CHECK(blob.bytes[i] == (uint8_t)(seed + id + i));
}

void model_close(model *m) {
  free(m->blob_of);
  avl_index_destroy(m->index);
  CHECK(m->memory.live_bytes == 0);
  free(m->slot_of);
  free(m->id_in);
}

static bool has(const model *m, uint32_t id) { return m->slot_of[id] != AVL_NO_SLOT; }

static void note_slot(model *m, uint32_t id, avl_slot slot) {
  if (has(m, id)) {
    CHECK(slot == m->slot_of[id]);
    check_entry(m, slot, id);
  } else {
    check_value(m, slot, 0);
    if (m->blob_of) m->blob_of[id] = 0;
    avl_index_write_values(m->index, &slot, 1, &(uint64_t){value_of(m, id)});
    occupy(m, id, slot);
    m->size++;
  }
}

static avl_status insert(model *m, uint32_t id, const uint32_t *hint) {
  uint8_t room[KEY_ROOM];
  avl_key key = key_of(m->style, id, room);
  uint32_t failures = m->memory.failures, limit = avl_index_slot_limit(m->index);
  avl_slot slot;
  avl_status status =
      hint ? avl_index_insert_near(m->index, &key, *hint, &slot) : avl_index_insert(m->index, &key, &slot);
  if (status == AVL_OK || status == AVL_EXISTS) {
    CHECK((status == AVL_EXISTS) == has(m, id) && slot < limit);
    note_slot(m, id, slot);
  } else {
    CHECK(status == AVL_NO_MEMORY && m->memory.failures > failures && !has(m, id));
  }
  return status;
}

avl_status model_insert(model *m, uint32_t id) { return insert(m, id, NULL); }

avl_status model_insert_near(model *m, uint32_t id, uint32_t hint) { return insert(m, id, &hint); }

void model_put_blob(model *m, uint32_t id, uint16_t seed, bool by_slot) {
  uint8_t room[KEY_ROOM];
  avl_key key = key_of(m->style, id, room);
  avl_blob blob = blob_from(seed);
  avl_slot slot = m->slot_of[id];
  uint32_t failures = m->memory.failures;
  if (!seed) {
    avl_index_write_values(m->index, &slot, 1, &(uint64_t){value_of(m, id)});
    m->blob_of[id] = 0;
    return;
  }
  avl_status status = by_slot && has(m, id)
                          ? avl_index_write_blob(m->index, slot, &blob)
                          : avl_index_insert_blob(m->index, &key, seed % 5, true, &blob, &slot);
  if (status == AVL_NO_MEMORY) {
    CHECK(m->memory.failures > failures);
    return;
  }
  CHECK(status == (has(m, id) && !by_slot ? AVL_EXISTS : AVL_OK));
  for (size_t i = 0; i < blob.length; i++) blob.bytes[i] = (uint8_t)(seed + id + i);
  m->blob_of[id] = seed;
  if (has(m, id)) return;
  occupy(m, id, slot);
  m->size++;
}

void model_remove(model *m, uint32_t id) {
  uint8_t room[KEY_ROOM];
  avl_key key = key_of(m->style, id, room);
  uint32_t size = m->size;
  bool had = has(m, id);
  CHECK(avl_index_remove(m->index, &key) == had);
  CHECK(!has(m, id) && m->size == size - had);
}

/* The nearest id that is present, from `id` itself on, or NO_ID. */
static uint32_t nearest(const model *m, uint32_t id, avl_direction direction) {
  while (id < m->ids && !has(m, id)) id += direction == AVL_FORWARD ? 1 : UINT32_MAX;
  return id < m->ids ? id : NO_ID;
}

static uint32_t beyond(const model *m, uint32_t id, avl_direction direction) {
  return nearest(m, direction == AVL_FORWARD ? id + 1 : id - 1, direction);
}

void model_remove_ranks(model *m, uint32_t rank, uint32_t count) {
  avl_traverser at;
  CHECK(avl_traverser_at(&at, m->index, rank) == (rank < m->size));
  uint32_t id = nearest(m, 0, AVL_FORWARD), size = m->size, doomed[AVL_RUN_CAPACITY];
  for (uint32_t i = 0; i < rank + AVL_RUN_CAPACITY && id != NO_ID; i++, id = beyond(m, id, AVL_FORWARD))
    if (i >= rank) doomed[i - rank] = id;
  uint32_t removed = avl_index_remove_from(m->index, &at, count);
  CHECK(removed <= count && (removed > 0) == (count > 0 && rank < size) && m->size == size - removed);
  for (uint32_t i = 0; i < removed; i++) CHECK(!has(m, doomed[i]));
}

void model_clear(model *m) {
  avl_index_clear(m->index);
  forget_all(m);
}

/* Checks that slots are ranks, and that all but the first of each id are inverted. */
static void note_loaded(model *m, const uint32_t *ids, size_t count, const avl_slot *slots) {
  for (size_t i = 0; i < count; i++) {
    if (has(m, ids[i])) {
      CHECK(slots[i] == ~m->slot_of[ids[i]]);
    } else {
      uint8_t room[KEY_ROOM];
      avl_key key = key_of(m->style, ids[i], room);
      CHECK(slots[i] == avl_index_rank(m->index, &key, false));
      note_slot(m, ids[i], slots[i]);
    }
  }
  CHECK(m->size == avl_index_size(m->index));
}

avl_status model_load(model *m, const uint32_t *ids, size_t count) {
  uint8_t room[KEY_ROOM];
  size_t length = 0;
  for (size_t i = 0; i < count; i++) length += key_of(m->style, ids[i], room).length;
  /* No more than is needed, so that the sanitizer sees any access beyond. */
  uint8_t *bytes = malloc(length + !length);
  uint64_t *words = malloc(count * sizeof *words + !count);
  uint32_t *ends = malloc(count * sizeof *ends + !count), *slots = malloc(count * sizeof *slots + !count);
  CHECK(bytes && words && ends && slots);
  for (size_t i = 0, end = 0; i < count; i++) {
    avl_key key = key_of(m->style, ids[i], room);
    memcpy(bytes + end, room, key.length);
    words[i] = key.word;
    ends[i] = (uint32_t)(end += key.length);
  }
  avl_key_list list = {count, words, bytes, ends};
  if (m->size) CHECK(avl_index_load(m->index, &list, slots) == AVL_EXISTS);
  while (m->size) model_remove_ranks(m, 0, AVL_RUN_CAPACITY);

  uint32_t failures = m->memory.failures;
  avl_status status = avl_index_load(m->index, &list, slots);
  if (status == AVL_OK)
    note_loaded(m, ids, count, slots);
  else
    CHECK(status == AVL_NO_MEMORY && m->memory.failures > failures && !avl_index_size(m->index));
  free(bytes);
  free(words);
  free(ends);
  free(slots);
  return status;
}

bool model_copy(model *m) {
  size_t bytes = m->memory.live_bytes;
  avl_index *copy = avl_index_copy(m->index);
  if (!copy) {
    CHECK(m->memory.failures && m->memory.live_bytes == bytes);
    return false;
  }
  avl_index_destroy(m->index);
  m->index = copy;
  return true;
}

typedef struct {
  model *m;
  const uint32_t *ids;
  avl_key keys[MODEL_BATCH];
  bool was_new[MODEL_BATCH];
} batch;

static void batch_init(batch *b, key_style style, const uint32_t *ids, size_t count) {
  static uint8_t room[MODEL_BATCH][KEY_ROOM]; /* Too much for the tests' stack. */
  b->ids = ids;
  for (size_t i = 0; i < count; i++) b->keys[i] = key_of(style, ids[i], room[i]);
}

static void visit_inserted(void *context, size_t i, avl_slot slot) {
  batch *b = context;
  b->was_new[i] = !has(b->m, b->ids[i]);
  note_slot(b->m, b->ids[i], slot);
}

avl_status model_insert_many(model *m, const uint32_t *ids, size_t count) {
  batch b = {.m = m};
  batch_init(&b, m->style, ids, count);
  bool had[MODEL_BATCH], inserted[MODEL_BATCH];
  for (size_t i = 0; i < count; i++) had[i] = has(m, ids[i]);
  uint32_t size = m->size;
  avl_status status = avl_index_insert_many(m->index, b.keys, count, inserted, visit_inserted, &b);
  CHECK(status == AVL_OK || (status == AVL_NO_MEMORY && m->memory.failures && m->size == size));
  for (size_t i = 0; i < count; i++)
    CHECK(status == AVL_OK ? has(m, ids[i]) && inserted[i] == b.was_new[i] : has(m, ids[i]) == had[i]);
  return status;
}

void model_remove_many(model *m, const uint32_t *ids, size_t count) {
  batch b = {0};
  batch_init(&b, m->style, ids, count);
  uint32_t size = m->size;
  size_t removed = avl_index_remove_many(m->index, b.keys, count);
  CHECK(removed == size - m->size);
  for (size_t i = 0; i < count; i++) CHECK(!has(m, ids[i]));
}

void model_find_many(const model *m, const uint32_t *ids, size_t count) {
  batch b = {0};
  batch_init(&b, m->style, ids, count);
  avl_slot slots[MODEL_BATCH];
  avl_index_find_many(m->index, b.keys, count, slots);
  for (size_t i = 0; i < count; i++) CHECK(slots[i] == m->slot_of[ids[i]]);
}

void model_find(const model *m, uint32_t id) {
  uint8_t room[KEY_ROOM];
  avl_key key = key_of(m->style, id, room);
  CHECK(avl_index_find(m->index, &key, NULL) == m->slot_of[id]);
  if (has(m, id))
    check_entry(m, m->slot_of[id], id);
  else
    check_value(m, AVL_NO_SLOT, 0);
}

void model_check_at(const model *m, const avl_traverser *at, uint32_t id) {
  uint8_t room[KEY_ROOM], stored[KEY_ROOM];
  avl_key key = key_of(m->style, id, room);
  avl_traverser reader = *at;
  avl_slot slot;
  uint64_t word;
  CHECK(avl_traverser_read(&reader, AVL_FORWARD, 1, &slot, &word) == 1 && slot == m->slot_of[id]);
  check_entry(m, slot, id);
  if (m->style == STYLE_WORD)
    CHECK(word == key.word);
  else
    CHECK(avl_traverser_bytes(at, stored, sizeof stored) == key.length && !memcmp(stored, room, key.length));
}

/* Reads keys into no more room than is given, so that the sanitizer sees any write beyond. */
static void check_read_bytes(const model *m, const avl_traverser *at, avl_direction direction, uint32_t id,
                             uint32_t count) {
  uint32_t ends[3 * AVL_RUN_CAPACITY], start = 0;
  size_t space = (size_t)count * (id % 50);
  uint8_t room[KEY_ROOM], *out = malloc(space + !space);
  CHECK(out);
  uint32_t read = avl_traverser_read_bytes(at, direction, count, out, space, ends);
  for (uint32_t i = 0; i < read; start = ends[i++], id = beyond(m, id, direction)) {
    CHECK(id != NO_ID && ends[i] <= space && ends[i] - start == key_of(m->style, id, room).length);
    CHECK(!memcmp(out + start, room, ends[i] - start));
  }
  if (m->style == STYLE_WORD)
    CHECK(read == 0);
  else
    CHECK(read == count || id == NO_ID || start + key_of(m->style, id, room).length > space);
  free(out);
}

static void check_read_tails(const model *m, const avl_traverser *at, avl_direction direction, uint32_t id,
                             uint32_t count) {
  uint32_t ends[3 * AVL_RUN_CAPACITY], prefix = 0;
  size_t space = (size_t)count * (id % 50);
  uint8_t room[KEY_ROOM], *out = malloc(space + !space);
  CHECK(out);
  uint32_t read = avl_traverser_read_tails(at, direction, count, out, space, ends, &prefix);
  bool has_any = m->style != STYLE_WORD && count && id != NO_ID && key_of(m->style, id, room).length <= space;
  CHECK(read <= count && (read > 0) == has_any);
  for (uint32_t i = 0, start = prefix; i < read; start = ends[i++], id = beyond(m, id, direction)) {
    CHECK(id != NO_ID && ends[i] <= space && prefix + ends[i] - start == key_of(m->style, id, room).length);
    CHECK(!memcmp(out, room, prefix) && !memcmp(out + start, room + prefix, ends[i] - start));
  }
  free(out);
}

static void check_read_blobs(const model *m, const avl_traverser *at, avl_direction direction, uint32_t id,
                             uint32_t count) {
  avl_blob blobs[3 * AVL_RUN_CAPACITY];
  size_t longest = id % 2 ? SIZE_MAX : 3000;
  uint32_t read = avl_traverser_read_blobs(at, direction, count, longest, blobs);
  for (uint32_t i = 0; i < read; i++, id = beyond(m, id, direction)) {
    avl_blob expected = {NULL, 0, 0};
    CHECK(id != NO_ID && (i == read - 1 || blobs[i].length <= longest));
    avl_index_read_blob(m->index, m->slot_of[id], &expected);
    CHECK(blobs[i].bytes == expected.bytes && blobs[i].length == expected.length &&
          blobs[i].tag == expected.tag);
  }
  CHECK(read == count || id == NO_ID || (read && blobs[read - 1].length > longest));
}

/* Swaps the values of two ids, which need not be there, and swaps them back. */
static void check_swap(model *m, uint32_t a, uint32_t b) {
  avl_index_swap_values(m->index, m->slot_of[a], m->slot_of[b]);
  if (has(m, a)) check_entry(m, m->slot_of[a], has(m, b) ? b : a);
  if (has(m, b)) check_entry(m, m->slot_of[b], has(m, a) ? a : b);
  if (a % 8 == 0) model_verify(m);
  avl_index_swap_values(m->index, m->slot_of[b], m->slot_of[a]);
}

static void check_read(const model *m, avl_traverser *at, avl_direction direction, uint32_t id,
                       uint32_t count) {
  avl_slot slots[3 * AVL_RUN_CAPACITY];
  uint64_t words[3 * AVL_RUN_CAPACITY];
  uint8_t room[KEY_ROOM];
  uint32_t read = avl_traverser_read(at, direction, count, slots, m->style == STYLE_WORD ? words : NULL);
  for (uint32_t i = 0; i < read; i++, id = beyond(m, id, direction)) {
    CHECK(id != NO_ID && slots[i] == m->slot_of[id]);
    CHECK(m->style != STYLE_WORD || words[i] == key_of(m->style, id, room).word);
    if (i == read - 1) model_check_at(m, at, id);
  }
  CHECK(read == count || id == NO_ID);
}

void model_query(const model *m, uint32_t id) {
  uint8_t room[KEY_ROOM];
  avl_key key = key_of(m->style, id, room);
  uint32_t rank = 0;
  for (uint32_t less = 0; less < id; less++) rank += has(m, less);
  CHECK(avl_index_rank(m->index, &key, false) == rank);
  CHECK(avl_index_rank(m->index, &key, true) == rank + has(m, id));

  avl_traverser at;
  if (has(m, id)) {
    CHECK(avl_traverser_at(&at, m->index, rank));
    model_check_at(m, &at, id);
    CHECK(avl_traverser_on_slot(&at, m->index, m->slot_of[id]) && avl_traverser_rank(&at) == rank);
    model_check_at(m, &at, id);
  }
  for (int mode = 0; mode < 4; mode++) {
    avl_direction direction = mode & 1 ? AVL_FORWARD : AVL_BACKWARD;
    uint32_t expected = mode & 2 ? nearest(m, id, direction) : beyond(m, id, direction);
    CHECK(avl_traverser_seek(&at, m->index, &key, direction, mode & 2) == (expected != NO_ID));
    check_read_bytes(m, &at, direction, expected, id % (3 * AVL_RUN_CAPACITY));
    check_read_tails(m, &at, direction, expected, id % (3 * AVL_RUN_CAPACITY));
    check_read_blobs(m, &at, direction, expected, id % (3 * AVL_RUN_CAPACITY));
    check_read(m, &at, direction, expected, id % (3 * AVL_RUN_CAPACITY));
  }
}

void model_verify(const model *m) {
  const char *fault = avl_index_verify(m->index);
  if (fault) fail(__FILE__, __LINE__, fault);
  avl_stats stats = avl_index_stats(m->index);
  CHECK(stats.size == m->size && avl_index_size(m->index) == m->size && stats.bytes == m->memory.live_bytes);
  CHECK(stats.height < 1.4405 * log2(stats.nodes + 2));
}

typedef struct {
  const model *m;
  uint32_t id;
} walk;

static bool visit_entry(void *context, const avl_traverser *at, avl_slot slot) {
  walk *w = context;
  CHECK(w->id != NO_ID && slot == w->m->slot_of[w->id]);
  model_check_at(w->m, at, w->id);
  w->id = beyond(w->m, w->id, AVL_FORWARD);
  return true;
}

void model_verify_all(const model *m) {
  model_verify(m);
  walk w = {m, nearest(m, 0, AVL_FORWARD)};
  CHECK(avl_index_each(m->index, AVL_FORWARD, visit_entry, &w) && w.id == NO_ID);
}

static void load_some(model *m, uint32_t id, uint32_t (*choose)(void *context, uint32_t bound),
                      void *context) {
  uint32_t ids[512], count = choose(context, COUNT_OF(ids)), order = choose(context, 4);
  uint32_t spread = 1 + choose(context, m->ids);
  uint64_t state = id;
  for (uint32_t i = 0; i < count; i++)
    ids[i] = order ? (id + random_below(&state, spread)) % m->ids : i * spread / count;
  model_load(m, ids, count);
}

void model_step(model *m, uint32_t (*choose)(void *context, uint32_t bound), void *context) {
  uint32_t action = choose(context, 64), id = choose(context, m->ids);
  for (uint32_t i = m->blob_of ? choose(context, 8) : 0; i; i--)
    model_put_blob(m, (id + i) % m->ids, (uint16_t)choose(context, 256), i % 2);
  if (action < 20) {
    model_insert(m, id);
  } else if (action < 36) {
    model_remove(m, id);
  } else if (action < 40) {
    uint8_t room[KEY_ROOM];
    avl_key key = key_of(m->style, id, room);
    uint32_t hint = choose(context, 64);
    if (action < 38) avl_index_find(m->index, &key, &hint);
    model_insert_near(m, id, hint);
  } else if (action < 46) {
    model_find(m, id);
    check_swap(m, id, (id + action) % m->ids);
  } else if (action < 49) {
    model_query(m, id);
  } else if (action < 51) {
    model_remove_ranks(m, id % (m->size + 2), choose(context, AVL_RUN_CAPACITY + 2));
  } else if (action < 63) {
    uint32_t ids[MODEL_BATCH], count = choose(context, MODEL_BATCH + 1), stride = choose(context, 8);
    stride = stride < 4 ? stride : stride < 6 ? m->ids - 1 : choose(context, m->ids);
    if (action < 53 && m->size) /* From one end or the other. */
      id = nearest(m, stride < 4 ? m->ids - 1 : 0, stride < 4 ? AVL_BACKWARD : AVL_FORWARD) + stride;
    for (uint32_t i = 0; i < count; i++) ids[i] = (id + i * stride) % m->ids;
    if (action < 57)
      model_insert_many(m, ids, count);
    else if (action < 61)
      model_remove_many(m, ids, count);
    else
      model_find_many(m, ids, count);
  } else if (id % 16 == 0) {
    model_clear(m);
  } else if (id % 4 == 1) {
    load_some(m, id, choose, context);
  } else {
    model_copy(m);
  }
}
