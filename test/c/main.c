/* Usage: tests <seed> <keys> <trees> [name...]. Each test runs on a thread with a 64 KiB stack. */
#define _POSIX_C_SOURCE 200809L

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tests.h"

typedef struct {
  const char *name;
  void (*run)(const settings *s);
} test;

static const test tests[] = {
    {"kernels", test_kernels},
    {"default-configuration", test_default_configuration},
    {"extreme-keys", test_extreme_keys},
    {"traversers", test_traversers},
    {"sorted-input-fills-runs", test_sorted_input_fills_runs},
    {"random-input-fills-runs", test_random_input_fills_runs},
    {"values", test_values},
    {"sorted-batches-fill-runs", test_sorted_batches_fill_runs},
    {"keys-that-come-and-go", test_keys_that_come_and_go},
    {"both-ends-cost-alike", test_both_ends_cost_alike},
    {"long-prefixes-are-kept", test_long_prefixes_are_kept},
    {"loads", test_loads},
    {"deep-load", test_deep_load},
    {"batches-in-large-trees", test_batches_in_large_trees},
    {"memory-is-given-back", test_memory_is_given_back},
#if defined(AVL_TEST_LOW_LIMITS) /* `npm run test:size` reaches the real ones. */
    {"limits", test_limits},
    {"priority-limits", test_priority_limits},
#endif
    {"verify-finds-damage", test_verify_finds_damage},
    {"random-trees", test_random_trees},
    {"overflow-testers", test_overflow_testers},
    {"deletion-orders", test_deletion_orders},
    {"allocation-failures", test_allocation_failures},
    {"blob-failures", test_blob_failures},
    {"blobs-stay-dense", test_blobs_stay_dense},
    {"blob-misuse", test_blob_misuse},
    {"siphash", test_siphash},
    {"random-priorities", test_random_priorities},
    {"priority-failures", test_priority_failures},
    {"priorities-give-memory-back", test_priorities_give_memory_back},
    {"priority-damage", test_priority_damage},
};

static settings chosen;

static void *run_test(void *index) {
  tests[*(size_t *)index].run(&chosen);
  return NULL;
}

/* On arm64 the system's minimum is larger. */
static size_t stack_size(void) {
  long least = sysconf(_SC_THREAD_STACK_MIN);
  return least > 64 * 1024 ? (size_t)least : 64 * 1024;
}

int main(int argc, char **argv) {
  CHECK(argc >= 4);
  chosen = (settings){strtoull(argv[1], NULL, 10), (uint32_t)atol(argv[2]), (uint32_t)atol(argv[3])};
  printf("runs of %d, seed %s, %s keys, %s trees:", AVL_RUN_CAPACITY, argv[1], argv[2], argv[3]);
  int passed = 0;
  for (size_t i = 0; i < COUNT_OF(tests); i++) {
    bool wanted = argc == 4;
    for (int arg = 4; arg < argc; arg++) wanted |= !strcmp(argv[arg], tests[i].name);
    if (!wanted) continue;
    printf(" %s", tests[i].name); /* If it crashes, it is the last on the line. */
    fflush(stdout);
    pthread_attr_t attributes;
    pthread_t thread;
    CHECK(!pthread_attr_init(&attributes) && !pthread_attr_setstacksize(&attributes, stack_size()));
    CHECK(!pthread_create(&thread, &attributes, run_test, &i) && !pthread_join(thread, NULL));
    pthread_attr_destroy(&attributes);
    passed++;
  }
  CHECK(passed > 0);
  printf("\nC: %d passed, 0 failed\n", passed);
  return 0;
}
