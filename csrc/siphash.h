/* SipHash-1-3, by Aumasson and Bernstein. Without its secret, nobody can choose inputs that collide. Private
 * to the core. */
#ifndef AVL_SIPHASH_H
#define AVL_SIPHASH_H

#include "bytes.h"

static inline uint64_t rotate_left(uint64_t word, int bits) { return word << bits | word >> (64 - bits); }

static inline void sip_half_round(uint64_t *a, uint64_t *b, uint64_t *c, uint64_t *d, int s, int t) {
  *a += *b;
  *c += *d;
  *b = rotate_left(*b, s) ^ *a;
  *d = rotate_left(*d, t) ^ *c;
  *a = rotate_left(*a, 32);
}

static inline void sip_absorb(uint64_t v[4], uint64_t word) {
  v[3] ^= word;
  sip_half_round(&v[0], &v[1], &v[2], &v[3], 13, 16);
  sip_half_round(&v[2], &v[1], &v[0], &v[3], 17, 21);
  v[0] ^= word;
}

static inline uint64_t siphash(const uint64_t secret[2], const uint8_t *bytes, size_t length) {
  uint64_t v[4] = {secret[0] ^ 0x736f6d6570736575u, secret[1] ^ 0x646f72616e646f6du,
                   secret[0] ^ 0x6c7967656e657261u, secret[1] ^ 0x7465646279746573u};
  size_t rest = length % 8;
  for (size_t at = 0; at + 8 <= length; at += 8) sip_absorb(v, load_little_endian(bytes + at));
  uint64_t last = 0;
  if (length > 8 && rest)
    last = load_little_endian(bytes + length - 8) >> 8 * (8 - rest);
  else
    for (size_t i = 0; i < rest; i++) last |= (uint64_t)bytes[i] << 8 * i;
  sip_absorb(v, last | (uint64_t)length << 56);
  v[2] ^= 0xff;
  for (int round = 0; round < 3; round++) sip_absorb(v, 0);
  return v[0] ^ v[1] ^ v[2] ^ v[3];
}

#endif
