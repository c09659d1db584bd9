/* Orders of insertion and deletion that drive a tree that does not balance, or code that recurses, too deep.
 */
#include <stdlib.h>

#include "tests.h"

enum { ASCENDING, DESCENDING, ZIGZAG, SHIFTED, BALANCED, RANDOM, ORDER_COUNT };

static void shuffle(uint32_t *ids, uint32_t n, uint64_t state) {
  for (uint32_t i = n; i > 1; i--) {
    uint32_t j = random_below(&state, i), id = ids[j];
    ids[j] = ids[i - 1];
    ids[i - 1] = id;
  }
}

static uint32_t *ids_in_order(int order, uint32_t n, uint64_t seed) {
  uint32_t *ids = malloc(n * sizeof *ids), count = 0;
  CHECK(ids);
  if (order == BALANCED) { /* A perfect tree, level by level. */
    for (uint32_t step = 1u << 30; step; step /= 2)
      for (uint64_t place = step; place <= n; place += 2 * (uint64_t)step) ids[count++] = (uint32_t)place - 1;
    CHECK(count == n);
    return ids;
  }
  for (uint32_t i = 0; i < n; i++)
    ids[i] = order == DESCENDING ? n - 1 - i
             : order == ZIGZAG   ? (i % 2 ? n - 1 - i / 2 : i / 2)
             : order == SHIFTED  ? (i + n / 2) % n
                                 : i;
  if (order == RANDOM) shuffle(ids, n, seed);
  return ids;
}

static void build(model *m, key_style style, const uint32_t *ids, uint32_t n) {
  model_open(m, style, n + 1, avl_kernel_named(NULL));
  for (uint32_t i = 0; i < n; i++) CHECK(model_insert(m, ids[i]) == AVL_OK);
}

static void walk(model *m, avl_direction direction) {
  uint32_t n = m->size;
  avl_traverser at;
  CHECK(avl_traverser_at(&at, m->index, direction == AVL_FORWARD ? 0 : n - 1));
  for (uint32_t i = 0; i < n; i++) {
    model_check_at(m, &at, direction == AVL_FORWARD ? i : n - 1 - i);
    CHECK(avl_traverser_step(&at, direction) == (i < n - 1));
  }
}

static void try_first(model *m) {
  avl_traverser at;
  CHECK(avl_traverser_at(&at, m->index, 0));
  model_check_at(m, &at, 0);
}

static void try_last(model *m) {
  avl_traverser at;
  CHECK(avl_traverser_at(&at, m->index, m->size - 1));
  model_check_at(m, &at, m->size - 1);
}

static void try_find(model *m) {
  for (uint32_t id = 0; id < m->ids; id++) model_find(m, id);
}

static void try_insert(model *m) {
  for (uint32_t id = 0, n = m->size; id <= n; id++)
    CHECK(model_insert(m, id) == (id < n ? AVL_EXISTS : AVL_OK));
}

static void try_next(model *m) { walk(m, AVL_FORWARD); }

static void try_previous(model *m) { walk(m, AVL_BACKWARD); }

static void try_copy(model *m) {
  CHECK(model_copy(m));
  model_verify_all(m);
}

static const key_style styles[] = {STYLE_WORD, STYLE_PREFIXED};

void test_overflow_testers(const settings *s) {
  static void (*const testers[])(model *) = {try_first, try_last,     try_find, try_insert,
                                             try_next,  try_previous, try_copy};
  for (int order = 0; order < ORDER_COUNT; order++) {
    uint32_t *ids = ids_in_order(order, s->keys, s->seed);
    for (size_t i = 0; i < COUNT_OF(testers) * COUNT_OF(styles); i++) {
      model m;
      build(&m, styles[i / COUNT_OF(testers)], ids, s->keys);
      testers[i % COUNT_OF(testers)](&m);
      model_verify(&m);
      model_close(&m);
    }
    free(ids);
  }
}

void test_deletion_orders(const settings *s) {
  enum { SAME, REVERSE, SHUFFLED, DELETION_COUNT };
  uint32_t n = s->keys, *shuffled = ids_in_order(RANDOM, n, s->seed + 1);
  for (int order = 0; order < ORDER_COUNT; order++) {
    uint32_t *ids = ids_in_order(order, n, s->seed);
    for (size_t trial = 0; trial < DELETION_COUNT * COUNT_OF(styles); trial++) {
      size_t deletion = trial % DELETION_COUNT;
      model m;
      build(&m, styles[trial / DELETION_COUNT], ids, n);
      for (uint32_t i = 0; i < n; i++) {
        model_remove(&m, deletion == SAME ? ids[i] : deletion == REVERSE ? ids[n - 1 - i] : shuffled[i]);
        if (m.size % (n / 4) == 0 || m.size < 200) model_verify(&m);
      }
      CHECK(m.size == 0);
      model_close(&m);
    }
    free(ids);
  }
  free(shuffled);
}
