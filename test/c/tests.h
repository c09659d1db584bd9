/* The tests that main.c runs. Each aborts the process if it fails. */
#ifndef AVL_TESTS_H
#define AVL_TESTS_H

#include "support.h"

typedef struct {
  uint64_t seed;
  uint32_t keys;  /* In each tree of the tests of pathological orders. */
  uint32_t trees; /* In the test against the model. */
} settings;

void test_kernels(const settings *s);
void test_default_configuration(const settings *s);
void test_extreme_keys(const settings *s);
void test_traversers(const settings *s);
void test_sorted_input_fills_runs(const settings *s);
void test_random_input_fills_runs(const settings *s);
void test_values(const settings *s);
void test_sorted_batches_fill_runs(const settings *s);
void test_keys_that_come_and_go(const settings *s);
void test_both_ends_cost_alike(const settings *s);
void test_long_prefixes_are_kept(const settings *s);
void test_loads(const settings *s);
void test_deep_load(const settings *s);
void test_batches_in_large_trees(const settings *s);
void test_memory_is_given_back(const settings *s);
void test_limits(const settings *s);
void test_verify_finds_damage(const settings *s);
void test_random_trees(const settings *s);
void test_overflow_testers(const settings *s);
void test_deletion_orders(const settings *s);
void test_allocation_failures(const settings *s);
void test_blob_failures(const settings *s);
void test_blobs_stay_dense(const settings *s);
void test_blob_misuse(const settings *s);
void test_siphash(const settings *s);
void test_random_priorities(const settings *s);
void test_priority_failures(const settings *s);
void test_priorities_give_memory_back(const settings *s);
void test_priority_damage(const settings *s);
void test_priority_limits(const settings *s);

#endif
