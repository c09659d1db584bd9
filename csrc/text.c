#include "text.h"

#include "allocator.h"

/* An arena with fewer dead bytes than this is not worth repacking for its own sake. */
#define TIDY_BYTES 4096
/* The most that arenas may grow by because a prefix shortens: 64 KiB. Another run is cheaper. */
#define PREFIX_LOSS (4 * AVL_RUN_CAPACITY * AVL_RUN_CAPACITY)

static avl_arena *arena_of(const avl_index *index, uint32_t node) { return &run_text(index, node)->arena; }

static void install_arena(avl_index *index, uint32_t node, avl_arena arena) {
  avl_arena_free(index, arena_of(index, node));
  *arena_of(index, node) = arena;
}

static bool repack(avl_index *index, uint32_t node, const avl_key *extra, uint32_t extras) {
  avl_contents all = {{{node, 0, run_length(index, node)}, {node, 0, 0}}, extra, extras};
  avl_arena arena;
  avl_arena_plan(index, &arena, &all);
  if (!avl_arena_allocate(index, &arena, &all)) return false;
  avl_arena_fill(index, &arena, &all);
  install_arena(index, node, arena);
  return true;
}

static bool has_prefix(const avl_arena *arena, const avl_key *key) {
  return key->length >= arena->prefix && (!arena->prefix || !memcmp(key->bytes, arena->bytes, arena->prefix));
}

bool avl_text_repels(const avl_index *index, uint32_t node, const avl_key *key) {
  const avl_arena *arena = arena_of(index, node);
  if (arena->prefix <= PREFIX_LOSS / AVL_RUN_CAPACITY || !index->size || has_prefix(arena, key)) return false;
  size_t kept = 0;
  while (kept < key->length && key->bytes[kept] == arena->bytes[kept]) kept++;
  return (uint64_t)(arena->prefix - kept) * (run_length(index, node) - 1) > PREFIX_LOSS;
}

bool avl_text_admit(avl_index *index, uint32_t node, uint32_t position, const avl_key *keys, uint32_t count) {
  const avl_arena *arena = arena_of(index, node);
  /* Keys between two of the run's have its prefix, and finding that out would wait for the arena. */
  bool is_inside = position > 0 && position < run_length(index, node);
  if (!is_inside &&
      (!has_prefix(arena, keys) || (count > 1 && (!index->size || !has_prefix(arena, &keys[count - 1])))))
    return repack(index, node, keys, count);
  size_t need = arena->used;
  for (uint32_t i = 0; i < count; i++) need += arena_share(keys[i].length - arena->prefix, arena->shift);
  return need <= arena->room || repack(index, node, keys, count);
}

void avl_text_drop(avl_index *index, uint32_t node, uint32_t position, uint32_t count) {
  avl_arena *arena = arena_of(index, node);
  for (uint32_t end = position + count; position < end; position++)
    arena->dead +=
        (uint32_t)arena_share(AVL_SHORT_TAIL + run_rest(index, node, position).length, arena->shift);
}

void avl_text_tidy(avl_index *index, uint32_t node) {
  avl_arena *arena = arena_of(index, node);
  if (!run_length(index, node))
    avl_arena_free(index, arena);
  else if (arena->dead >= TIDY_BYTES && arena->dead >= (arena->prefix + arena->used) / 4 * 3)
    repack(index, node, NULL, 0); /* If this fails the old arena still serves. */
}

/* Gives the blank `text` the shortest start of `above` that is greater than `below` as its separator. */
static bool set_separator(avl_index *index, avl_text *text, const avl_view *below, const avl_view *above) {
  size_t length = avl_view_shared(below, above, SIZE_MAX) + 1;
  text->separator = avl_reallocate(&index->allocator, NULL, 0, length);
  if (!text->separator) return false;
  text->separator_length = (uint32_t)length;
  avl_view_copy(above, 0, length, text->separator);
  return true;
}

static void free_separator(avl_index *index, avl_text *text) {
  avl_reallocate(&index->allocator, text->separator, text->separator_length, 0);
  text->separator = NULL;
  text->separator_length = 0;
}

