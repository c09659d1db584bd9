#include "avl.h"

#include <stddef.h>

static int height_of(const avl_tree *tree, uint32_t node) {
  return node == AVL_NIL ? 0 : tree->links[node].height;
}

/* How much higher the right subtree is than the left. */
static int lean_of(const avl_tree *tree, uint32_t node) {
  const uint32_t *child = tree->nodes[node].child;
  return height_of(tree, child[AVL_RIGHT]) - height_of(tree, child[AVL_LEFT]);
}

/* The height that invariant 2 asks of `node`. */
static uint8_t measure(const avl_tree *tree, uint32_t node) {
  int left = height_of(tree, tree->nodes[node].child[AVL_LEFT]);
  int right = height_of(tree, tree->nodes[node].child[AVL_RIGHT]);
  return (uint8_t)(1 + (left > right ? left : right));
}

/* Every link is written here, both ways (invariant 1). Either node may be absent. */
static void attach(avl_tree *tree, uint32_t parent, int side, uint32_t child) {
  if (parent == AVL_NIL)
    tree->root = child;
  else
    tree->nodes[parent].child[side] = child;
  if (child == AVL_NIL) return;
  tree->links[child].parent = parent;
  tree->links[child].side = (uint8_t)side;
}

/* Hangs `heir` where `node` hangs. */
static void replace(avl_tree *tree, uint32_t node, uint32_t heir) {
  attach(tree, tree->links[node].parent, tree->links[node].side, heir);
}

static uint32_t outermost(const avl_tree *tree, uint32_t node, int side) {
  while (tree->nodes[node].child[side] != AVL_NIL) node = tree->nodes[node].child[side];
  return node;
}

/* Raises the child on `side` above `node` and returns it. With side = AVL_RIGHT:
 *
 *     node                 up
 *    /    \               /  \
 *   a      up     =>   node   c
 *         /  \         /  \
 *        b    c       a    b
 */
static uint32_t rotate(avl_tree *tree, uint32_t node, int side) {
  avl_link *links = tree->links;
  uint32_t up = tree->nodes[node].child[side];
  replace(tree, node, up);
  attach(tree, node, side, tree->nodes[up].child[!side]);
  attach(tree, up, !side, node);
  if (side == AVL_RIGHT) /* Invariant 4. */
    links[up].before += links[node].before + links[node].length;
  else
    links[node].before -= links[up].before + links[up].length;
  links[node].height = measure(tree, node);
  links[up].height = measure(tree, up);
  tree->rotations++;
  return up;
}

/* Repairs invariants 2 and 3 from `node` upwards, until a subtree keeps its height. */
static void retrace(avl_tree *tree, uint32_t node) {
  while (node != AVL_NIL) {
    int height = tree->links[node].height;
    int lean = lean_of(tree, node);
    if (lean < -1 || lean > 1) {
      int side = lean > 0;
      uint32_t child = tree->nodes[node].child[side];
      if (lean_of(tree, child) * lean < 0) rotate(tree, child, !side);
      node = rotate(tree, node, side);
    } else {
      tree->links[node].height = measure(tree, node);
    }
    if (tree->links[node].height == height) return;
    node = tree->links[node].parent;
  }
}

static void make_leaf(avl_tree *tree, uint32_t node) {
  tree->nodes[node] = (avl_node){0, {AVL_NIL, AVL_NIL}};
  tree->links[node] = (avl_link){AVL_NIL, 0, 0, 1, AVL_LEFT};
}

/* Puts `heir` in the position of `node`, with its children, height and count. */
static void succeed(avl_tree *tree, uint32_t node, uint32_t heir) {
  tree->links[heir].height = tree->links[node].height;
  tree->links[heir].before = tree->links[node].before;
  replace(tree, node, heir);
  for (int side = AVL_LEFT; side <= AVL_RIGHT; side++) {
    attach(tree, heir, side, tree->nodes[node].child[side]);
    if (tree->ends[side] == node) tree->ends[side] = heir;
  }
}

void avl_init(avl_tree *tree, avl_node *nodes, avl_link *links) {
  *tree = (avl_tree){nodes, links, 0, 1, {0, 0}, 0, 0};
  make_leaf(tree, 0);
}

uint32_t avl_step(const avl_tree *tree, uint32_t node, int side) {
  if (node == tree->ends[side]) return AVL_NIL;
  uint32_t child = tree->nodes[node].child[side];
  if (child != AVL_NIL) return outermost(tree, child, !side);
  while (tree->links[node].side == side) node = tree->links[node].parent;
  return tree->links[node].parent;
}

/* Adds `change` to the count of each ancestor that has `node` on its left (invariant 4). */
static void count_upwards(avl_tree *tree, uint32_t node, uint32_t change) {
  avl_link *links = tree->links;
  for (avl_link *link = &links[node]; link->parent != AVL_NIL;) {
    uint32_t from_left = (uint32_t)link->side - 1; /* A mask: the side is too random to branch on. */
    link = &links[link->parent];
    link->before += change & from_left;
  }
}

static void pay_owed(avl_tree *tree) {
  if (tree->owed) count_upwards(tree, tree->ends[AVL_LEFT], tree->owed);
  tree->owed = 0;
}

