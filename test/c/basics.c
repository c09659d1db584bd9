/* Single behaviours of the public interface. */
#include <stdlib.h>
#include <string.h>

#include "../../csrc/run.h"
#include "tests.h"

static const avl_config defaults = {NULL, NULL, NULL, NULL};

static avl_status insert_word(avl_index *index, uint64_t word) {
  avl_slot slot;
  return avl_index_insert(index, &(avl_key){word, NULL, 0}, &slot);
}

void test_kernels(const settings *s) {
  static const char *const names[] = {"scalar", "avx2", "neon"};
  static const uint64_t edges[] = {0, 1, INT64_MAX, (uint64_t)INT64_MAX + 1, UINT64_MAX - 1, UINT64_MAX};
  CHECK(avl_kernel_named("scalar") && avl_kernel_named(NULL) && !avl_kernel_named("abacus"));
#if defined(__aarch64__) && AVL_RUN_CAPACITY >= 8
  CHECK(avl_kernel_named(NULL) == avl_kernel_named("neon"));
#endif
  avl_kernel kernels[COUNT_OF(names)];
  for (size_t i = 0; i < COUNT_OF(names); i++) kernels[i] = avl_kernel_named(names[i]);
  uint64_t state = s->seed, words[AVL_RUN_CAPACITY];
  for (uint32_t round = 0; round < 20000; round++) {
    uint32_t capacity = AVL_RUN_CAPACITY >> round % 4;
    if (capacity < AVL_FIRST_CAPACITY) continue;
    uint32_t length = random_below(&state, capacity + 1);
    uint64_t word = random_below(&state, 2);
    for (uint32_t i = 0; i < capacity; i++) {
      words[i] = i < length ? word : AVL_PADDING;
      word += (uint64_t)random_below(&state, 16) * (UINT64_MAX / 16 / capacity);
    }
    word = round % 3 ? words[random_below(&state, capacity)] + random_below(&state, 3) - 1
                     : edges[round / 3 % 6];
    uint32_t less = 0;
    while (less < capacity && words[less] < word) less++;
    for (size_t i = 0; i < COUNT_OF(names); i++)
      CHECK(!kernels[i] || kernels[i](words, capacity, word) == less);
  }
}

void test_default_configuration(const settings *s) {
  (void)s;
  avl_index *index = avl_index_create(&defaults, AVL_WORDS);
  CHECK(avl_index_shape(index) == AVL_WORDS);
  for (uint64_t word = 0; word < 1000; word++) CHECK(insert_word(index, word * 7 % 1000) == AVL_OK);
  for (uint64_t word = 0; word < 1000; word += 2) CHECK(avl_index_remove(index, &(avl_key){word, NULL, 0}));
  CHECK(avl_index_size(index) == 500 && avl_index_rank(index, &(avl_key){501, NULL, 0}, false) == 250);
  CHECK(!avl_index_verify(index));
  avl_index_destroy(index);
  avl_index_destroy(NULL);
}

