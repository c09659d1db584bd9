/* The libFuzzer target: the input picks a priority map or a style of key, and then a sequence of operations
 * and allocation failures, which the model checks. */
#include "../c/ranking_model.h"

typedef struct {
  const uint8_t *next, *end;
} input;

static uint32_t choose(void *context, uint32_t bound) {
  input *in = context;
  uint32_t value = 0;
  for (uint32_t range = 1; range < bound && in->next < in->end; range *= 256)
    value = value * 256 + *in->next++;
  return value % bound;
}

/* May have an allocation fail. Says whether to check the invariants after the next step. */
static bool prepare_step(input *in, allocator *memory) {
  uint32_t extra = choose(in, 32);
  if (extra == 0) {
    memory->fail_in = choose(in, 12);
    memory->stay_failing = choose(in, 2);
  }
  return extra < 3;
}

static void fuzz_index(input *in) {
  model m;
  key_style style = (key_style)choose(in, STYLE_COUNT);
  uint32_t ids = 16u << choose(in, 8), values = choose(in, 3);
  model_open(&m, style, ids, choose(in, 2) ? avl_kernel_named(NULL) : NULL);
  if (values) (values == 1 ? model_keep_values : model_keep_blobs)(&m);
  while (in->next < in->end) {
    bool verifies = prepare_step(in, &m.memory);
    model_step(&m, choose, in);
    if (verifies) model_verify(&m);
  }
  model_verify_all(&m);
  model_close(&m);
}

static void fuzz_priorities(input *in) {
  ranking r;
  avl_ties ties = (avl_ties)choose(in, 2);
  uint32_t ids = (16u << choose(in, 7)) + choose(in, 2), scores = 1u << choose(in, 9);
  ranking_open(&r, ties, ids, scores, choose(in, 2));
  while (in->next < in->end) {
    bool verifies = prepare_step(in, &r.memory);
    ranking_step(&r, choose, in);
    if (verifies) ranking_verify(&r);
  }
  ranking_verify(&r);
  ranking_close(&r);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  input in = {data, data + size};
  (choose(&in, 3) ? fuzz_index : fuzz_priorities)(&in);
  return 0;
}
