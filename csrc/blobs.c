#include "blobs.h"

#include "allocator.h"

static bool make_pool(avl_index *index) {
  index->blobs = avl_reallocate(&index->allocator, NULL, 0, sizeof *index->blobs);
  if (index->blobs) avl_pool_init(index->blobs, &index->allocator);
  return index->blobs != NULL;
}

avl_status avl_blobs_add(avl_index *index, size_t length, uint8_t tag, avl_ref *ref) {
  return index->blobs || make_pool(index) ? avl_pool_add(index->blobs, length, tag, ref) : AVL_NO_MEMORY;
}

static void block_moved(void *context, avl_ref from, avl_ref to) {
  avl_index *index = context;
  (void)from;
  *value_in(index, *pool_owner(index->blobs, to)) = AVL_BLOB | to;
}

void avl_blobs_replace(avl_index *index, avl_slot slot, uint64_t value) {
  uint64_t old = *value_in(index, slot);
  *value_in(index, slot) = value;
  if (avl_is_blob(value)) *pool_owner(index->blobs, (avl_ref)value) = slot;
  if (avl_is_blob(old)) avl_pool_remove(index->blobs, (avl_ref)old, block_moved, index);
}

void avl_blobs_follow(avl_index *index, avl_slot from, avl_slot to) {
  if (to == AVL_NO_SLOT)
    avl_blobs_replace(index, from, 0);
  else if (avl_is_blob(*value_in(index, to)))
    *pool_owner(index->blobs, (avl_ref)*value_in(index, to)) = to;
}

void avl_blobs_clear(avl_index *index) {
  if (!index->blobs) return;
  avl_pool_clear(index->blobs);
  index->blobs = avl_reallocate(&index->allocator, index->blobs, sizeof *index->blobs, 0);
}

bool avl_blobs_copy(avl_index *copy, const avl_index *index) {
  return !index->blobs || (make_pool(copy) && avl_pool_copy(copy->blobs, index->blobs));
}

const char *avl_blobs_verify(const avl_index *index) {
  size_t count = 0;
  for (uint32_t node = 0; node < index->tree.count; node++) {
    for (uint32_t position = 0; position < run_length(index, node); position++) {
      avl_slot slot = run_slot(index, node, position);
      uint64_t value = *value_in(index, slot);
      if (!avl_is_blob(value)) continue;
      if (!avl_pool_has(index->blobs, (avl_ref)value) || *pool_owner(index->blobs, (avl_ref)value) != slot)
        return "a blob does not know its entry";
      count++;
    }
  }
  return count == avl_pool_count(index->blobs) ? NULL : "a blob has no entry";
}
