/* The priority map: against its model, with every allocation failed, and what it costs. */
#include <string.h>

#include "../../csrc/priorities_order.h"
#include "../../csrc/siphash.h"
#include "ranking_model.h"
#include "tests.h"

static uint32_t choose(void *state, uint32_t bound) { return random_below(state, bound); }

void test_random_priorities(const settings *s) {
  uint64_t state = s->seed;
  for (uint32_t round = 0; round < s->trees / 4; round++) {
    uint32_t ids = 2 + random_below(&state, round % 8 ? 8 * AVL_RUN_CAPACITY : 4000);
    uint32_t scores[] = {1, 3, 40, 2 * ids};
    ranking r;
    ranking_open(&r, (avl_ties)(round % 2), ids, scores[round / 2 % 4], round % 3 == 0);
    for (uint32_t i = 0; i < ids; i++)
      ranking_set(&r, random_below(&state, ids), random_below(&state, r.scores), round % 5 % 2, true);
    for (uint32_t step = 0; step < 200; step++) {
      ranking_step(&r, choose, &state);
      if (step % 16 == 0) ranking_verify(&r);
    }
    for (uint32_t i = 0; r.size; i++) {
      ranking_remove_ranks(&r, round % 4 ? random_below(&state, r.size) : 0, 1);
      if (i % 128 == 0) ranking_verify(&r);
    }
    ranking_verify(&r);
    ranking_close(&r);
  }
}

enum { GROW, RESCORE, COPY, SHRINK, PHASE_COUNT };

/* Whenever a call has met a failure, the whole map is checked. A lasting shortage ends after a few. */
static void check_after(ranking *r, uint32_t *checked, uint32_t *met) {
  if (r->memory.failures == *checked) return;
  ++*met;
  *checked = r->memory.failures;
  ranking_verify(r);
  if (r->memory.failures >= 4) r->memory.fail_in = 0;
}

void test_priority_failures(const settings *s) {
  (void)s;
  uint32_t met[PHASE_COUNT] = {0}, ids = 3 * AVL_RUN_CAPACITY + 100;
  for (int mode = 0; mode < 4; mode++) {
    for (uint32_t n = 1, failures = 1; failures; n++) {
      ranking r;
      uint32_t checked = 0;
      ranking_open(&r, (avl_ties)(mode % 2), ids, 50, mode < 2);
      r.memory.fail_in = n;
      r.memory.stay_failing = mode % 3;
      for (uint32_t i = 0; i < 2 * ids; i++) {
        ranking_set(&r, i % ids, i < ids ? i * 49 / ids : i * 7 % 50, 0, true);
        check_after(&r, &checked, &met[i < ids ? GROW : RESCORE]);
      }
      ranking_copy(&r);
      check_after(&r, &checked, &met[COPY]);
      for (uint32_t i = 0; i < ids; i++) {
        ranking_remove(&r, i);
        check_after(&r, &checked, &met[SHRINK]);
      }
      ranking_verify(&r);
      failures = r.memory.failures;
      ranking_close(&r);
    }
  }
  for (int phase = 0; phase < PHASE_COUNT; phase++) CHECK(met[phase] > 0);

  for (uint32_t n = 1; n <= 2; n++) {
    allocator memory = {.fail_in = n};
    avl_config config = {allocator_resize, NULL, &memory, NULL};
    CHECK(!avl_priorities_create(&config, AVL_TIES_BY_ARRIVAL, (uint64_t[]){1, 2}) && !memory.live_bytes);
  }
  avl_priorities_destroy(NULL);
}

static avl_status set_number(avl_priorities *map, uint64_t number, uint64_t score, uint64_t arrival) {
  return avl_priorities_set(map, &(avl_entry){score, arrival, {(const uint8_t *)&number, sizeof number, 0}},
                            true);
}

/* Enough members for several segments, removed in an order that would pin every page of an allocator that
 * could not move them. */
