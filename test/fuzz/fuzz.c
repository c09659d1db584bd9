/* The libFuzzer target: the input picks a style of key and then a sequence of operations and allocation
 * failures, which the model checks. */
#include "../c/support.h"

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

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  input in = {data, data + size};
  model m;
  key_style style = (key_style)choose(&in, STYLE_COUNT);
  uint32_t ids = 16u << choose(&in, 8);
  model_open(&m, style, ids, choose(&in, 2) ? avl_kernel_named(NULL) : NULL);
  if (choose(&in, 2)) model_keep_values(&m);
  while (in.next < in.end) {
    uint32_t extra = choose(&in, 32);
    if (extra == 0) {
      m.fail_in = choose(&in, 12);
      m.stay_failing = choose(&in, 2);
    }
    model_step(&m, choose, &in);
    if (extra < 3) model_verify(&m);
  }
  model_verify_all(&m);
  model_close(&m);
  return 0;
}
