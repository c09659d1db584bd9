/* Searching a run: count the words less than the key, with no branch on any comparison. The vector kernels
 * pick a block of the run and compare all of that at once. Each is compiled for its own instruction set and
 * chosen at run time; the rest of the library needs only the baseline. AVX2 is 1.3 times as fast among 1,000
 * words. The NEON kernel mirrors it, and is tested but not timed. */
#include "run.h"

static uint32_t count_scalar(const uint64_t *words, uint32_t capacity, uint64_t word) {
  uint32_t less = 0;
  for (uint32_t half = capacity / 2; half; half /= 2) less += half & (0u - (words[less + half - 1] < word));
  return less + (words[less] < word);
}

/* The vector kernels take 8 words at a time. Clang in MSVC mode has neither way to ask for AVX2, and goes
 * without. */
#if AVL_FIRST_CAPACITY >= 8 &&                                                                               \
    ((defined(__x86_64__) && defined(__GNUC__)) || (defined(_M_X64) && !defined(__clang__)))
#define HAS_AVX2_KERNEL
#elif AVL_FIRST_CAPACITY >= 8 && (defined(__aarch64__) || defined(_M_ARM64))
#define HAS_NEON_KERNEL
#endif

#if defined(HAS_AVX2_KERNEL) || defined(HAS_NEON_KERNEL)
#define BLOCK 16

/* Where the block starts that the answer is in, or just past. Unlike in halving, no load waits for another.
 */
static inline uint32_t pick_block(const uint64_t *words, uint32_t capacity, uint64_t word) {
  uint32_t blocks = 0;
  for (uint32_t end = BLOCK; end < AVL_RUN_CAPACITY && end < capacity; end += BLOCK)
    blocks += words[end - 1] < word;
  return blocks * BLOCK;
}
#endif

#if defined(HAS_AVX2_KERNEL)
#include <immintrin.h>

#if defined(__GNUC__)
#define TARGET_AVX2 __attribute__((target("avx2,popcnt")))
static bool has_avx2(void) { return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("popcnt"); }
#else
#include <intrin.h>
#define TARGET_AVX2
/* The processor must have the instructions, and the system must save their registers. */
static bool has_avx2(void) {
  int info[4];
  __cpuid(info, 0);
  if (info[0] < 7) return false;
  __cpuid(info, 1);
  if (!(info[2] >> 23 & 1) || !(info[2] >> 27 & 1) || (_xgetbv(0) & 6) != 6) return false;
  __cpuidex(info, 7, 0);
  return info[1] >> 5 & 1;
}
#endif

/* For each of 8 words, in no order, 32 bits that are set if it is less than `word`. */
TARGET_AVX2 static inline __m256i less_of_8(const uint64_t *words, uint64_t word) {
  /* AVX2 compares only signed words; flipping the top bit gives the unsigned order. */
  __m256i top = _mm256_set1_epi64x(INT64_MIN);
  __m256i key = _mm256_xor_si256(_mm256_set1_epi64x((long long)word), top);
  __m256i low = _mm256_xor_si256(_mm256_loadu_si256((const __m256i *)words), top);
  __m256i high = _mm256_xor_si256(_mm256_loadu_si256((const __m256i *)(words + 4)), top);
  return _mm256_packs_epi32(_mm256_cmpgt_epi64(key, low), _mm256_cmpgt_epi64(key, high));
}

TARGET_AVX2 static uint32_t count_avx2(const uint64_t *words, uint32_t capacity, uint64_t word) {
  uint32_t less = pick_block(words, capacity, word);
  __m256i low = less_of_8(words + less, word);
  __m256i high = capacity < BLOCK ? _mm256_setzero_si256() : less_of_8(words + less + 8, word);
  unsigned two_bits_each = (unsigned)_mm256_movemask_epi8(_mm256_packs_epi16(low, high));
  return less + (uint32_t)_mm_popcnt_u32(two_bits_each) / 2;
}

#elif defined(HAS_NEON_KERNEL)
#include <arm_neon.h>

static uint32_t count_neon(const uint64_t *words, uint32_t capacity, uint64_t word) {
  uint64x2_t key = vdupq_n_u64(word), sum = vdupq_n_u64(0);
  uint32_t less = pick_block(words, capacity, word);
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
