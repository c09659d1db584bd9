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

/* Whether `slot` is that of an entry, in an index with blobs. A vacant cell keeps a stale word, which must
 * not be believed. */
static bool may_have_blob(const avl_index *index, avl_slot slot) {
  uint32_t node = slot / AVL_RUN_CAPACITY;
  return index->has_blobs && values_for(index, slot) &&
         memchr(run_cells(index, node), (int)(slot % AVL_RUN_CAPACITY), run_length(index, node));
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

/* The entry's block, or AVL_NO_REF. It asks for its start and its end at once. */
static avl_ref fetch_blob(const avl_index *index, avl_slot slot) {
  if (!may_have_blob(index, slot) || !avl_is_blob(*value_in(index, slot))) return AVL_NO_REF;
  avl_ref ref = (avl_ref)*value_in(index, slot);
  size_t stride = index->blobs->pages[ref >> AVL_PLACE_BITS].stride;
  const uint8_t *start = pool_start(index->blobs, ref);
  prefetch_bytes(start, stride < 512 ? stride : 512);
  AVL_PREFETCH(start + stride - 1);
  return ref;
}

bool avl_index_read_blob(const avl_index *index, avl_slot slot, avl_blob *blob) {
  avl_ref ref = fetch_blob(index, slot);
  if (ref != AVL_NO_REF) *blob = pool_read(index->blobs, ref);
  return ref != AVL_NO_REF;
}

void avl_index_prefetch_blob(const avl_index *index, avl_slot slot) { fetch_blob(index, slot); }