void test_extreme_keys(const settings *s) {
  (void)s;
  /* The greatest word is also the padding. */
  avl_index *index = avl_index_create(&defaults, AVL_WORDS);
  avl_key greatest = {UINT64_MAX, NULL, 0};
  CHECK(insert_word(index, 0) == AVL_OK && insert_word(index, 5) == AVL_OK);
  avl_slot slot;
  avl_index_find_many(index, &greatest, 1, &slot);
  CHECK(slot == AVL_NO_SLOT && avl_index_find(index, &greatest, NULL) == AVL_NO_SLOT);
  CHECK(insert_word(index, UINT64_MAX) == AVL_OK && insert_word(index, UINT64_MAX) == AVL_EXISTS);
  CHECK(avl_index_rank(index, &greatest, true) == 3 && !avl_index_verify(index));
  CHECK(avl_index_remove(index, &greatest) && !avl_index_remove(index, &greatest));
  avl_index_destroy(index);

  index = avl_index_create(&defaults, AVL_BYTES);
  uint8_t *bytes = calloc(AVL_MAX_KEY_BYTES + 1, 1), start[4] = {9, 9, 9, 9};
  CHECK(avl_index_insert(index, &(avl_key){0, bytes, AVL_MAX_KEY_BYTES + 1}, &slot) == AVL_LIMIT);
  for (size_t less = 0; less < 6; less++)
    CHECK(avl_index_insert(index, &(avl_key){0, bytes, AVL_MAX_KEY_BYTES - less}, &slot) == AVL_OK);
  CHECK(avl_index_insert(index, &(avl_key){0, NULL, 0}, &slot) == AVL_OK);
  avl_traverser at;
  CHECK(avl_traverser_at(&at, index, 6) && avl_traverser_bytes(&at, start, 3) == AVL_MAX_KEY_BYTES);
  CHECK(!memcmp(start, "\0\0\0\11", 4) && !avl_index_verify(index));
  for (size_t less = 0; less < 6; less++)
    CHECK(avl_index_remove(index, &(avl_key){0, bytes, AVL_MAX_KEY_BYTES - less}));
  CHECK(avl_index_stats(index).bytes < 100000 && !avl_index_verify(index));
  avl_index_destroy(index);
  free(bytes);
}

static bool note_three(void *context, const avl_traverser *at, avl_slot slot) {
  (void)at;
  avl_slot *seen = context;
  seen[++seen[0]] = slot;
  return seen[0] < 3;
}

void test_traversers(const settings *s) {
  (void)s;
  model m;
  model_open(&m, STYLE_WORD, 300, NULL);
  avl_traverser at;
  avl_slot seen[4] = {0};
  CHECK(!avl_traverser_on_slot(&at, m.index, 0) && !avl_traverser_step(&at, AVL_FORWARD));
  CHECK(avl_index_each(m.index, AVL_BACKWARD, note_three, seen) && seen[0] == 0);
  for (uint32_t id = 0; id < 201; id++) model_insert(&m, id);

  CHECK(!avl_index_each(m.index, AVL_BACKWARD, note_three, seen));
  CHECK(seen[0] == 3 && seen[1] == m.slot_of[200] && seen[3] == m.slot_of[198]);
  seen[0] = 0;
  CHECK(!avl_index_each(m.index, AVL_FORWARD, note_three, seen) && seen[3] == m.slot_of[2]);
  CHECK(!avl_traverser_on_slot(&at, m.index, m.slot_of[200] + 1));
  CHECK(!avl_traverser_on_slot(&at, m.index, AVL_NO_SLOT));

  /* A traverser is good only for its own index, and only until a change. */
  avl_index *other = avl_index_copy(m.index);
  CHECK(avl_traverser_at(&at, m.index, 7) && avl_traverser_bytes(&at, NULL, 0) == 0);
  CHECK(avl_index_remove_from(other, &at, 1) == 0);
  avl_index_destroy(other);
  model_remove(&m, 150);
  CHECK(!avl_traverser_step(&at, AVL_FORWARD) && avl_traverser_read(&at, AVL_FORWARD, 1, seen, NULL) == 0);
  CHECK(avl_index_remove_from(m.index, &at, 1) == 0 && avl_traverser_bytes(&at, NULL, 0) == 0);
  CHECK(avl_traverser_at(&at, m.index, 7));
  model_clear(&m);
  CHECK(!avl_traverser_step(&at, AVL_BACKWARD));
  model_close(&m);
}

void test_sorted_input_fills_runs(const settings *s) {
  (void)s;
  for (key_style style = 0; style < STYLE_COUNT; style++) {
    for (uint32_t descending = 0; descending < 2; descending++) {
      model m;
      uint32_t count = 50 * AVL_RUN_CAPACITY;
      model_open(&m, style, count, NULL);
      for (uint32_t i = 0; i < count; i++) {
        uint64_t rotations = avl_index_stats(m.index).rotations;
        model_insert(&m, descending ? count - 1 - i : i);
        avl_stats stats = avl_index_stats(m.index);
        CHECK(stats.rotations <= rotations + 2);
        CHECK(m.size != 3 * AVL_RUN_CAPACITY ||
              (stats.nodes == 3 && stats.height == 2 && stats.rotations == 1));
      }
      CHECK(avl_index_stats(m.index).nodes == 50);
      model_verify_all(&m);
      model_close(&m);
    }
  }
}