void avl_resize(avl_tree *tree, uint32_t node, int32_t change) {
  tree->links[node].length = (uint16_t)(tree->links[node].length + change);
  if (node == tree->ends[AVL_RIGHT]) return;
  if (node == tree->ends[AVL_LEFT])
    tree->owed += (uint32_t)change;
  else
    count_upwards(tree, node, (uint32_t)change);
}

/* Every rank goes by the count of one of the first node's ancestors, except in the first node and in its only
 * possible descendant, a right child. */
uint32_t avl_rank(const avl_tree *tree, uint32_t node) {
  const avl_link *link = &tree->links[node];
  uint32_t first = tree->ends[AVL_LEFT];
  uint32_t rank = link->before + (node == first || link->parent == first ? 0 : tree->owed);
  while (link->parent != AVL_NIL) {
    uint32_t from_right = 0u - link->side;
    link = &tree->links[link->parent];
    rank += (link->before + link->length) & from_right;
  }
  return rank;
}

uint32_t avl_select(const avl_tree *tree, uint32_t *rank) {
  uint32_t node = tree->root, rest = *rank;
  if (tree->owed) {
    uint32_t first = tree->ends[AVL_LEFT], child = tree->nodes[first].child[AVL_RIGHT];
    if (rest < tree->links[first].length + (child == AVL_NIL ? 0u : tree->links[child].length))
      node = first;
    else
      rest -= tree->owed;
  }
  for (;;) {
    const avl_link *link = &tree->links[node];
    if (rest - link->before < link->length) break;
    uint32_t side = rest >= link->before;
    rest -= (link->before + link->length) & (0u - side);
    node = tree->nodes[node].child[side];
  }
  *rank = rest - tree->links[node].before;
  return node;
}

uint32_t avl_link_beside(avl_tree *tree, uint32_t node, int side) {
  pay_owed(tree);
  uint32_t fresh = tree->count++;
  uint32_t child = tree->nodes[node].child[side];
  uint32_t parent = child == AVL_NIL ? node : outermost(tree, child, !side);
  make_leaf(tree, fresh);
  attach(tree, parent, child == AVL_NIL ? side : !side, fresh);
  if (tree->ends[side] == node) tree->ends[side] = fresh;
  retrace(tree, parent);
  return fresh;
}

void avl_unlink(avl_tree *tree, uint32_t node) {
  pay_owed(tree);
  avl_link *links = tree->links;
  uint32_t left = tree->nodes[node].child[AVL_LEFT], right = tree->nodes[node].child[AVL_RIGHT];
  uint32_t shortened = links[node].parent;
  for (int side = AVL_LEFT; side <= AVL_RIGHT; side++)
    if (tree->ends[side] == node) tree->ends[side] = avl_step(tree, node, !side);

  if (left == AVL_NIL || right == AVL_NIL) {
    replace(tree, node, left == AVL_NIL ? right : left);
  } else {
    /* The next node leaves the left subtrees on the way down to it (invariant 4) and takes over. */
    uint32_t heir = outermost(tree, right, AVL_LEFT);
    for (uint32_t above = links[heir].parent; above != node; above = links[above].parent)
      links[above].before -= links[heir].length;
    shortened = heir == right ? heir : links[heir].parent;
    replace(tree, heir, tree->nodes[heir].child[AVL_RIGHT]);
    succeed(tree, node, heir);
  }
  retrace(tree, shortened);

  uint32_t highest = --tree->count;
  if (highest == node) return;
  tree->nodes[node].separator = tree->nodes[highest].separator;
  links[node].length = links[highest].length;
  succeed(tree, highest, node);
}

static const char *verify_node(const avl_tree *tree, uint32_t node) {
  const avl_link *link = &tree->links[node];
  if (node == tree->root ? link->parent != AVL_NIL
                         : link->parent >= tree->count || link->side > AVL_RIGHT ||
                               tree->nodes[link->parent].child[link->side] != node)
    return "a node is not its parent's child";
  for (int side = AVL_LEFT; side <= AVL_RIGHT; side++) {
    uint32_t child = tree->nodes[node].child[side];
    if (child == AVL_NIL) continue;
    if (child >= tree->count || tree->links[child].parent != node || tree->links[child].side != side)
      return "a child does not link back to its parent";
  }
  if (link->height != measure(tree, node)) return "a height is wrong";
  int lean = lean_of(tree, node);
  return lean < -1 || lean > 1 ? "a node is out of balance" : NULL;
}

const char *avl_verify(const avl_tree *tree) {
  if (tree->root >= tree->count) return "the root is not a node";
  for (uint32_t node = 0; node < tree->count; node++) {
    const char *fault = verify_node(tree, node);
    if (fault) return fault;
  }
  /* Heights fall along every link, so there is no cycle and the walks below end. */
  for (uint32_t node = 0; node < tree->count; node++) {
    uint32_t entries = 0;
    for (uint32_t n = tree->nodes[node].child[AVL_LEFT]; n != AVL_NIL; n = tree->nodes[n].child[AVL_RIGHT])
      entries += tree->links[n].before + tree->links[n].length;
    if (tree->nodes[node].child[AVL_LEFT] == tree->ends[AVL_LEFT]) entries -= tree->owed;
    if (entries != tree->links[node].before) return "an entry count is wrong";
  }
  for (int side = AVL_LEFT; side <= AVL_RIGHT; side++)
    if (tree->ends[side] != outermost(tree, tree->root, side)) return "an end is not the outermost node";
  return NULL;
}
