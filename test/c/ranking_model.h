/* A priority map beside a sorted array of what it should hold. Every function checks the map's answer against
 * that. */
#ifndef AVL_TEST_RANKING_MODEL_H
#define AVL_TEST_RANKING_MODEL_H

#include "../../csrc/priorities.h"
#include "support.h"

typedef struct {
  uint64_t score, arrival;
  uint32_t id;
} ranking_row;

typedef struct {
  allocator memory;
  avl_config config;
  avl_priorities *map;
  avl_ties ties;
  uint32_t ids, scores; /* Members and scores are numbered below these. */
  bool is_varied;       /* Whether members are of every kind and length. */
  ranking_row *rows;
  uint32_t size;
  uint64_t arrivals;
} ranking;

void ranking_open(ranking *r, avl_ties ties, uint32_t ids, uint32_t scores, bool is_varied);

/* Destroys the map and checks that nothing leaked. */
void ranking_close(ranking *r);

/* The entry's arrival is after all others if `when` is 0, before them if it is 1, and otherwise among them.
 */
void ranking_set(ranking *r, uint32_t id, uint32_t score, uint32_t when, bool overwrite);
void ranking_remove(ranking *r, uint32_t id);
void ranking_remove_ranks(ranking *r, uint32_t rank, uint32_t count);

/* Swaps the map for a copy, if there is memory for one. */
void ranking_copy(ranking *r);

/* Checks the invariants, and every entry. */
void ranking_verify(const ranking *r);

/* As model_step. */
void ranking_step(ranking *r, uint32_t (*choose)(void *context, uint32_t bound), void *context);

#endif
