/* Searching a run: count the words less than the key, with no branch on any comparison. The vector kernels
 * halve the run down to a block and compare all of that at once. Each is compiled for its own instruction set
 * and chosen at run time; the rest of the library needs only the baseline. */
#include "run.h"

#define BLOCK 16

/* Halves the run until `block` words are left, and returns where they start. The answer is among them, or
 * just past them. */
static inline uint32_t narrow(const uint64_t *words, uint32_t capacity, uint32_t block, uint64_t word) {
  uint32_t less = 0;
  for (uint32_t half = capacity / 2; half >= block; half /= 2)
    less += half & (0u - (words[less + half - 1] < word));
  return less;
}

static uint32_t count_scalar(const uint64_t *words, uint32_t capacity, uint64_t word) {
  uint32_t less = narrow(words, capacity, 1, word);
  return less + (words[less] < word);
}

/* The vector kernels take 8 words at a time. Clang in MSVC mode has neither way to ask for AVX2, and goes
 * without. */
#if AVL_FIRST_CAPACITY >= 8 &&                                                                               \
    ((defined(__x86_64__) && defined(__GNUC__)) || (defined(_M_X64) && !defined(__clang__)))
#define HAS_AVX2_KERNEL
#include <immintrin.h>

#if defined(__GNUC__)
#define TARGET_AVX2 __attribute__((target("avx2")))
static bool has_avx2(void) { return __builtin_cpu_supports("avx2"); }
#else
#include <intrin.h>
#define TARGET_AVX2
/* The processor must have the instructions, and the system must save their registers. */
static bool has_avx2(void) {
  int info[4];
  __cpuid(info, 0);
  if (info[0] < 7) return false;
  __cpuid(info, 1);
  if (!(info[2] >> 27 & 1) || (_xgetbv(0) & 6) != 6) return false;
  __cpuidex(info, 7, 0);
  return info[1] >> 5 & 1;
}
#endif

TARGET_AVX2 static uint32_t count_avx2(const uint64_t *words, uint32_t capacity, uint64_t word) {
  /* AVX2 compares only signed words; flipping the top bit gives the unsigned order. */
  __m256i top = _mm256_set1_epi64x(INT64_MIN);
  __m256i key = _mm256_xor_si256(_mm256_set1_epi64x((long long)word), top);
  __m256i sum = _mm256_setzero_si256();
  uint32_t less = narrow(words, capacity, BLOCK, word);
  words += less;
  for (uint32_t i = 0; i < BLOCK && i < capacity; i += 8) {
    __m256i low = _mm256_xor_si256(_mm256_loadu_si256((const __m256i *)(words + i)), top);
    __m256i high = _mm256_xor_si256(_mm256_loadu_si256((const __m256i *)(words + i + 4)), top);
    sum =
        _mm256_sub_epi64(sum, _mm256_add_epi64(_mm256_cmpgt_epi64(key, low), _mm256_cmpgt_epi64(key, high)));
  }
  __m128i half = _mm_add_epi64(_mm256_castsi256_si128(sum), _mm256_extracti128_si256(sum, 1));
  return less + (uint32_t)_mm_cvtsi128_si32(_mm_add_epi64(half, _mm_unpackhi_epi64(half, half)));
}

#elif AVL_FIRST_CAPACITY >= 8 && (defined(__aarch64__) || defined(_M_ARM64))
#define HAS_NEON_KERNEL
#include <arm_neon.h>

static uint32_t count_neon(const uint64_t *words, uint32_t capacity, uint64_t word) {
  uint64x2_t key = vdupq_n_u64(word), sum = vdupq_n_u64(0);
  uint32_t less = narrow(words, capacity, BLOCK, word);
  for (uint32_t i = 0; i < BLOCK && i < capacity; i += 8) {
    const uint64_t *w = words + less + i;
    uint64x2_t low = vaddq_u64(vcltq_u64(vld1q_u64(w), key), vcltq_u64(vld1q_u64(w + 2), key));
    uint64x2_t high = vaddq_u64(vcltq_u64(vld1q_u64(w + 4), key), vcltq_u64(vld1q_u64(w + 6), key));
    sum = vsubq_u64(sum, vaddq_u64(low, high));
  }
  return less + (uint32_t)vaddvq_u64(sum);
}
#endif

static bool accepts(const char *wanted, const char *name) { return !wanted || !strcmp(wanted, name); }

avl_kernel avl_kernel_named(const char *name) {
#if defined(HAS_AVX2_KERNEL)
  if (accepts(name, "avx2") && has_avx2()) return count_avx2;
#elif defined(HAS_NEON_KERNEL)
  if (accepts(name, "neon")) return count_neon;
#endif
  return accepts(name, "scalar") ? count_scalar : NULL;
}
