/* The C core on its own: counts its arguments and prints them in order. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "index.h"

/* The index holds no values. They are in this array, by slot, and follow when the index moves an entry. */
static void move_count(void *context, avl_slot from, avl_slot to) {
  unsigned *counts = *(unsigned **)context;
  if (to != AVL_NO_SLOT) counts[to] = counts[from];
}

static bool print_entry(void *counts, const avl_traverser *at, avl_slot slot) {
  uint8_t word[80];
  size_t length = avl_traverser_bytes(at, word, sizeof word);
  printf("%.*s %u\n", (int)(length < sizeof word ? length : sizeof word), word, ((unsigned *)counts)[slot]);
  return true;
}

int main(int argc, char **argv) {
  unsigned *counts = NULL;
  uint32_t room = 0;
  avl_config config = {.on_move = move_count, .context = &counts, .kernel = avl_kernel_named(NULL)};
  avl_index *index = avl_index_create(&config, AVL_BYTES);
  if (!index) return 1;

  for (int i = 1; i < argc; i++) {
    if (room < avl_index_slot_limit(index)) {
      room = 2 * avl_index_slot_limit(index);
      counts = realloc(counts, room * sizeof *counts);
      if (!counts) return 1;
    }
    avl_key key = {.bytes = (const uint8_t *)argv[i], .length = strlen(argv[i])};
    avl_slot slot;
    avl_status status = avl_index_insert(index, &key, &slot);
    if (status != AVL_OK && status != AVL_EXISTS) return 1;
    counts[slot] = status == AVL_OK ? 1 : counts[slot] + 1;
  }

  avl_index_each(index, AVL_FORWARD, print_entry, counts);
  avl_index_destroy(index);
  free(counts);
  return 0;
}
