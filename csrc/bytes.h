/* Byte strings as words, and their order. Private to the core. */
#ifndef AVL_BYTES_H
#define AVL_BYTES_H

#include <string.h>

#include "index.h"

/* The bytes of a key that a word holds. Its last byte is for a length or an offset. */
#define AVL_SHORT_TAIL 7

/* Compilers turn each of these two into one access and a byte swap. */
static inline uint64_t load_big_endian(const uint8_t *b) {
  return (uint64_t)b[0] << 56 | (uint64_t)b[1] << 48 | (uint64_t)b[2] << 40 | (uint64_t)b[3] << 32 |
         (uint64_t)b[4] << 24 | (uint64_t)b[5] << 16 | (uint64_t)b[6] << 8 | (uint64_t)b[7];
}

static inline void store_big_endian(uint8_t *out, uint64_t word) {
  const uint8_t bytes[8] = {(uint8_t)(word >> 56), (uint8_t)(word >> 48), (uint8_t)(word >> 40),
                            (uint8_t)(word >> 32), (uint8_t)(word >> 24), (uint8_t)(word >> 16),
                            (uint8_t)(word >> 8),  (uint8_t)word};
  memcpy(out, bytes, sizeof bytes);
}

/* Compilers turn this into one access. */
static inline uint64_t load_little_endian(const uint8_t *b) {
  return (uint64_t)b[0] | (uint64_t)b[1] << 8 | (uint64_t)b[2] << 16 | (uint64_t)b[3] << 24 |
         (uint64_t)b[4] << 32 | (uint64_t)b[5] << 40 | (uint64_t)b[6] << 48 | (uint64_t)b[7] << 56;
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

/* The 7 bytes of `key` after `prefix`, and then how many it has there, capped at 8. Keys with one prefix
 * order as these do, unless they are long and tie. */
static inline uint64_t tail_word(const avl_key *key, size_t prefix) {
  size_t length = key->length - prefix;
  return (key_word_at(key, prefix) & ~(uint64_t)0xff) |
         (length > AVL_SHORT_TAIL ? AVL_SHORT_TAIL + 1 : length);
}

static inline bool is_long_tail(uint64_t word) { return (word & 0xff) > AVL_SHORT_TAIL; }

/* How many leading bytes two different words share. */
static inline size_t shared_by_words(uint64_t a, uint64_t b) {
#if defined(__GNUC__)
  return (size_t)__builtin_clzll(a ^ b) / 8;
#else
  size_t shared = 0;
  for (uint64_t difference = a ^ b; !(difference >> 56); difference <<= 8) shared++;
  return shared;
#endif
}

/* The length of the prefix that two keys share, given that they differ in none of their first `from` bytes.
 */
static inline size_t shared_bytes(const avl_key *a, const avl_key *b, size_t from) {
  size_t most = a->length < b->length ? a->length : b->length;
  for (; from < most; from += 8) {
    uint64_t ours = key_word_at(a, from), theirs = key_word_at(b, from);
    if (ours == theirs) continue;
    from += shared_by_words(ours, theirs);
    break;
  }
  return from < most ? from : most;
}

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

#endif
