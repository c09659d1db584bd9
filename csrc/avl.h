/* The balanced tree. It never compares keys, never allocates and never recurses.
 *
 * Nodes are numbered 0 to count - 1 and live in two arrays that the caller owns: `nodes` holds what a descent
 * reads, `links` the rest. A node stands for a run of `length` entries.
 *
 * Invariants:
 *   1. A child's parent and side lead back to it; only the root has no parent.
 *   2. A node is one higher than its higher child; an absent child has height 0.
 *   3. The heights of a node's children differ by at most one.
 *   4. `before` is the number of entries in the left subtree. Counting one side only means that the last run
 *      can grow without touching any ancestor, so sorted input builds in O(n). The first run is as cheap,
 *      because its ancestors' counts are short by `owed` until the tree next changes shape.
 *   5. `ends` holds the leftmost and the rightmost node.
 */
#ifndef AVL_H
#define AVL_H

#include <stdint.h>

#define AVL_NIL UINT32_MAX

enum { AVL_LEFT, AVL_RIGHT };

typedef struct {
  uint64_t separator; /* The caller's; it moves with the node. */
  uint32_t child[2];
} avl_node;

typedef struct {
  uint32_t parent;
  uint32_t before;
  uint16_t length;
  uint8_t height;
  uint8_t side;
} avl_link;

typedef struct {
  avl_node *nodes;
  avl_link *links;
  uint32_t root;
  uint32_t count;
  uint32_t ends[2];
  uint32_t owed; /* Modulo 2^32. */
  uint64_t rotations;
} avl_tree;

/* Makes a tree of one empty node. Both arrays need room for it. */
void avl_init(avl_tree *tree, avl_node *nodes, avl_link *links);

/* The neighbour of `node` in order, towards `side`, or AVL_NIL. */
uint32_t avl_step(const avl_tree *tree, uint32_t node, int side);

/* Changes the number of entries in `node` by `change`. */
void avl_resize(avl_tree *tree, uint32_t node, int32_t change);

/* The number of entries in the nodes before `node`. */
uint32_t avl_rank(const avl_tree *tree, uint32_t node);

/* The node that holds entry number `*rank`, which must exist. Leaves its position in that node in `*rank`. */
uint32_t avl_select(const avl_tree *tree, uint32_t *rank);

/* Links a new, empty node next to `node` in order, on `side`, and returns it. Both arrays need room for it.
 */
uint32_t avl_link_beside(avl_tree *tree, uint32_t node, int side);

/* Unlinks `node`, which must be empty and not the only one. To keep the numbering dense, the node that had
 * the highest number (the new `count`) takes the number `node`. */
void avl_unlink(avl_tree *tree, uint32_t node);

/* Describes the first broken invariant, or returns NULL. Safe whatever the arrays hold. */
const char *avl_verify(const avl_tree *tree);

#endif
