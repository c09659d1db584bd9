/* Filling an empty index from a list: sort it unless it is sorted, then append full runs. */
#include "allocator.h"
#include "bytes.h"
#include "edit.h"
#include "room.h"
#include "sort.h"

/* Orders key `i` of the list after the one before it. */
static inline int compare_with_previous(avl_shape shape, const avl_key_list *list, size_t i) {
  if (shape == AVL_WORDS)
    return (list->words[i] > list->words[i - 1]) - (list->words[i] < list->words[i - 1]);
  avl_key key = list_bytes(list, i), previous = list_bytes(list, i - 1);
  return compare_keys(AVL_BYTES, &key, &previous);
}

/* The number of distinct keys in a sorted list, or 0 if it is not sorted. */
static size_t count_if_sorted(avl_shape shape, const avl_key_list *list) {
  size_t distinct = 1;
  if (shape == AVL_WORDS) {
    const uint64_t *words = list->words, *last = words + list->count - 1;
    for (; words < last && words[0] <= words[1]; words++) distinct += words[0] != words[1];
    return words == last ? distinct : 0;
  }
  for (size_t i = 1; i < list->count; i++) {
    int order = compare_with_previous(shape, list, i);
    if (order < 0) return 0;
    distinct += order > 0;
  }
  return distinct;
}

/* A load in progress. `items` is NULL if the list is sorted. */
typedef struct {
  const avl_key_list *list;
  const avl_item *items;
  avl_slot *slots;
  size_t distinct, next;
} loader;

/* Takes the next `count` distinct keys, which will have the slots from `slot` on. */
static void gather(loader *from, avl_shape shape, size_t count, avl_slot slot, avl_key *keys) {
  const avl_key_list list = *from->list;
  const avl_item *items = from->items;
  avl_slot *slots = from->slots;
  bool has_repeats = from->distinct < list.count;
  size_t next = from->next;
  for (size_t i = 0; i < count; i++, slot++) {
    size_t first = items ? items[next].source : next;
    if (shape == AVL_WORDS)
      keys[i].word = items ? items[next].word : list.words[next];
    else
      keys[i] = list_bytes(&list, first);
    slots[first] = slot;
    for (next++; has_repeats && next < list.count; next++) {
      if (items ? !items[next].repeats : compare_with_previous(shape, &list, next)) break;
      slots[items ? items[next].source : next] = ~slot;
    }
  }
  from->next = next;
}

static avl_status build(avl_index *index, loader *from) {
  uint32_t nodes = (uint32_t)((from->distinct + AVL_RUN_CAPACITY - 1) / AVL_RUN_CAPACITY);
  if (!avl_room_widen(index, from->distinct) || (nodes > 1 && !avl_room_reserve(index, nodes)))
    return AVL_NO_MEMORY;
  avl_status status = AVL_OK;
  while (index->size < from->distinct && status == AVL_OK) {
    avl_key keys[AVL_RUN_CAPACITY];
    avl_slot slots[AVL_RUN_CAPACITY];
    size_t count = from->distinct - index->size;
    if (count > AVL_RUN_CAPACITY) count = AVL_RUN_CAPACITY;
    gather(from, (avl_shape)index->shape, count, index->size, keys);
    status = avl_edit_extend(index, AVL_RIGHT, keys, &count, slots);
  }
  return status;
}

static avl_status sort_and_build(avl_index *index, const avl_key_list *list, avl_slot *slots) {
  if (list->count > SIZE_MAX / 2 / sizeof(avl_item)) return AVL_NO_MEMORY;
  size_t bytes = list->count * sizeof(avl_item);
  avl_item *items = avl_reallocate(&index->allocator, NULL, 0, bytes);
  if (!items) return AVL_NO_MEMORY;
  avl_status status = AVL_NO_MEMORY;
  if (avl_sort(index, list, items)) {
    loader from = {list, items, slots, list->count, 0};
    for (size_t i = 0; i < list->count; i++) from.distinct -= items[i].repeats;
    status = build(index, &from);
  }
  avl_reallocate(&index->allocator, items, bytes, 0);
  return status;
}

avl_status avl_index_load(avl_index *index, const avl_key_list *list, avl_slot *slots) {
  if (index->size) return AVL_EXISTS;
  if (!list->count) return AVL_OK;
  if (list->count > AVL_MAX_ENTRIES) return AVL_LIMIT;
  for (size_t i = 0; index->shape == AVL_BYTES && i < list->count; i++)
    if (list_bytes(list, i).length > AVL_MAX_KEY_BYTES) return AVL_LIMIT;

  avl_index_clear(index); /* An emptied run's cells are in any order. */
  loader from = {list, NULL, slots, count_if_sorted((avl_shape)index->shape, list), 0};
  avl_status status = from.distinct ? build(index, &from) : sort_and_build(index, list, slots);
  if (status != AVL_OK) avl_index_clear(index);
  return status;
}
