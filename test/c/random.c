/* Random trees of 0 to 5,000 entries against the model. */
#include "tests.h"

static uint32_t choose(void *state, uint32_t bound) { return random_below(state, bound); }

void test_random_trees(const settings *s) {
  avl_kernel kernels[] = {avl_kernel_named(NULL), avl_kernel_named("scalar")};
  uint64_t state = s->seed;
  for (uint32_t tree = 0; tree < s->trees; tree++) {
    /* Most trees are small, because most of the cases are; one in eight is of any size. */
    uint32_t size = tree == 1 ? 5000 : random_below(&state, tree % 8 ? 12 * AVL_RUN_CAPACITY : 5001);
    bool every_step = tree % 101 == 0 || (tree % 11 == 0 && size < 300);
    model m;
    model_open(&m, (key_style)(tree % STYLE_COUNT), 2 * size + 1,
               kernels[tree / STYLE_COUNT % COUNT_OF(kernels)]);
    if (tree % 5 < 2) model_keep_values(&m);
    if (tree % 5 == 2) model_keep_blobs(&m);
    while (m.size < size) {
      model_insert(&m, random_below(&state, m.ids));
      if (m.blob_of)
        model_put_blob(&m, random_below(&state, m.ids), (uint16_t)random_below(&state, 999), false);
      if (every_step) model_verify(&m);
    }
    for (uint32_t step = 0; step < 60; step++) {
      model_step(&m, choose, &state);
      if (every_step) model_verify_all(&m);
    }
    model_verify_all(&m);
    for (uint32_t i = 0, start = random_below(&state, m.ids); i < m.ids; i++) {
      uint32_t size_before = m.size;
      model_remove(&m, (uint32_t)((start + (uint64_t)i * 10007) % m.ids)); /* A prime above any `ids`. */
      if (m.size != size_before && (every_step || m.size % 256 == 40)) model_verify(&m);
    }
    CHECK(m.size == 0);
    model_verify_all(&m);
    model_close(&m);
  }
}
