/* Every other test relies on avl_index_verify, so this one shows that it can fail, and names each fault. */
#include <string.h>

#include "../../csrc/text.h"
#include "tests.h"

/* Overwrites a field, expects `fault`, and puts the field back. */
static void expect(const avl_index *index, void *field, size_t size, uint64_t value, const char *fault) {
  uint64_t saved;
  uint8_t as8 = (uint8_t)value;
  uint16_t as16 = (uint16_t)value;
  uint32_t as32 = (uint32_t)value;
  memcpy(&saved, field, size);
  memcpy(field,
         size == 1   ? (void *)&as8
         : size == 2 ? (void *)&as16
         : size == 4 ? (void *)&as32
                     : &value,
         size);
  const char *found = avl_index_verify(index);
  if (!found || !strstr(found, fault)) fail(__FILE__, __LINE__, fault);
  memcpy(field, &saved, size);
  CHECK(!avl_index_verify(index));
}

#define DAMAGE(field, value, fault) expect(index, &(field), sizeof(field), value, fault)

/* Seven full runs in a perfect tree, numbered in order, and an eighth with one entry. */
static void open_full_runs(model *m, key_style style) {
  model_open(m, style, 8 * AVL_RUN_CAPACITY, NULL);
  for (uint32_t id = 0; id <= 7 * AVL_RUN_CAPACITY; id++) model_insert(m, id);
  CHECK(m->index->tree.root == 3);
}

static void damage_tree(avl_index *index) {
  avl_tree *tree = &index->tree;
  DAMAGE(tree->root, 8, "root is not a node");
  DAMAGE(tree->root, 0, "not its parent's child");
  DAMAGE(tree->links[0].parent, 8, "not its parent's child");
  DAMAGE(tree->links[0].side, 2, "not its parent's child");
  DAMAGE(tree->links[0].side, AVL_RIGHT, "not its parent's child");
  DAMAGE(tree->nodes[0].child[AVL_LEFT], 8, "does not link back");
  DAMAGE(tree->nodes[0].child[AVL_LEFT], 3, "does not link back");
  DAMAGE(tree->nodes[1].child[AVL_RIGHT], 0, "does not link back");
  DAMAGE(tree->links[0].height, 2, "height is wrong");
  DAMAGE(tree->links[3].before, 1, "count is wrong");
  DAMAGE(tree->owed, 1, "count is wrong");
  DAMAGE(tree->ends[AVL_LEFT], 1, "not the outermost");
  DAMAGE(index->size, 3, "size is wrong");
  DAMAGE(tree->nodes[0].separator, 1, "first separator");

  /* A chain of three has right heights and wrong balance. */
  for (int side = AVL_LEFT; side <= AVL_RIGHT; side++) {
    avl_node nodes[3];
    avl_link links[3];
    for (uint32_t i = 0; i < 3; i++) {
      nodes[i].child[side] = i < 2 ? i + 1 : AVL_NIL;
      nodes[i].child[!side] = AVL_NIL;
      links[i] = (avl_link){i - 1, 0, 0, (uint8_t)(3 - i), (uint8_t)side};
    }
    CHECK(!strcmp(avl_verify(&(avl_tree){nodes, links, 0, 3, {0, 0}, 0, 0}), "a node is out of balance"));
  }
}

static void damage_runs(avl_index *index) {
  avl_tree *tree = &index->tree;
  DAMAGE(run_cells(index, 2)[0], 1, "not a permutation");
  DAMAGE(run_cells(index, 2)[0], AVL_RUN_CAPACITY, "not a permutation");
  DAMAGE(run_words(index, 7)[2], 0, "not padded");
  DAMAGE(run_words(index, 2)[1], 0, "out of order");
  DAMAGE(run_words(index, 2)[1], run_words(index, 2)[0], "out of order");
  if (index->shape == AVL_WORDS) {
    DAMAGE(tree->nodes[2].separator, UINT64_MAX, "outside its node's separators");
    DAMAGE(tree->nodes[2].separator, 0, "outside its node's separators");
  }
  for (uint16_t length = 0; length <= AVL_RUN_CAPACITY + 1; length += AVL_RUN_CAPACITY + 1) {
    index->size = 7 * AVL_RUN_CAPACITY + length;
    tree->links[7].length = length;
    CHECK(!strcmp(avl_index_verify(index), "a run's length is out of range"));
  }
  index->size = 7 * AVL_RUN_CAPACITY + 1;
  tree->links[7].length = 1;
}

static void damage_arenas(avl_index *index) {
  avl_text *text = run_text(index, 2);
  avl_arena *arena = &text->arena;
  avl_span *span = &run_spans(index, 2)[1];
  CHECK(is_long_tail(run_words(index, 2)[1]));
  DAMAGE(run_text(index, 0)->separator_length, 1, "first separator");
  DAMAGE(arena->used, arena->room + 1, "overfull");
  DAMAGE(arena->dead, arena->dead + 1, "do not add up");
  DAMAGE(*span, arena->used, "outside its arena");
  DAMAGE(*span, arena->used - 1, "outside its arena");
  DAMAGE(index->tree.nodes[2].separator, index->tree.nodes[2].separator ^ 256u, "does not match");
  DAMAGE(text->separator[0], 255, "outside its node's separators");
}

void test_verify_finds_damage(const settings *s) {
  (void)s;
  model m;
  open_full_runs(&m, STYLE_WORD);
  damage_tree(m.index);
  damage_runs(m.index);
  model_close(&m);
  open_full_runs(&m, STYLE_SHORT);
  damage_runs(m.index);
  model_close(&m);
  open_full_runs(&m, STYLE_LONG);
  damage_arenas(m.index);
  model_close(&m);
}
