/* Fails the nth allocation of a fixed script, for every n. The model checks each call; whenever one has met a
 * failure, the whole index is checked too. */
#include "tests.h"

#define IDS (12 * AVL_RUN_CAPACITY + 120)

typedef struct {
  model m;
  uint32_t checked;
  uint32_t *met; /* Failures met by each phase. */
} trial;

enum { INSERT, COPY, DELETE, BATCH, PHASE_COUNT };

static void check_after(trial *t, int phase) {
  if (t->m.failures == t->checked) return;
  t->met[phase]++;
  t->checked = t->m.failures;
  model_verify_all(&t->m);
  /* A lasting shortage ends after a few refusals, so that the script goes on to use the same index. */
  if (t->m.failures >= 4) t->m.fail_in = 0;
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

void test_allocation_failures(const settings *s) {
  (void)s;
  for (key_style style = 0; style < STYLE_COUNT; style++) {
    uint32_t met[PHASE_COUNT] = {0};
    for (int lasting = 0; lasting < 2; lasting++) {
      for (uint32_t n = 1, failures = 1; failures; n++) {
        trial t = {.met = met};
        model_open(&t.m, style, IDS, NULL);
        t.m.fail_in = n;
        t.m.stay_failing = lasting;
        run_script(&t);
        model_verify_all(&t.m);
        failures = t.m.failures;
        model_close(&t.m);
      }
    }
    for (int phase = 0; phase < PHASE_COUNT; phase++) CHECK(met[phase] > 0);
  }
}
