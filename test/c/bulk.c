/* Loading, and batches in trees large enough for their prefetching stages. */
#include <stdlib.h>
#include <string.h>

#include "tests.h"

enum { SORTED, SORTED_WITH_REPEATS, REVERSED, SCATTERED, FEW_DISTINCT, LAST_IS_LEAST, ORDER_COUNT };

static uint32_t id_at(int order, uint32_t i, uint32_t count, uint64_t *state) {
  return order == SORTED                ? i
         : order == SORTED_WITH_REPEATS ? i / 3
         : order == REVERSED            ? count - 1 - i
         : order == SCATTERED           ? random_below(state, count)
         : order == FEW_DISTINCT        ? random_below(state, 3) * (count / 3)
                                        : (i + 1) % count;
}

void test_loads(const settings *s) {
  const uint32_t counts[] = {0, 1, 2, 33, AVL_RUN_CAPACITY, AVL_RUN_CAPACITY + 1, 3000, s->keys / 10};
  uint64_t state = s->seed;
  for (key_style style = 0; style < STYLE_COUNT; style++) {
    for (size_t trial = 0; trial < COUNT_OF(counts) * ORDER_COUNT; trial++) {
      uint32_t count = counts[trial / ORDER_COUNT], *ids = malloc((count + 1) * sizeof *ids);
      CHECK(ids);
      for (uint32_t i = 0; i < count; i++) ids[i] = id_at((int)(trial % ORDER_COUNT), i, count, &state);
      model m;
      model_open(&m, style, count + 3, NULL);
      for (uint32_t id = 0; id < 3 && trial % 2; id++) model_insert(&m, id);
      CHECK(model_load(&m, ids, count) == AVL_OK && m.moves == 0);
      CHECK(avl_index_stats(m.index).nodes == (m.size + AVL_RUN_CAPACITY - 1) / AVL_RUN_CAPACITY);
      model_verify_all(&m);
      for (uint32_t i = 0; i < 100; i++) model_insert(&m, random_below(&state, m.ids));
      model_verify(&m);
      model_close(&m);
      free(ids);
    }
  }
}

/* Each key parts from the rest one byte later than the last, so the sort goes as deep as the keys are long.
 */
void test_deep_load(const settings *s) {
  (void)s;
  enum { COUNT = 2000 };
  static const avl_config defaults = {NULL, NULL, NULL, NULL};
  uint8_t *bytes = calloc(AVL_MAX_KEY_BYTES + 1, 1);
  uint32_t *ends = malloc(2 * COUNT * sizeof *ends), *claims = ends + COUNT;
  CHECK(bytes && ends);
  for (uint32_t i = 0; i < COUNT; i++) {
    ends[i] = (i + 1) * (i + 2) / 2;
    bytes[ends[i] - 1] = 1;
  }
  avl_index *index = avl_index_create(&defaults, AVL_BYTES);
  CHECK(avl_index_load(index, &(avl_key_list){1, NULL, bytes, &(uint32_t){AVL_MAX_KEY_BYTES + 1}}, claims) ==
        AVL_LIMIT);
  CHECK(avl_index_load(index, &(avl_key_list){AVL_MAX_ENTRIES + 1, NULL, NULL, NULL}, NULL) == AVL_LIMIT);
  CHECK(avl_index_load(index, &(avl_key_list){COUNT, NULL, bytes, ends}, claims) == AVL_OK);
  for (uint32_t i = 0; i < COUNT; i++) CHECK(claims[i] == COUNT - 1 - i);

  /* A batch that ends in too long a key changes nothing. */
  bytes[0] = 2;
  avl_key keys[] = {{0, bytes, 1}, {0, bytes, AVL_MAX_KEY_BYTES + 1}};
  bool inserted[2];
  CHECK(avl_index_insert_many(index, keys, 2, inserted, ignore_slot, NULL) == AVL_LIMIT);
  CHECK(avl_index_size(index) == COUNT && !avl_index_verify(index));
  avl_index_destroy(index);
  free(bytes);
  free(ends);
}

void test_batches_in_large_trees(const settings *s) {
  uint64_t state = s->seed;
  for (key_style style = 0; style < STYLE_COUNT; style++) {
    model m;
    model_open(&m, style, 900 * AVL_RUN_CAPACITY, avl_kernel_named(NULL));
    /* Grow, and then shrink, through the size at which the stages begin. */
    for (uint32_t round = 0, turn = m.ids / MODEL_BATCH; round < 3 * turn; round++) {
      uint32_t ids[MODEL_BATCH], start = random_below(&state, m.ids), width = round % 4 ? m.ids : 200;
      for (size_t i = 0; i < MODEL_BATCH; i++) ids[i] = (start + random_below(&state, width)) % m.ids;
      if (round < turn)
        model_insert_many(&m, ids, MODEL_BATCH);
      else
        model_remove_many(&m, ids, MODEL_BATCH);
      if (round % 8 == 0) model_find_many(&m, ids, 1 + round / 8 % MODEL_BATCH);
      if (round == turn) CHECK(avl_index_stats(m.index).nodes > 512);
      if (round % turn == turn - 1) model_verify_all(&m);
    }
    model_close(&m);
  }
}
