/* What byte keys add to each change of the tree: arenas (arena.h) and separators. Private to the core.
 *
 * A node's separator is as much of a key as tells it from the key before. The word in the node is a window on
 * it: 7 bytes, padded with zeros, and then their offset. The window lies where the keys that can reach the
 * node begin to differ, so a descent reads nothing but the node, if the keys share a prefix of up to 255
 * bytes. That is about 3 times as fast among 6 million URLs. A window that lies elsewhere, as after a
 * removal, only costs time.
 *
 * Each function that returns false has found no memory, or says why else, and has changed nothing.
 */
#ifndef AVL_TEXT_H
#define AVL_TEXT_H

#include "arena.h"

/* The word in a node whose window on `separator` starts at `offset`. */
static inline uint64_t separator_word(const avl_key *separator, size_t offset) {
  return (key_word_at(separator, offset) & ~(uint64_t)0xff) | offset;
}

static inline avl_key separator_of(const avl_index *index, uint32_t node) {
  const avl_text *text = run_text(index, node);
  return (avl_key){0, text->separator, text->separator_length};
}

/* Whether the run of `node` should turn `key` away, because its keys would each have to store much of what is
 * now their prefix. */
bool avl_text_repels(const avl_index *index, uint32_t node, const avl_key *key);

/* Prepares the run of `node` to take, at `position`, `count` keys that ascend or descend. */
bool avl_text_admit(avl_index *index, uint32_t node, uint32_t position, const avl_key *keys, uint32_t count);

/* Notes that `count` entries from `position` are about to be removed. */
void avl_text_drop(avl_index *index, uint32_t node, uint32_t position, uint32_t count);

/* Shrinks the arena of `node` if it is mostly dead. */
void avl_text_tidy(avl_index *index, uint32_t node);

/* Prepares the entries of two neighbours to move, so that the left one has the first `cut` and the right one
 * the others. It admits `key` to the `side` that will take it, and gives the right one its separator.
 * It refuses if entries would lose much of their prefix, which none do if the right one is new. */
bool avl_text_divide(avl_index *index, const uint32_t pair[2], uint32_t cut, const avl_key *key, int side);

/* Prepares all the entries of two neighbours to move to the left one. It refuses as avl_text_divide does. */
bool avl_text_join(avl_index *index, const uint32_t pair[2]);

/* Prepares the blank run `fresh` to stand on `side` of `node`, and admits to it `count` keys that lead away
 * from `node`. Whichever of the two is on the right gets a new separator. */
bool avl_text_open(avl_index *index, uint32_t node, uint32_t fresh, int side, const avl_key *keys,
                   uint32_t count);

/* Makes the word of `node` agree with its new separator. */
void avl_text_refresh_window(avl_index *index, uint32_t node);

/* Places the windows of the nodes that linking `node` may have moved: those on the way to it, and their
 * children. */
void avl_text_aim_windows(avl_index *index, uint32_t node);

/* Makes the separator of `node` the empty string, apart from the word in the node. */
void avl_text_clear_separator(avl_index *index, uint32_t node);

/* Frees what `node` holds. */
void avl_text_release(avl_index *index, uint32_t node);

/* Gives `node` in `copy`, which holds nothing, copies of what it holds in `index`. */
bool avl_text_copy(avl_index *copy, const avl_index *index, uint32_t node);

#endif