void test_priorities_give_memory_back(const settings *s) {
  allocator memory = {0};
  avl_config config = {allocator_resize, NULL, &memory, NULL};
  avl_priorities *map = avl_priorities_create(&config, AVL_TIES_BY_ARRIVAL, (uint64_t[]){s->seed, 0});
  uint64_t state = s->seed, count = 140000;
  for (uint64_t i = 0; i < count; i++) CHECK(set_number(map, i, random_below(&state, 1000), i) == AVL_OK);
  size_t full = memory.live_bytes;
  CHECK(map->members.segment_count > 2 && !avl_priorities_verify(map));
  for (uint64_t i = 0; i < count; i++) {
    uint64_t number = i * 7919 % count;
    /* For a while there is no memory at all, and every removal still works. */
    memory.fail_in = memory.stay_failing = i > count / 2 && i < count / 2 + count / 8;
    if (i % 1000)
      CHECK(avl_priorities_remove(map, &(avl_member){(const uint8_t *)&number, sizeof number, 0}));
    if (i % 20000 == 0) CHECK(!avl_priorities_verify(map));
  }
  CHECK(avl_priorities_size(map) == count / 1000 && memory.live_bytes < full / 20 &&
        !avl_priorities_verify(map));
  avl_priorities_destroy(map);
  CHECK(!memory.live_bytes);
}

void test_priority_limits(const settings *s) {
  (void)s;
  avl_config config = {NULL, NULL, NULL, NULL};
  avl_priorities *map = avl_priorities_create(&config, AVL_TIES_BY_ARRIVAL, (uint64_t[]){1, 2});
  static uint8_t vast[AVL_MAX_KEY_BYTES + 1];
  CHECK(avl_priorities_set(map, &(avl_entry){0, 0, {vast, sizeof vast, 0}}, true) == AVL_LIMIT);
  for (uint64_t i = 0; i < AVL_MAX_ENTRIES; i++) CHECK(set_number(map, i, i, i) == AVL_OK);
  CHECK(set_number(map, AVL_MAX_ENTRIES, 0, AVL_MAX_ENTRIES) == AVL_LIMIT);
  CHECK(set_number(map, 5, UINT64_MAX, AVL_MAX_ENTRIES) == AVL_EXISTS);
  CHECK(avl_priorities_size(map) == AVL_MAX_ENTRIES && !avl_priorities_verify(map));
  avl_priorities_destroy(map);
}

static void expect_fault(const avl_priorities *map, const char *fault) {
  const char *found = avl_priorities_verify(map);
  if (!found || !strstr(found, fault)) fail(__FILE__, __LINE__, fault);
}

void test_priority_damage(const settings *s) {
  (void)s;
  ranking r;
  ranking_open(&r, AVL_TIES_BY_ARRIVAL, 10, 5, false);
  for (uint32_t id = 0; id < 3; id++) ranking_set(&r, id, 1, 0, true);
  avl_ref ref = (avl_ref)item_at(r.map, 0, 0);
  uint8_t *bytes = pool_read(&r.map->pool, ref).bytes;
  struct {
    uint8_t *byte;
    const char *fault;
  } damages[] = {{(uint8_t *)&r.map->order->size, "size"},
                 {(uint8_t *)&r.map->members.size, "size"},
                 {(uint8_t *)pool_owner(&r.map->pool, ref), "does not know"},
                 {bytes + AVL_ARRIVAL_BYTES, "cannot be found"},
                 {bytes + AVL_ARRIVAL_BYTES - 1, "out of order"}};
  for (size_t i = 0; i < COUNT_OF(damages); i++) {
    *damages[i].byte ^= 0x40;
    expect_fault(r.map, damages[i].fault);
    *damages[i].byte ^= 0x40;
    ranking_verify(&r);
  }
  ranking_close(&r);
}

/* The expected values are those of Python 3.11, whose hash of bytes is SipHash-1-3, with PYTHONHASHSEED=0 for
 * a secret of 0. */
void test_siphash(const settings *s) {
  (void)s;
  const uint8_t *text = (const uint8_t *)"the order never depends on it";
  const uint64_t zero[2] = {0, 0};
  CHECK(siphash(zero, text, 3) == UINT64_C(0xff928053756afe31));
  CHECK(siphash(zero, text, 8) == UINT64_C(0xb3f18a900a235f39));
  CHECK(siphash(zero, text, 12) == UINT64_C(0x9f985b0e6c446fb1));
  CHECK(siphash(zero, text, 29) == UINT64_C(0x393d0ac5a8ac7d13));
  CHECK(siphash((uint64_t[]){1, 0}, text, 12) != siphash(zero, text, 12));
  CHECK(siphash((uint64_t[]){0, 1}, text, 12) != siphash(zero, text, 12));
}
