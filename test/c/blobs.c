/* Blobs: with every allocation failed, what they cost, and their misuse. The model's random steps cover the
 * rest. */
#include <string.h>

#include "../../csrc/blobs.h"
#include "tests.h"

void test_blob_failures(const settings *s) {
  (void)s;
  uint32_t ids = 2 * AVL_RUN_CAPACITY + 60, met = 0;
  for (int mode = 0; mode < 2; mode++) {
    for (uint32_t n = 1, failures = 1; failures; n++) {
      model m;
      model_open(&m, mode ? STYLE_PREFIXED : STYLE_WORD, ids, NULL);
      model_keep_blobs(&m);
      m.memory.fail_in = n;
      m.memory.stay_failing = mode;
      for (uint32_t i = 0, checked = 0; i <= 3 * ids; i++) {
        if (i < 2 * ids)
          model_put_blob(&m, i * 101 % ids, (uint16_t)(1 + i % 70), i % 2);
        else if (i == 2 * ids)
          model_copy(&m);
        else
          model_remove(&m, i % ids);
        if (m.memory.failures == checked) continue;
        checked = m.memory.failures;
        met++;
        model_verify_all(&m);
        if (checked >= 4) m.memory.fail_in = 0;
      }
      failures = m.memory.failures;
      model_close(&m);
    }
  }
  CHECK(met > 100);
}

static size_t put_blob(avl_index *index, uint64_t word, size_t length) {
  avl_blob old = {NULL, 0, 0}, blob = {NULL, length, 0};
  avl_slot slot = avl_index_find(index, &(avl_key){word, NULL, 0}, NULL);
  avl_index_read_blob(index, slot, &old);
  CHECK(avl_index_insert_blob(index, &(avl_key){word, NULL, 0}, 0, true, &blob, &slot) <= AVL_EXISTS);
  return length - old.length;
}

/* The lengths drift from short to long and back, which strands memory in an allocator with classes that
 * cannot move blocks. */
void test_blobs_stay_dense(const settings *s) {
  allocator memory = {0};
  avl_config config = {allocator_resize, NULL, &memory, NULL};
  avl_index *index = avl_index_create(&config, AVL_WORDS);
  CHECK(avl_index_keep_blobs(index));
  uint64_t state = s->seed;
  uint32_t count = 20000, longest[] = {400, 3000, 200, 1500, 600};
  size_t live = 0;
  for (uint32_t word = 0; word < count; word++) live += put_blob(index, word, 300);
  size_t keys = memory.live_bytes - 300 * count;
  for (uint32_t step = 0; step < 10 * count; step++) {
    live += put_blob(index, random_below(&state, count), random_below(&state, longest[step / (2 * count)]));
    CHECK(memory.live_bytes - keys < live * 4 / 3);
  }
  size_t full = memory.live_bytes;
  for (uint32_t i = 0; i < count; i++)
    if (i % 100) CHECK(avl_index_remove(index, &(avl_key){i * 7919 % count, NULL, 0}));
  CHECK(memory.live_bytes < full / 20 && !avl_index_verify(index));
  avl_index_destroy(index);
  CHECK(!memory.live_bytes);
}

void test_blob_misuse(const settings *s) {
  (void)s;
  avl_config config = {NULL, NULL, NULL, NULL};
  avl_index *index = avl_index_create(&config, AVL_WORDS);
  avl_key key = {5, NULL, 0};
  avl_blob blob = {NULL, 3, 2};
  avl_slot slot, vacant = 1;
  CHECK(avl_index_insert_blob(index, &key, 0, true, &blob, &slot) == AVL_NO_PLACE &&
        avl_index_keep_blobs(index));
  CHECK(avl_index_write_blob(index, 0, &blob) == AVL_NO_PLACE);
  CHECK(avl_index_insert_blob(index, &key, 0, false, &blob, &slot) == AVL_OK && !avl_index_keep_blobs(index));
  CHECK(avl_index_write_blob(index, vacant, &blob) == AVL_NO_PLACE &&
        !avl_index_read_blob(index, vacant, &blob));
  CHECK(avl_index_insert_blob(index, &key, 0, false, &blob, &slot) == AVL_EXISTS && !blob.bytes);

  /* Damage shows. */
  uint64_t value = *value_in(index, slot);
  *value_in(index, slot) = value + 1;
  CHECK(strstr(avl_index_verify(index), "does not know"));
  *value_in(index, slot) = 0;
  CHECK(strstr(avl_index_verify(index), "no entry"));
  *value_in(index, slot) = value;

  /* A word cannot pass for a blob. */
  avl_index_write_values(index, &vacant, 1, &value);
  avl_index_write_values(index, &slot, 1, &value);
  avl_index_read_values(index, &slot, 1, &value);
  CHECK(value == AVL_BLOB - 1 && !avl_index_read_blob(index, slot, &blob) && !avl_index_verify(index));
  avl_index_destroy(index);
}