static void free_text(avl_index *index, avl_text *text) {
  avl_arena_free(index, &text->arena);
  free_separator(index, text);
}

/* The entries of two neighbours, counted together, from number `from` up to `to`. */
static avl_contents contents_of(const avl_index *index, const uint32_t pair[2], uint32_t from, uint32_t to) {
  uint32_t seam = run_length(index, pair[AVL_LEFT]);
  avl_slice left = {pair[AVL_LEFT], from < seam ? from : seam, to < seam ? to : seam};
  return (avl_contents){{left, {pair[AVL_RIGHT], from - left.from, to - left.to}}, NULL, 0};
}

static void view_among(avl_view *view, const avl_index *index, const uint32_t pair[2], uint32_t number) {
  uint32_t seam = run_length(index, pair[AVL_LEFT]);
  avl_view_entry(view, index, pair[number >= seam], number >= seam ? number - seam : number);
}

/* Whether arenas that fill `planned` bytes would be much larger than those of two neighbours. */
static bool loses_prefix(const avl_index *index, const uint32_t pair[2], size_t planned, size_t added) {
  uint64_t allowed = PREFIX_LOSS + added;
  for (int side = AVL_LEFT; side <= AVL_RIGHT; side++) {
    const avl_arena *arena = arena_of(index, pair[side]);
    allowed += (uint64_t)arena->prefix + arena->used - arena->dead;
  }
  return planned > allowed;
}

bool avl_text_divide(avl_index *index, const uint32_t pair[2], uint32_t cut, const avl_key *key, int side) {
  uint32_t right_length = run_length(index, pair[AVL_RIGHT]);
  uint32_t total = run_length(index, pair[AVL_LEFT]) + right_length;
  avl_contents parts[2] = {contents_of(index, pair, 0, cut), contents_of(index, pair, cut, total)};
  parts[side].extra = key;
  parts[side].extras = 1;
  avl_text left = {0}, right = {0};
  size_t planned = avl_arena_plan(index, &left.arena, &parts[AVL_LEFT]) +
                   avl_arena_plan(index, &right.arena, &parts[AVL_RIGHT]);
  if (right_length && loses_prefix(index, pair, planned, key->length)) return false;

  avl_view below, above, added;
  view_among(&below, index, pair, cut - 1);
  view_among(&above, index, pair, cut);
  avl_view_key(&added, key);
  if (side == AVL_LEFT && avl_view_compare(&below, &added) < 0) below = added;
  if (!set_separator(index, &right, &below, &above) ||
      !avl_arena_allocate(index, &left.arena, &parts[AVL_LEFT]) ||
      !avl_arena_allocate(index, &right.arena, &parts[AVL_RIGHT])) {
    free_text(index, &left);
    free_text(index, &right);
    return false;
  }
  avl_arena_fill(index, &left.arena, &parts[AVL_LEFT]);
  avl_arena_fill(index, &right.arena, &parts[AVL_RIGHT]);
  install_arena(index, pair[AVL_LEFT], left.arena);
  avl_text_release(index, pair[AVL_RIGHT]);
  *run_text(index, pair[AVL_RIGHT]) = right;
  return true;
}

bool avl_text_join(avl_index *index, const uint32_t pair[2]) {
  uint32_t total = run_length(index, pair[AVL_LEFT]) + run_length(index, pair[AVL_RIGHT]);
  avl_contents all = contents_of(index, pair, 0, total);
  avl_arena arena;
  if (loses_prefix(index, pair, avl_arena_plan(index, &arena, &all), 0) ||
      !avl_arena_allocate(index, &arena, &all))
    return false;
  avl_arena_fill(index, &arena, &all);
  install_arena(index, pair[AVL_LEFT], arena);
  return true;
}

