/* Byte-string keys. Private to the core.
 *
 * Real keys share long prefixes, so a run keeps the prefix common to its keys once, at the start of its heap.
 * What follows in a key is its tail. The key's word in the run is the first 7 bytes of the tail and then the
 * tail's length, capped at 8. A short tail is therefore wholly in its word, and the search that serves 64-bit
 * keys settles it. A longer tail is also in the heap, and is read only to break a tie.
 *
 * A node's separator is as much of a key as tells it from the key before. Its first 8 bytes are in the node
 * and the next 56 in `head`, so a descent stays within two dense arrays.
 */
#ifndef AVL_TEXT_H
#define AVL_TEXT_H

#include <string.h>

#include "run.h"

#define AVL_HEAD_WORDS 7
#define AVL_HEAD_BYTES (8 + 8 * AVL_HEAD_WORDS)
#define AVL_SHORT_TAIL 7

typedef struct {
  uint8_t *bytes;
  uint32_t prefix; /* Length of the common prefix. */
  uint32_t used;
  uint32_t dead; /* Of `used`, what removed keys left behind. */
  uint32_t size;
} avl_heap;

struct avl_text {
  avl_heap heap;
  uint64_t head[AVL_HEAD_WORDS]; /* Big-endian, padded with zeros. */
  size_t separator_length;
  uint8_t *separator; /* All of it, if longer than AVL_HEAD_BYTES. */
};

/* Compilers turn this into one load and a byte swap. */
static inline uint64_t load_big_endian(const uint8_t *b) {
  return (uint64_t)b[0] << 56 | (uint64_t)b[1] << 48 | (uint64_t)b[2] << 40 | (uint64_t)b[3] << 32 |
         (uint64_t)b[4] << 24 | (uint64_t)b[5] << 16 | (uint64_t)b[6] << 8 | (uint64_t)b[7];
}

/* The 8 bytes of `key` from `offset` as a word, padded with zeros. */
static inline uint64_t key_word_at(const avl_key *key, size_t offset) {
  if (offset + 8 <= key->length) return load_big_endian(key->bytes + offset);
  if (offset >= key->length) return 0;
  if (key->length >= 8)
    return load_big_endian(key->bytes + key->length - 8) << 8 * (offset + 8 - key->length);
  uint64_t word = 0;
  for (size_t i = offset; i < key->length; i++) word |= (uint64_t)key->bytes[i] << (56 - 8 * (i - offset));
  return word;
}

/* The word of `key` in a run whose prefix, which `key` has, is `prefix` bytes long. */
static inline uint64_t tail_word(const avl_key *key, size_t prefix) {
  size_t length = key->length - prefix;
  return (key_word_at(key, prefix) & ~(uint64_t)0xff) |
         (length > AVL_SHORT_TAIL ? AVL_SHORT_TAIL + 1 : length);
}

static inline bool is_long_tail(uint64_t word) { return (word & 0xff) > AVL_SHORT_TAIL; }

/* Orders two byte strings, as memcmp does. */
static inline int compare_bytes(const uint8_t *a, size_t a_length, const uint8_t *b, size_t b_length) {
  size_t shared = a_length < b_length ? a_length : b_length;
  int order = shared ? memcmp(a, b, shared) : 0;
  return order ? order : (a_length > b_length) - (a_length < b_length);
}

/* Orders two keys of an index of `shape`. */
static inline int compare_keys(avl_shape shape, const avl_key *a, const avl_key *b) {
  if (shape == AVL_WORDS) return (a->word > b->word) - (a->word < b->word);
  return compare_bytes(a->bytes, a->length, b->bytes, b->length);
}

/* Whether the run of `node` should turn `key` away, because its keys would each have to store much of what is
 * now their prefix. */
bool avl_text_repels(const avl_index *index, uint32_t node, const avl_key *key);

/* Prepares the run of `node` to take `count` keys, which ascend or descend. */
bool avl_text_admit(avl_index *index, uint32_t node, const avl_key *keys, uint32_t count);

/* Stores the tail of an admitted key in `heap` and `span` if it is long, and returns the key's word. */
static inline uint64_t avl_text_put(avl_heap *heap, avl_span *span, const avl_key *key) {
  uint32_t length = (uint32_t)key->length - heap->prefix;
  if (length > AVL_SHORT_TAIL) {
    memcpy(heap->bytes + heap->used, key->bytes + heap->prefix, length);
    *span = (avl_span){heap->used, length};
    heap->used += length;
  }
  return tail_word(key, heap->prefix);
}

/* Notes that `count` entries from `position` are about to be removed. */
void avl_text_drop(avl_index *index, uint32_t node, uint32_t position, uint32_t count);

/* Shrinks the heap of `node` if it is mostly dead. */
void avl_text_tidy(avl_index *index, uint32_t node);

/* Prepares the upper half of the full `node` to move to the next node to be linked, and admits `key` to the
 * `side` that will take it. Sets `*separator` to the word for the new node. */
bool avl_text_split(avl_index *index, uint32_t node, const avl_key *key, int side, uint64_t *separator);

/* Prepares the next node to be linked to stand on `side` of `node`, and admits to it `count` keys that lead
 * away from `node`. Sets `*separator` to the word for whichever of the two is on the right. */
bool avl_text_open(avl_index *index, uint32_t node, int side, const avl_key *keys, uint32_t count,
                   uint64_t *separator);

/* Prepares the entries of `right` to move to `left`, unless that would cost either much of its prefix. */
bool avl_text_merge(avl_index *index, uint32_t left, uint32_t right);

/* Makes the separator of `node` the empty string, apart from the word in the node. */
void avl_text_clear_separator(avl_index *index, uint32_t node);

/* Frees what `node` holds. */
void avl_text_release(avl_index *index, uint32_t node);

/* Copies what `node` holds into the zeroed text of the same node in `copy`. */
bool avl_text_copy(avl_index *copy, const avl_index *index, uint32_t node);

/* Copies at most `room` bytes of a stored key and returns its whole length. */
size_t avl_text_read(const avl_index *index, uint32_t node, uint32_t position, uint8_t *out, size_t room);

/* Whether a stored key is not less than the separator of node `other`. */
bool avl_text_stored_reaches(const avl_index *index, uint32_t node, uint32_t position, uint32_t other);

#endif
