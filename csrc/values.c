/* The word that an index with values keeps for each entry. It lies in the entry's run, by cell, and may name
 * a blob. */
#include "blobs.h"
#include "edit.h"
#include "search.h"

bool avl_index_keep_values(avl_index *index, bool has_values) {
  if (index->size) return false;
  avl_index_clear(index); /* An emptied run is laid out for the old choice. */
  index->has_values = has_values;
  index->has_blobs = false;
  return true;
}

bool avl_index_keep_blobs(avl_index *index) {
  if (!avl_index_keep_values(index, true)) return false;
  index->has_blobs = true;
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

/* Whether `slot` is that of an entry with a value. A vacant cell keeps a stale word, which must not be
 * believed. */
static bool has_entry(const avl_index *index, avl_slot slot) {
  uint32_t node = slot / AVL_RUN_CAPACITY;
  return values_for(index, slot) &&
         memchr(run_cells(index, node), (int)(slot % AVL_RUN_CAPACITY), run_length(index, node));
}

static bool may_have_blob(const avl_index *index, avl_slot slot) {
  return index->has_blobs && has_entry(index, slot);
}

void avl_index_write_values(avl_index *index, const avl_slot *slots, size_t count, const uint64_t *values) {
  for (size_t i = 0; i < count; i++) {
    avl_slot slot = slots[i];
    uint64_t *run = values_for(index, slot), value = values[i];
    if (may_have_blob(index, slot))
      avl_blobs_replace(index, slot, avl_is_blob(value) ? AVL_BLOB - 1 : value);
    else if (run && !index->has_blobs && slot % AVL_RUN_CAPACITY < index->capacity)
      run[slot % AVL_RUN_CAPACITY] = value;
  }
}

/* Gives the entry in `slot` the new block `ref`. Freeing its old one may move that, so it is looked up again.
 */
static void attach(avl_index *index, avl_slot slot, avl_ref ref, avl_blob *blob) {
  avl_blobs_replace(index, slot, AVL_BLOB | ref);
  *blob = pool_read(index->blobs, (avl_ref)*value_in(index, slot));
}

avl_status avl_index_write_blob(avl_index *index, avl_slot slot, avl_blob *blob) {
  avl_ref ref;
  avl_status status =
      may_have_blob(index, slot) ? avl_blobs_add(index, blob->length, blob->tag, &ref) : AVL_NO_PLACE;
  if (status == AVL_OK) attach(index, slot, ref, blob);
  return status;
}

avl_status avl_index_insert_blob(avl_index *index, const avl_key *key, uint32_t hint, bool overwrite,
                                 avl_blob *blob, avl_slot *slot) {
  if (!index->has_blobs) return AVL_NO_PLACE;
  avl_place place =
      avl_search_covers(index, hint, key) ? avl_search_run(index, hint, key) : avl_search(index, key);
  blob->bytes = NULL;
  if (place.found && !overwrite) return avl_edit_insert(index, place, key, slot);
  avl_ref ref;
  avl_status status = avl_blobs_add(index, blob->length, blob->tag, &ref);
  if (status != AVL_OK) return status;
  status = avl_edit_insert(index, place, key, slot);
  if (status == AVL_OK || status == AVL_EXISTS)
    attach(index, *slot, ref, blob);
  else
    avl_pool_undo_add(index->blobs, ref);
  return status;
}

void avl_index_swap_values(avl_index *index, avl_slot a, avl_slot b) {
  if (!has_entry(index, a) || !has_entry(index, b)) return;
  uint64_t value = *value_in(index, a);
  *value_in(index, a) = *value_in(index, b);
  *value_in(index, b) = value;
  if (!index->blobs) return;
  avl_blobs_follow(index, a, b);
  avl_blobs_follow(index, b, a);
}

/* The block of the entry in `slot`, or AVL_NO_REF. It asks for its start and its end at once. */
static inline avl_ref fetch_blob(const avl_index *index, avl_slot slot) {
  if (!avl_is_blob(*value_in(index, slot))) return AVL_NO_REF;
  avl_ref ref = (avl_ref)*value_in(index, slot);
  size_t stride = index->blobs->pages[ref >> AVL_PLACE_BITS].stride;
  const uint8_t *start = pool_start(index->blobs, ref);
  prefetch_bytes(start, stride < 512 ? stride : 512);
  AVL_PREFETCH(start + stride - 1);
  return ref;
}

bool avl_index_read_blob(const avl_index *index, avl_slot slot, avl_blob *blob) {
  avl_ref ref = may_have_blob(index, slot) ? fetch_blob(index, slot) : AVL_NO_REF;
  if (ref != AVL_NO_REF) *blob = pool_read(index->blobs, ref);
  return ref != AVL_NO_REF;
}

void avl_index_prefetch_blob(const avl_index *index, avl_slot slot) {
  if (may_have_blob(index, slot)) fetch_blob(index, slot);
}

/* How many entries ahead a block is asked for. */
#define BLOB_LEAD 16

uint32_t avl_traverser_read_blobs(const avl_traverser *at, avl_direction direction, uint32_t count,
                                  size_t longest, avl_blob *blobs) {
  const avl_index *index = at->index;
  avl_traverser next = *at;
  avl_ref refs[2 * BLOB_LEAD];
  uint32_t done = 0;
  for (uint32_t asked = 0; done < count; done++) {
    if (asked < count && asked <= done + BLOB_LEAD) {
      avl_slot slots[BLOB_LEAD - 1];
      uint32_t most = count - asked < BLOB_LEAD - 1 ? count - asked : BLOB_LEAD - 1;
      uint32_t read = avl_traverser_read(&next, direction, most, slots, NULL);
      for (uint32_t i = 0; i < read; i++)
        refs[asked++ % (2 * BLOB_LEAD)] = index->has_blobs ? fetch_blob(index, slots[i]) : AVL_NO_REF;
      if (!avl_traverser_step(&next, direction)) count = asked;
      if (done == count) break;
    }
    avl_ref ref = refs[done % (2 * BLOB_LEAD)];
    blobs[done] = ref == AVL_NO_REF ? (avl_blob){NULL, 0, 0} : pool_read(index->blobs, ref);
    if (blobs[done].length > longest) return done + 1;
  }
  return done;
}