bool avl_text_open(avl_index *index, uint32_t node, uint32_t fresh, int side, const avl_key *keys,
                   uint32_t count) {
  avl_text *text = run_text(index, fresh), *old = run_text(index, node);
  avl_view facing[2];
  avl_view_key(&facing[side], keys);
  avl_view_entry(&facing[!side], index, node, side == AVL_RIGHT ? run_length(index, node) - 1 : 0);
  avl_contents contents = {{{node, 0, 0}, {node, 0, 0}}, keys, count};
  avl_arena_plan(index, &text->arena, &contents);
  if (!set_separator(index, text, &facing[AVL_LEFT], &facing[AVL_RIGHT]) ||
      !avl_arena_allocate(index, &text->arena, &contents)) {
    free_text(index, text);
    return false;
  }
  if (side == AVL_RIGHT) {
    /* Lower the separator, or a lesser key that the old run repels too would get yet another. */
    size_t last = text->separator_length - 1;
    if (last == facing[AVL_LEFT].length) return true;
    avl_view_copy(&facing[AVL_LEFT], last, last + 1, text->separator + last);
    text->separator[last]++;
    return true;
  }
  /* The two trade separators and keep their arenas. */
  avl_text left = *old, right = *text;
  left.arena = text->arena;
  right.arena = old->arena;
  *text = left;
  *old = right;
  return true;
}

/* Sets the word of `node` to a window that starts no later than `offset`. */
static void set_window(avl_index *index, uint32_t node, size_t offset) {
  avl_key separator = separator_of(index, node);
  size_t latest = separator.length > AVL_SHORT_TAIL ? separator.length - AVL_SHORT_TAIL : 0;
  if (latest > UINT8_MAX) latest = UINT8_MAX;
  index->tree.nodes[node].separator = separator_word(&separator, offset < latest ? offset : latest);
}

void avl_text_refresh_window(avl_index *index, uint32_t node) {
  set_window(index, node, index->tree.nodes[node].separator & 0xff);
}

/* The separator of `node`, as far as a window can start. */
static avl_key bound_of(const avl_index *index, uint32_t node) {
  avl_key separator = separator_of(index, node);
  if (separator.length > UINT8_MAX) separator.length = UINT8_MAX;
  return separator;
}

void avl_text_aim_windows(avl_index *index, uint32_t target) {
  const avl_tree *tree = &index->tree;
  uint64_t turns = 0; /* From the root on. No tree is 64 high. */
  for (uint32_t node = target; node != tree->root; node = tree->links[node].parent)
    turns = turns << 1 | tree->links[node].side;
  avl_key bounds[2] = {{0, NULL, 0}, bound_of(index, tree->ends[AVL_RIGHT])};
  set_window(index, tree->root, 0);
  for (uint32_t node = tree->root;; node = tree->nodes[node].child[turns & 1], turns >>= 1) {
    avl_key separator = bound_of(index, node);
    for (int side = AVL_LEFT; side <= AVL_RIGHT; side++) {
      uint32_t child = tree->nodes[node].child[side];
      if (child != AVL_NIL) set_window(index, child, shared_bytes(&separator, &bounds[side], 0));
    }
    if (node == target) return;
    bounds[!(turns & 1)] = separator;
  }
}

void avl_text_clear_separator(avl_index *index, uint32_t node) {
  free_separator(index, run_text(index, node));
}

void avl_text_release(avl_index *index, uint32_t node) { free_text(index, run_text(index, node)); }

bool avl_text_copy(avl_index *copy, const avl_index *index, uint32_t node) {
  const avl_text *from = run_text(index, node);
  avl_text *to = run_text(copy, node);
  if (from->separator) {
    to->separator = avl_reallocate(&copy->allocator, NULL, 0, from->separator_length);
    if (!to->separator) return false;
    to->separator_length = from->separator_length;
    memcpy(to->separator, from->separator, from->separator_length);
  }
  if (!from->arena.bytes) return true;
  uint8_t *bytes = avl_reallocate(&copy->allocator, NULL, 0, (size_t)from->arena.prefix + from->arena.room);
  if (!bytes) return false;
  to->arena = from->arena;
  to->arena.bytes = memcpy(bytes, from->arena.bytes, (size_t)from->arena.prefix + from->arena.used);
  return true;
}
