/* Patterns that could cost far more than their neighbours. Costs are counted, not timed. */
#include <stdlib.h>
#include <string.h>

#include "tests.h"

#define RUNS 20
#define ENTRIES (RUNS * AVL_RUN_CAPACITY)
/* Ids to spare at each end. */
#define MARGIN AVL_RUN_CAPACITY

/* Full runs of every other id. */
static void open_full(model *m, key_style style, bool descending) {
  model_open(m, style, 2 * ENTRIES + 2 * MARGIN, NULL);
  for (uint32_t i = 0; i < ENTRIES; i++) model_insert(m, MARGIN + 2 * (descending ? ENTRIES - 1 - i : i));
}

/* Once the index has made room for the ids, their coming and going must move nothing and link nothing. */
static void come_and_go(key_style style, const uint32_t *ids, size_t count, bool as_batch) {
  model m;
  open_full(&m, style, false);
  uint64_t moves = 0;
  uint32_t nodes = 0;
  for (int round = 0; round < 50; round++) {
    if (round == 3) {
      moves = m.moves;
      nodes = avl_index_stats(m.index).nodes;
    }
    if (as_batch) model_insert_many(&m, ids, count);
    for (size_t i = 0; i < count; i++) model_insert(&m, ids[i]);
    CHECK(round < 3 || avl_index_stats(m.index).nodes == nodes);
    for (size_t i = 0; i < count; i++) model_remove(&m, ids[i]);
    CHECK(round < 3 || (avl_index_stats(m.index).nodes == nodes && m.moves == moves));
  }
  CHECK(m.moves <= 2 * AVL_RUN_CAPACITY);
  model_verify_all(&m);
  model_close(&m);
}

void test_keys_that_come_and_go(const settings *s) {
  (void)s;
  uint32_t before = MARGIN - 1, after = MARGIN + 2 * ENTRIES - 1;
  for (key_style style = 0; style < STYLE_COUNT; style++) {
    if (AVL_RUN_CAPACITY < 128 && style > STYLE_SHORT) break; /* Short runs turn these keys away. */
    for (uint32_t run = 0; run <= RUNS; run++)
      come_and_go(style, (uint32_t[]){before + 2 * run * AVL_RUN_CAPACITY}, 1, false);
    come_and_go(style, (uint32_t[]){before, after}, 2, false);
    for (int as_batch = 0; as_batch < 2; as_batch++) {
      come_and_go(style, (uint32_t[]){before, before - 1}, 2, as_batch);
      come_and_go(style, (uint32_t[]){after, after + 1}, 2, as_batch);
    }
  }
}

void test_both_ends_cost_alike(const settings *s) {
  (void)s;
  for (key_style style = 0; style < STYLE_COUNT; style++) {
    for (int mode = 0; mode < 4; mode++) {
      model m;
      open_full(&m, style, mode & 1);
      CHECK(m.moves == 0);
      for (uint32_t i = 0; i < ENTRIES; i++) model_remove(&m, MARGIN + 2 * (mode & 2 ? ENTRIES - 1 - i : i));
      CHECK(m.moves <= ENTRIES / 2); /* Only to keep the slots dense. */
      model_verify_all(&m);
      model_close(&m);
    }
  }
}

void test_sorted_batches_fill_runs(const settings *s) {
  (void)s;
  for (key_style style = 0; style < STYLE_COUNT; style++) {
    for (int descending = 0; descending < 2; descending++) {
      model m;
      model_open(&m, style, ENTRIES, NULL);
      for (uint32_t ids[MODEL_BATCH]; m.size < ENTRIES;) {
        uint32_t count = 0;
        for (uint32_t id = m.size; id < ENTRIES && count < MODEL_BATCH - 1; id++)
          ids[count++] = descending ? ENTRIES - 1 - id : id;
        model_insert_many(&m, ids, count);
      }
      CHECK(m.moves == 0 && (AVL_RUN_CAPACITY < 128 || avl_index_stats(m.index).nodes == RUNS));
      CHECK(m.memory.allocations < 8 * RUNS);
      model_verify_all(&m);
      model_close(&m);
    }
  }
}

#define SHARED 100000

static avl_status insert_sharing(avl_index *index, uint8_t *bytes, uint32_t number) {
  avl_slot slot;
  bytes[SHARED] = (uint8_t)number;
  return avl_index_insert(index, &(avl_key){0, bytes, SHARED + 1}, &slot);
}

void test_long_prefixes_are_kept(const settings *s) {
  (void)s;
  static const avl_config defaults = {NULL, NULL, NULL, NULL};
  static const avl_key strangers[] = {{0, (const uint8_t *)"b", 1},
                                      {0, (const uint8_t *)"a", 1},
                                      {0, (const uint8_t *)"y", 1},
                                      {0, (const uint8_t *)"z", 1}};
  uint8_t *bytes = malloc(SHARED + 1);
  CHECK(bytes);
  memset(bytes, 'm', SHARED);
  for (uint32_t count = AVL_RUN_CAPACITY / 4 + 1; count <= AVL_RUN_CAPACITY; count += AVL_RUN_CAPACITY / 4) {
    avl_index *index = avl_index_create(&defaults, AVL_BYTES);
    for (uint32_t i = 0; i < count; i++) CHECK(insert_sharing(index, bytes, i) == AVL_OK);
    size_t most = avl_index_stats(index).bytes + SHARED / 2;
    for (int as_batch = 0; as_batch < 2; as_batch++) {
      avl_slot slot;
      bool inserted[2];
      for (size_t i = 0; i < COUNT_OF(strangers); i++) {
        if (as_batch && i % 2 == 0)
          avl_index_insert_many(index, &strangers[i], 2, inserted, ignore_slot, NULL);
        avl_index_insert(index, &strangers[i], &slot);
      }
      CHECK(avl_index_stats(index).bytes < most && !avl_index_verify(index));
      if (!as_batch) CHECK(avl_index_remove_many(index, strangers, 4) == 4);
    }
    /* Nor does the run join the strangers as it thins. */
    while (avl_index_size(index) > 4) {
      bytes[SHARED] = (uint8_t)(avl_index_size(index) - 5);
      CHECK(avl_index_remove(index, &(avl_key){0, bytes, SHARED + 1}));
      CHECK(avl_index_stats(index).bytes < most + 2 * SHARED);
    }
    CHECK(!avl_index_verify(index));
    avl_index_destroy(index);
  }

  /* Strangers that come ever nearer to the run share runs of their own. */
  for (int step = -1; step <= 1; step += 2) {
    avl_index *index = avl_index_create(&defaults, AVL_BYTES);
    for (uint32_t i = 0; i < 3; i++) CHECK(insert_sharing(index, bytes, i) == AVL_OK);
    for (int distance = 4; distance > 0; distance--) {
      avl_slot slot;
      CHECK(avl_index_insert(index, &(avl_key){0, &(uint8_t){(uint8_t)('m' + step * distance)}, 1}, &slot) ==
            AVL_OK);
    }
    CHECK(avl_index_stats(index).nodes == 2 && !avl_index_verify(index));
    avl_index_destroy(index);
  }
  free(bytes);
}
