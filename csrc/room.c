#include "room.h"

#include <string.h>

#include "allocator.h"
#include "blobs.h"
#include "prefetch.h"
#include "text.h"

/* Resizes an array to `want` items, or on failure returns it as it was. With no room yet, `array` is NULL or
 * a single item inside the index. */
static void *refit(avl_index *index, void *array, uint32_t *room, uint32_t want, size_t item) {
  void *resized = avl_reallocate(&index->allocator, *room ? array : NULL, *room * item, want * item);
  if (!resized) return array;
  if (!*room && array) memcpy(resized, array, item);
  *room = want;
  return resized;
}

/* The room an array should have for `count` items: doubled when full, halved when a quarter full. */
static uint32_t room_for(uint32_t room, uint32_t count) {
  if (count <= room / 4) return count * 2;
  if (count <= room) return room;
  return count > room * 2 ? count : room * 2;
}

static void *fit(avl_index *index, void *array, uint32_t *room, uint32_t count, size_t item) {
  uint32_t want = room_for(*room, count);
  return want == *room ? array : refit(index, array, room, want, item);
}

/* Fits the arrays that have an item for each of `nodes` nodes, which is more than one. */
static bool fit_nodes(avl_index *index, uint32_t nodes) {
  index->tree.nodes = fit(index, index->tree.nodes, &index->node_room, nodes, sizeof(avl_node));
  index->tree.links = fit(index, index->tree.links, &index->link_room, nodes, sizeof(avl_link));
  return index->node_room >= nodes && index->link_room >= nodes;
}

/* The runs in the last page, which is the only one that can be short. */
static uint32_t last_page_runs(const avl_index *index) { return (index->run_room - 1) % AVL_PAGE_RUNS + 1; }

/* Resizes the last page so that there is room for `runs` in all, or as near as that page allows. */
static bool fit_last_page(avl_index *index, uint32_t runs) {
  uint32_t room = last_page_runs(index), before = index->run_room - room;
  uint32_t want = runs - before < AVL_PAGE_RUNS ? runs - before : AVL_PAGE_RUNS;
  uint8_t **page = &index->pages[before / AVL_PAGE_RUNS];
  *page = refit(index, *page, &room, want, index->layout.stride);
  index->run_room = before + room;
  return room == want;
}

/* Adds a page after the last, which is full, so that there is room for `runs` or as near as it allows. */
static bool add_page(avl_index *index, uint32_t runs) {
  uint32_t pages = index->run_room / AVL_PAGE_RUNS, room = 0;
  uint32_t want = runs - index->run_room < AVL_PAGE_RUNS ? runs - index->run_room : AVL_PAGE_RUNS;
  index->pages = fit(index, index->pages, &index->page_room, pages + 1, sizeof(uint8_t *));
  if (index->page_room <= pages) return false;
  index->pages[pages] = refit(index, NULL, &room, want, index->layout.stride);
  index->run_room += room;
  return room == want;
}

static void drop_page(avl_index *index) {
  uint32_t runs = last_page_runs(index);
  index->run_room -= runs;
  avl_reallocate(&index->allocator, index->pages[index->run_room / AVL_PAGE_RUNS],
                 (size_t)runs * index->layout.stride, 0);
}

static bool has_room(const avl_index *index, uint32_t nodes) {
  return index->run_room >= nodes && index->node_room >= nodes && index->link_room >= nodes;
}

bool avl_room_reserve(avl_index *index, uint32_t nodes) {
  if (has_room(index, nodes)) return true;
  if (!fit_nodes(index, nodes)) return false;
  if (index->run_room >= nodes) return true;
  /* The first page grows by an eighth, since doubling would leave up to half of it idle. Later pages come
   * whole: they are large enough to be mapped, so what is not yet used of them is not resident. */
  uint32_t whole_pages = ((nodes - 1) / AVL_PAGE_RUNS + 1) * AVL_PAGE_RUNS;
  uint32_t want = nodes > AVL_PAGE_RUNS ? whole_pages : index->run_room + index->run_room / 8;
  want = want < nodes ? nodes : want < whole_pages ? want : whole_pages;
  while (index->run_room < nodes)
    if (!(index->run_room % AVL_PAGE_RUNS ? fit_last_page(index, want) : add_page(index, want))) return false;
  return true;
}

void avl_room_trim(avl_index *index) {
  uint32_t nodes = index->tree.count < 2 ? 2 : index->tree.count;
  fit_nodes(index, nodes);
  /* The slack keeps an index that hovers at a page's edge from mapping it again and again. */
  while (index->run_room - last_page_runs(index) >= nodes + AVL_PAGE_RUNS / 2) drop_page(index);
  if (index->run_room <= AVL_PAGE_RUNS && nodes <= index->run_room / 4) fit_last_page(index, 2 * nodes);
}

/* Not one loop over both arrays: GCC 12 at -O2 derives one address from the other with a null base, takes
 * that for a null access, and drops every call to this function. */
static void blank_from(avl_index *index, uint32_t node, size_t position) {
  size_t capacity = index->capacity;
  uint8_t *cells = run_cells(index, node);
  run_pad(run_words(index, node) + position, (uint32_t)(capacity - position));
  for (; position < capacity; position++) cells[position] = (uint8_t)position;
}

static void blank_text(avl_index *index, uint32_t node) {
  if (index->shape == AVL_BYTES) *run_text(index, node) = (avl_text){0};
}

void avl_room_blank(avl_index *index, uint32_t node) {
  index->tree.links[node].length = 0;
  blank_from(index, node, 0);
  blank_text(index, node);
}

