/* The word that an index with values keeps for each entry. It lies in the entry's run, by cell. */
#include "run.h"

bool avl_index_keep_values(avl_index *index, bool has_values) {
  if (index->size) return false;
  avl_index_clear(index); /* An emptied run is laid out for the old choice. */
  index->has_values = has_values;
  return true;
}

/* The values of the run that `slot` lies in, or NULL if it has none. */
static inline uint64_t *values_for(const avl_index *index, avl_slot slot) {
  uint32_t node = slot / AVL_RUN_CAPACITY;
  return index->has_values && index->size && node < index->tree.count ? run_values(index, node) : NULL;
}

void avl_index_read_values(const avl_index *index, const avl_slot *slots, size_t count, uint64_t *values) {
  uint32_t mask = index->capacity - 1u; /* Only a lone run is short, and a slot beyond it has no entry. */
  const uint64_t *run = NULL;
  for (avl_slot last = AVL_NO_SLOT; count--; values++) {
    avl_slot slot = *slots++;
    if ((slot ^ last) >= AVL_RUN_CAPACITY) run = values_for(index, last = slot);
    *values = run ? run[slot & mask] : 0;
  }
}

void avl_index_write_values(avl_index *index, const avl_slot *slots, size_t count, const uint64_t *values) {
  for (size_t i = 0; i < count; i++) {
    avl_slot slot = slots[i];
    uint64_t *run = values_for(index, slot);
    if (run && slot % AVL_RUN_CAPACITY < index->capacity) run[slot % AVL_RUN_CAPACITY] = values[i];
  }
}
