/* What the C tests share: checks, seeded numbers, an allocator that can fail, and a model of an index. */
#ifndef AVL_TEST_SUPPORT_H
#define AVL_TEST_SUPPORT_H

#include "../../csrc/index.h"

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

void fail(const char *file, int line, const char *what);

/* A number below `bound`, from the generator whose state is `*state`. */
uint32_t random_below(uint64_t *state, uint32_t bound);

/* A visitor for avl_index_insert_many. */
void ignore_slot(void *context, size_t i, avl_slot slot);

/* Ways to turn the number `id` into a key. In each, keys order as their ids do. */
typedef enum {
  STYLE_WORD,
  STYLE_SHORT,    /* Fits in a run's word. */
  STYLE_PREFIXED, /* Shared prefixes at two levels, and tails that tie in their first 7 bytes. */
  STYLE_LONG,     /* A long shared prefix, and long tails. */
  STYLE_NESTED,   /* Keys that are prefixes of each other, with bytes 0 and 255, and the empty key. */
  STYLE_BULKY,    /* A prefix beyond a window's reach, and tails that make an arena count in larger units. */
  STYLE_COUNT
} key_style;

#define KEY_ROOM 1400

/* `room` receives the bytes. */
avl_key key_of(key_style style, uint32_t id, uint8_t room[KEY_ROOM]);

typedef struct {
  size_t live_bytes;
  /* If not 0, counts allocations down; the one that reaches 0 fails, and with `stay_failing` so do the rest.
   */
  uint32_t fail_in;
  bool stay_failing;
  uint32_t failures;
  uint64_t allocations;
} allocator;

/* As avl_config's `resize`. The context is an allocator, or starts with one. */
void *allocator_resize(void *context, void *block, size_t old_size, size_t new_size);

/* An index beside what it should hold. Every function below checks the index's answer against that. */
typedef struct {
  allocator memory;
  avl_index *index;
  avl_config config;
  key_style style;
  uint32_t ids;      /* Ids are less than this. */
  uint32_t size;     /* How many are present. */
  avl_slot *slot_of; /* By id, or AVL_NO_SLOT. Kept right by `on_move`. */
  uint32_t *id_in;   /* By slot. */
  uint32_t slot_room;
  uint64_t moves;    /* So far. A removal is not a move. */
  uint16_t *blob_of; /* By id: what its blob was made from, or 0. NULL unless the index has blobs. */
} model;

void model_open(model *m, key_style style, uint32_t ids, avl_kernel kernel);

/* Gives the empty index values. Each entry gets one that tells its id. */
void model_keep_values(model *m);

/* The same, and blobs too. */
void model_keep_blobs(model *m);

/* Gives `id` a blob made from `seed`, or with 0 its plain value again. `by_slot` takes the other way to one
 * that is there. */
void model_put_blob(model *m, uint32_t id, uint16_t seed, bool by_slot);

/* Destroys the index and checks that nothing leaked. */
void model_close(model *m);

avl_status model_insert(model *m, uint32_t id);
avl_status model_insert_near(model *m, uint32_t id, uint32_t hint);
void model_remove(model *m, uint32_t id);
void model_remove_ranks(model *m, uint32_t rank, uint32_t count);
void model_clear(model *m);

/* Empties the index and loads `count` ids, in any order and with repeats. */
avl_status model_load(model *m, const uint32_t *ids, size_t count);

/* Swaps the index for a copy. Returns false if there was no memory for one. */
bool model_copy(model *m);

#define MODEL_BATCH 48
avl_status model_insert_many(model *m, const uint32_t *ids, size_t count);
void model_remove_many(model *m, const uint32_t *ids, size_t count);
void model_find_many(const model *m, const uint32_t *ids, size_t count);

void model_find(const model *m, uint32_t id);

/* Checks rank, and seeking and reading in each direction, from `id`. */
void model_query(const model *m, uint32_t id);

/* Checks that the traverser stands on `id`. */
void model_check_at(const model *m, const avl_traverser *at, uint32_t id);

/* Checks the invariants and the bound on height. */
void model_verify(const model *m);

/* Also checks every entry. */
void model_verify_all(const model *m);

/* Does one operation, chosen by `choose(context, bound)`, which gives a number below `bound`. */
void model_step(model *m, uint32_t (*choose)(void *context, uint32_t bound), void *context);

#endif