static size_t round_up(size_t size, size_t unit) { return (size + unit - 1) / unit * unit; }

static avl_layout layout_for(const avl_index *index, size_t capacity) {
  bool has_bytes = index->shape == AVL_BYTES;
  size_t cells = capacity * sizeof(uint64_t), spans = cells + capacity;
  size_t text = round_up(spans + (has_bytes ? capacity * sizeof(avl_span) : 0), sizeof(uint64_t));
  size_t values = round_up(text + (has_bytes ? sizeof(avl_text) : 0), AVL_CACHE_LINE);
  size_t stride = values + (index->has_values ? capacity * sizeof(uint64_t) : 0);
  return (avl_layout){(uint16_t)cells, (uint16_t)spans, (uint16_t)text, (uint16_t)values, (uint16_t)stride};
}

bool avl_room_widen(avl_index *index, size_t entries) {
  if (index->capacity >= entries || index->capacity == AVL_RUN_CAPACITY) return true;
  size_t old = index->capacity, capacity = AVL_FIRST_CAPACITY;
  while (capacity < entries && capacity < AVL_RUN_CAPACITY) capacity *= 2;
  avl_layout from = index->layout, to = layout_for(index, capacity);
  uint8_t *run = avl_reallocate(&index->allocator, index->pages[0], from.stride, to.stride);
  if (!run) return false;
  memmove(run + to.values, run + from.values, from.stride - from.values);
  if (old && index->shape == AVL_BYTES) {
    memmove(run + to.text, run + from.text, sizeof(avl_text));
    memmove(run + to.spans, run + from.spans, old * sizeof(avl_span));
  }
  memmove(run + to.cells, run + from.cells, old);
  index->pages[0] = run;
  index->run_room = 1;
  index->layout = to;
  index->capacity = (uint8_t)capacity;
  blank_from(index, 0, old);
  if (!old) blank_text(index, 0);
  return true;
}

/* Empties all but what an index is made with. */
static void reset(avl_index *index, const avl_config *config, const avl_index *like, uint64_t version) {
  *index = (avl_index){.pages = &index->only_page,
                       .kernel = config->kernel ? config->kernel : avl_kernel_named("scalar"),
                       .allocator = {config, sizeof *index},
                       .version = version,
                       .shape = like->shape,
                       .has_values = like->has_values,
                       .has_blobs = like->has_blobs,
                       .has_repeats = like->has_repeats};
  avl_init(&index->tree, &index->only_node, &index->only_link);
}

static avl_index *create(const avl_config *config, const avl_index *like) {
  avl_index *index = avl_allocate(config, NULL, 0, sizeof *index);
  if (index) reset(index, config, like, 0);
  return index;
}

avl_index *avl_index_create(const avl_config *config, avl_shape shape) {
  return create(config, &(avl_index){.shape = (uint8_t)shape});
}

avl_index *avl_room_create_repeating(const avl_config *config) {
  return create(config, &(avl_index){.shape = AVL_WORDS, .has_values = true, .has_repeats = true});
}

static void release(avl_index *index, void *array, uint32_t room, size_t item) {
  if (room) avl_reallocate(&index->allocator, array, room * item, 0);
}

void avl_index_clear(avl_index *index) {
  avl_blobs_clear(index);
  if (index->shape == AVL_BYTES && index->capacity)
    for (uint32_t node = 0; node < index->tree.count; node++) avl_text_release(index, node);
  while (index->run_room > AVL_PAGE_RUNS) drop_page(index);
  release(index, index->pages[0], index->run_room, index->layout.stride);
  release(index, index->pages, index->page_room, sizeof(uint8_t *));
  release(index, index->tree.nodes, index->node_room, sizeof(avl_node));
  release(index, index->tree.links, index->link_room, sizeof(avl_link));
  reset(index, index->allocator.config, index, index->version + 1);
}

void avl_index_destroy(avl_index *index) {
  if (!index) return;
  avl_index_clear(index);
  avl_allocate(index->allocator.config, index, sizeof *index, 0);
}

/* Fills the empty `copy`. After a failure it is fit only to be destroyed. */
static bool copy_into(avl_index *copy, const avl_index *index) {
  uint32_t count = index->tree.count;
  if (!avl_room_widen(copy, index->capacity)) return false;
  if (count > 1 && !avl_room_reserve(copy, count)) return false;

  avl_tree tree = index->tree;
  tree.nodes = memcpy(copy->tree.nodes, tree.nodes, count * sizeof(avl_node));
  tree.links = memcpy(copy->tree.links, tree.links, count * sizeof(avl_link));
  copy->tree = tree;
  copy->size = index->size;
  bool is_whole = true;
  for (uint32_t node = 0; node < count && is_whole; node++) {
    memcpy(run_start(copy, node), run_start(index, node), index->layout.stride);
    blank_text(copy, node);
    copy->tree.count = node + 1; /* Only these may be released. */
    is_whole = index->shape == AVL_WORDS || avl_text_copy(copy, index, node);
  }
  return is_whole;
}

avl_index *avl_room_copy(const avl_index *index, const avl_config *config) {
  avl_index *copy = create(config, index);
  if (!copy) return NULL;
  copy->tree.rotations = index->tree.rotations;
  if (!index->size || (copy_into(copy, index) && avl_blobs_copy(copy, index))) return copy;
  avl_index_destroy(copy);
  return NULL;
}

avl_index *avl_index_copy(const avl_index *index) { return avl_room_copy(index, index->allocator.config); }
