/* Asking for memory before it is needed. Private to the core. */
#ifndef AVL_PREFETCH_H
#define AVL_PREFETCH_H

#include <stddef.h>
#include <stdint.h>

#define AVL_CACHE_LINE 64

#if defined(__GNUC__)
/* The empty asm is a side effect. Without one, GCC deletes calls to a function that only prefetches. */
#define AVL_PREFETCH(address)                                                                                \
  do {                                                                                                       \
    __builtin_prefetch(address);                                                                             \
    __asm__ __volatile__("");                                                                                \
  } while (0)
#elif defined(_M_X64)
#include <xmmintrin.h>
#define AVL_PREFETCH(address) _mm_prefetch((const char *)(address), _MM_HINT_T0)
#else
#define AVL_PREFETCH(address) ((void)(address))
#endif

static inline void prefetch_bytes(const uint8_t *start, size_t length) {
  for (size_t i = 0; i < length; i += AVL_CACHE_LINE) AVL_PREFETCH(start + i);
}

#endif
