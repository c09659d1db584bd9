/* Fails the nth allocation of a fixed script, for every n. The model checks each call; whenever one has met a
 * failure, the whole index is checked too. */
#include "tests.h"

#define IDS (12 * AVL_RUN_CAPACITY + 120)

typedef struct {
  model m;
  uint32_t checked;
  uint32_t *met; /* Failures met by each phase. */
} trial;

enum { INSERT, COPY, DELETE, BATCH, LOAD, EXTEND, PHASE_COUNT };

static void check_after(trial *t, int phase) {
  if (t->m.memory.failures == t->checked) return;
  t->met[phase]++;
  t->checked = t->m.memory.failures;
  model_verify_all(&t->m);
  /* A lasting shortage ends after a few refusals, so that the script goes on to use the same index. */
  if (t->m.memory.failures >= 4) t->m.memory.fail_in = 0;
}

/* Grows the first run, splits at both ends and in the middle, adds pages, and shrinks again. */
static void run_script(trial *t) {
  model *m = &t->m;
  for (uint32_t i = 0; i < IDS; i++) {
    uint32_t third = IDS / 3;
    uint32_t id = i < third / 2 ? third + i : i < third ? third + third / 2 - 1 - i : i * 307 % IDS;
    model_insert(m, id);
    check_after(t, INSERT);
    if (i == 2 || i == IDS - 1) {
      model_copy(m);
      check_after(t, COPY);
    }
  }
  for (uint32_t i = 0; i < IDS - 5; i++) {
    model_remove(m, i * 211 % IDS);
    check_after(t, DELETE);
  }
  for (uint32_t start = 0; start < IDS / 2; start += MODEL_BATCH) {
    uint32_t ids[MODEL_BATCH];
    for (uint32_t i = 0; i < MODEL_BATCH; i++) ids[i] = (start + i / 8 * 7 + i % 8) * 101 % IDS;
    model_insert_many(m, ids, MODEL_BATCH);
    check_after(t, BATCH);
  }
}

/* Loads the middle third, unsorted and then sorted, and extends it at both ends. */
static void run_bulk_script(trial *t) {
  uint32_t ids[IDS / 3], third = IDS / 3;
  for (int sorted = 0; sorted < 2; sorted++) {
    for (uint32_t i = 0; i < third; i++) ids[i] = third + (sorted ? i : i * i % third);
    model_load(&t->m, ids, third);
    check_after(t, LOAD);
  }
  for (uint32_t start = 0, count = 0; start + MODEL_BATCH < third; start += count) {
    count = 2 + (count + 13) % (MODEL_BATCH - 1);
    for (int up = 0; up < 2; up++) {
      for (uint32_t i = 0; i < count; i++) ids[i] = up ? 2 * third + start + i : third - 1 - start - i;
      model_insert_many(&t->m, ids, count);
      check_after(t, EXTEND);
    }
  }
}

void test_allocation_failures(const settings *s) {
  (void)s;
  for (key_style style = 0; style < STYLE_COUNT; style++) {
    uint32_t met[PHASE_COUNT] = {0};
    for (int mode = 0; mode < 4; mode++) {
      for (uint32_t n = 1, failures = 1; failures; n++) {
        trial t = {.met = met};
        model_open(&t.m, style, IDS, NULL);
        if (mode % 3 == 0) model_keep_values(&t.m);
        t.m.memory.fail_in = n;
        t.m.memory.stay_failing = mode & 1;
        (mode & 2 ? run_bulk_script : run_script)(&t);
        model_verify_all(&t.m);
        failures = t.m.memory.failures;
        model_close(&t.m);
      }
    }
    for (int phase = 0; phase < PHASE_COUNT; phase++) CHECK(met[phase] > 0);
  }
}