void test_random_input_fills_runs(const settings *s) {
  uint64_t state = s->seed;
  for (key_style style = 0; style <= STYLE_PREFIXED; style += STYLE_PREFIXED) {
    model m;
    model_open(&m, style, 2000000, NULL);
    while (m.size < (2 * AVL_PAGE_RUNS + 400) * AVL_RUN_CAPACITY)
      model_insert(&m, random_below(&state, m.ids));
    /* Splitting alone leaves 69%. */
    CHECK(AVL_RUN_CAPACITY < 128 || m.size > 0.78 * AVL_RUN_CAPACITY * avl_index_stats(m.index).nodes);
    CHECK(m.moves < 3 * m.size);
    model_verify_all(&m);
    model_close(&m);
  }
}

void test_values(const settings *s) {
  (void)s;
  avl_index *index = avl_index_create(&defaults, AVL_WORDS);
  avl_slot slots[] = {0, AVL_RUN_CAPACITY, AVL_NO_SLOT};
  uint64_t values[3];
  for (int has_values = 0; has_values < 2; has_values++) {
    CHECK(avl_index_keep_values(index, has_values) && avl_index_has_values(index) == has_values);
    avl_index_read_values(index, slots, 1, values);
    CHECK(values[0] == 0 && insert_word(index, 5) == AVL_OK && !avl_index_keep_values(index, !has_values));
    avl_index_write_values(index, slots, 3, (uint64_t[]){7, 8, 9});
    avl_index_read_values(index, slots, 3, values);
    CHECK(values[0] == (has_values ? 7 : 0) && values[1] == 0 && values[2] == 0);
    CHECK(avl_index_remove(index, &(avl_key){5, NULL, 0}));
  }
  avl_index_clear(index);
  CHECK(avl_index_has_values(index));
  avl_index_destroy(index);
}

void test_memory_is_given_back(const settings *s) {
  (void)s;
  for (key_style style = 0; style < STYLE_COUNT; style++) {
    model m;
    model_open(&m, style, 100000, NULL);
    for (uint32_t id = 0; id < m.ids; id++) model_insert(&m, id);
    size_t full = m.memory.live_bytes;
    for (uint32_t i = 0; i < m.ids; i++)
      if (i % 1000) model_remove(&m, i * 7919 % m.ids);
    CHECK(m.memory.live_bytes < full / 20);
    model_verify_all(&m);
    model_close(&m);
  }
}

#if defined(AVL_TEST_LOW_LIMITS)
void test_limits(const settings *s) {
  (void)s;
  for (uint64_t gap = 0; gap < 2; gap++) {
    /* Ascending keys fill the runs and meet the limit on entries. With every other one removed behind them,
     * they meet the limit on nodes first. */
    avl_index *index = avl_index_create(&defaults, AVL_WORDS);
    uint64_t word = 0;
    for (; insert_word(index, word) == AVL_OK; word++)
      if (gap && word % 2) avl_index_remove(index, &(avl_key){word - 4 * AVL_RUN_CAPACITY, NULL, 0});
    avl_stats stats = avl_index_stats(index);
    CHECK(gap ? stats.nodes == AVL_MAX_NODES : stats.size == AVL_MAX_ENTRIES);
    CHECK(insert_word(index, word) == AVL_LIMIT && insert_word(index, 0) == AVL_EXISTS);
    avl_key beyond[] = {{word, NULL, 0}, {word + 1, NULL, 0}};
    bool inserted[2];
    CHECK(avl_index_insert_many(index, beyond, 2, inserted, ignore_slot, NULL) == AVL_LIMIT);
    CHECK(avl_index_size(index) == stats.size && !avl_index_verify(index));
    avl_index_destroy(index);
  }
}
#endif
