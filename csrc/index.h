/* An ordered index from keys to slots: the public interface of the C core. C99, no other dependency.
 *
 * The index gives each key a slot, a small integer with which the caller indexes an array of its own. An
 * insertion or removal may move other entries to other slots, and `on_move` says which. An index with values
 * also keeps one 64-bit word for each entry, which moves with it.
 *
 * There is no global state. Any number of threads may read one index at once; a writer needs it alone.
 * Callbacks must not change the index. A call that returns an error has changed no entry.
 */
#ifndef AVL_INDEX_H
#define AVL_INDEX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Entries in a run: a power of two from 4 to 128. Against 64, 128 is 1.1 to 1.2 times as fast for inserting
 * numbers. */
#ifndef AVL_RUN_CAPACITY
#define AVL_RUN_CAPACITY 128
#endif
#ifndef AVL_MAX_ENTRIES
#define AVL_MAX_ENTRIES (1u << 28)
#endif
#define AVL_MAX_KEY_BYTES (1u << 23)
#define AVL_NO_SLOT UINT32_MAX

typedef struct avl_index avl_index;
typedef uint32_t avl_slot;

typedef enum {
  AVL_OK,
  AVL_EXISTS,    /* Not an error: the key was there already. */
  AVL_NO_MEMORY, /* The allocator refused. */
  AVL_LIMIT,     /* Too many entries, or too long a key. */
  AVL_NO_PLACE   /* A blob was given to an index that keeps none, or for a slot with no entry. */
} avl_status;

typedef enum {
  AVL_WORDS, /* Keys are unsigned 64-bit words. */
  AVL_BYTES  /* Keys are byte strings, ordered by byte, a prefix first. The index copies them. */
} avl_shape;

/* An AVL_WORDS index reads `word`; an AVL_BYTES index reads `bytes` and `length`. */
typedef struct {
  uint64_t word;
  const uint8_t *bytes;
  size_t length;
} avl_key;

typedef enum { AVL_BACKWARD, AVL_FORWARD } avl_direction;

/* ---- Configuration ---- */

/* Counts the words less than `word` among `capacity` sorted ones. `capacity` is a run's: a power of two up to
 * AVL_RUN_CAPACITY, and for a vector kernel at least 8. */
typedef uint32_t (*avl_kernel)(const uint64_t *words, uint32_t capacity, uint64_t word);

/* The kernel called "scalar", "avx2" or "neon", or NULL if this processor lacks it. Given NULL, the
 * best one. Asking the processor is slow in a virtual machine, so keep the answer. */
avl_kernel avl_kernel_named(const char *name);

/* One configuration can serve many indexes and must outlive them. Any member may be NULL. */
typedef struct {
  /* Like realloc, and told the old size. A new size of 0 frees. On failure it returns NULL and leaves `block`
   * as it was. Default: realloc and free. */
  void *(*resize)(void *context, void *block, size_t old_size, size_t new_size);
  /* The entry in slot `from` is now in `to`, which was vacant, or was removed if `to` is AVL_NO_SLOT. */
  void (*on_move)(void *context, avl_slot from, avl_slot to);
  void *context;
  avl_kernel kernel; /* Default: scalar. */
} avl_config;

/* ---- Lifetime ---- */

/* An empty index, or NULL if there is no memory. */
avl_index *avl_index_create(const avl_config *config, avl_shape shape);

/* An independent index with the same entries in the same slots, or NULL if there is no memory. O(n). */
avl_index *avl_index_copy(const avl_index *index);

/* Removes every entry, without calling `on_move`. */
void avl_index_clear(avl_index *index);

/* Frees the index. NULL is allowed. */
void avl_index_destroy(avl_index *index);

/* ---- Single keys, O(log n) ---- */

/* Finds `key` (AVL_EXISTS) or inserts it (AVL_OK); either way sets `*slot`. */
avl_status avl_index_insert(avl_index *index, const avl_key *key, avl_slot *slot);

/* The slot of `key`, or AVL_NO_SLOT. If `hint` is not NULL it receives a hint for avl_index_insert_near. */
avl_slot avl_index_find(const avl_index *index, const avl_key *key, uint32_t *hint);

/* As avl_index_insert, without the descent if `hint` is right. A wrong hint only costs time. */
avl_status avl_index_insert_near(avl_index *index, const avl_key *key, uint32_t hint, avl_slot *slot);

/* Removes `key` and says whether it was there. Removal cannot fail. */
bool avl_index_remove(avl_index *index, const avl_key *key);

/* The number of keys less than `key`, or with `inclusive` less than or equal to it. */
uint32_t avl_index_rank(const avl_index *index, const avl_key *key, bool inclusive);

/* ---- Values, O(1) each ---- */

/* Chooses whether the index has values; a new one has none. A new entry's value is 0. Only an empty index can
 * change, and this says whether it was empty. */
bool avl_index_keep_values(avl_index *index, bool has_values);

/* These read and write the values of the entries in `count` slots. Writing turns no traverser off, and may be
 * done from a batch's `visit`. A slot with no entry is harmless: AVL_NO_SLOT reads as 0, as does any slot of
 * an index without values. */
void avl_index_read_values(const avl_index *index, const avl_slot *slots, size_t count, uint64_t *values);
void avl_index_write_values(avl_index *index, const avl_slot *slots, size_t count, const uint64_t *values);

/* Exchanges the values of the entries in two slots, blobs included. It does nothing unless both have one. */
void avl_index_swap_values(avl_index *index, avl_slot a, avl_slot b);

/* ---- Blobs: byte strings as values ---- */

/* In an index with blobs, a value whose high half is all ones stands for the entry's blob. As a double it is
 * a NaN. Writing such a word stores one less than AVL_BLOB instead. A blob is freed when its entry is removed
 * or gets another value, and may move when another is freed, so that memory stays close to what is in use.
 * They may take 64 GiB in all, not counting those over 32 KiB. */
#define AVL_BLOB UINT64_C(0xffffffff00000000)

static inline bool avl_is_blob(uint64_t value) { return value >= AVL_BLOB; }

/* The bytes are aligned to 4, and last until the index next changes. The tag is from 0 to 3, and is the
 * caller's. */
typedef struct {
  uint8_t *bytes;
  size_t length;
  uint8_t tag;
} avl_blob;

/* As avl_index_keep_values, for values and blobs. */
bool avl_index_keep_blobs(avl_index *index);

/* These two make a blob of the length and tag of `blob`, and set its `bytes`, which the caller then fills. */

/* As avl_index_insert_near. A key that is there keeps its value unless `overwrite`, and `bytes` is then NULL.
 */
avl_status avl_index_insert_blob(avl_index *index, const avl_key *key, uint32_t hint, bool overwrite,
                                 avl_blob *blob, avl_slot *slot);
avl_status avl_index_write_blob(avl_index *index, avl_slot slot, avl_blob *blob);

/* Says whether there is an entry in `slot` that has one. */
bool avl_index_read_blob(const avl_index *index, avl_slot slot, avl_blob *blob);

/* Asks for the memory of that blob, if there is one. */
void avl_index_prefetch_blob(const avl_index *index, avl_slot slot);

/* ---- Batches: the result of the loop, with the cache misses of many keys overlapped ---- */

void avl_index_find_many(const avl_index *index, const avl_key *keys, size_t count, avl_slot *slots);

/* Calls `visit` with each key's slot before going on to the next key, which may move it, and records in
 * `inserted` which keys were new. On an error it removes those again. Keys that ascend beyond the last key,
 * or descend before the first, go in a run at a time. */
avl_status avl_index_insert_many(avl_index *index, const avl_key *keys, size_t count, bool *inserted,
                                 void (*visit)(void *context, size_t i, avl_slot slot), void *context);

/* The same, with one call for the `count` keys from number `start` if they went in together. */
typedef void (*avl_stretch_visitor)(void *context, size_t start, size_t count, const avl_slot *slots);
avl_status avl_index_insert_stretches(avl_index *index, const avl_key *keys, size_t count, bool *inserted,
                                      avl_stretch_visitor visit, void *context);

/* Returns how many keys it removed. */
size_t avl_index_remove_many(avl_index *index, const avl_key *keys, size_t count);

/* ---- Loading ---- */

/* An AVL_WORDS index reads `words`. An AVL_BYTES index reads `bytes`, in which the keys lie end to end, and
 * `ends`, the offset at which each ends; these must not decrease. */
typedef struct {
  size_t count;
  const uint64_t *words;
  const uint8_t *bytes;
  const uint32_t *ends;
} avl_key_list;

/* Fills an empty index with the distinct keys of `list`, which may be in any order, so that the entry of rank
 * r has slot r. `slots` receives each key's slot, or `~slot` if an equal key came earlier in the list. It
 * takes time in proportion to the keys' bytes, and for a while 38 bytes a key unless they are sorted. An
 * index that is not empty gives AVL_EXISTS and is left as it is; a list longer than AVL_MAX_ENTRIES gives
 * AVL_LIMIT. */
avl_status avl_index_load(avl_index *index, const avl_key_list *list, avl_slot *slots);

/* ---- Traversal: O(1) space, and no write to the index ---- */

/* Stands on one entry, or is off. Any insertion or removal turns it off. The members are private. */
typedef struct {
  const avl_index *index;
  uint64_t version;
  uint32_t node;
  uint32_t position;
} avl_traverser;

/* Each of these places the traverser and returns whether it is on an entry. */

/* On the entry with `rank` keys before it. O(1) for the first and the last. */
bool avl_traverser_at(avl_traverser *at, const avl_index *index, uint32_t rank);
/* On the nearest key from `key` in `direction`; `key` itself counts only if `inclusive`. */
bool avl_traverser_seek(avl_traverser *at, const avl_index *index, const avl_key *key,
                        avl_direction direction, bool inclusive);
/* On the entry that has `slot`. */
bool avl_traverser_on_slot(avl_traverser *at, const avl_index *index, avl_slot slot);
/* On the neighbouring entry. */
bool avl_traverser_step(avl_traverser *at, avl_direction direction);

/* The number of keys before the current one, or the size if the traverser is off. O(log n). */
uint32_t avl_traverser_rank(const avl_traverser *at);

/* Reads up to `count` entries, starting with the current one, and stops on the last one read. Returns how
 * many. `words` may be NULL, and means nothing for an AVL_BYTES index. */
uint32_t avl_traverser_read(avl_traverser *at, avl_direction direction, uint32_t count, avl_slot *slots,
                            uint64_t *words);

/* Copies the first `room` bytes, at most, of the current AVL_BYTES key and returns its whole length. */
size_t avl_traverser_bytes(const avl_traverser *at, uint8_t *out, size_t room);

/* Copies the keys of up to `count` entries, starting with the current one, end to end to `out`, for as long
 * as they fit whole in `room` bytes. `ends` receives the offset at which each ends. Returns how many, which
 * is 0 for an AVL_WORDS index. It may write to all of the room. */
uint32_t avl_traverser_read_bytes(const avl_traverser *at, avl_direction direction, uint32_t count,
                                  uint8_t *out, size_t room, uint32_t *ends);

/* The same, but only to the end of the current run, and with the prefix that its keys share copied just once.
 * That comes first, and `*prefix` receives its length. The rest of each key follows. */
uint32_t avl_traverser_read_tails(const avl_traverser *at, avl_direction direction, uint32_t count,
                                  uint8_t *out, size_t room, uint32_t *ends, uint32_t *prefix);

/* Gives the blobs of up to `count` entries, starting with the current one, with their cache misses
 * overlapped. An entry that has none gets NULL for its bytes. It stops after one of over `longest` bytes.
 * Returns how many. */
uint32_t avl_traverser_read_blobs(const avl_traverser *at, avl_direction direction, uint32_t count,
                                  size_t longest, avl_blob *blobs);

/* Removes up to `count` entries, from the current one to the end of its run, and returns how many. */
uint32_t avl_index_remove_from(avl_index *index, const avl_traverser *at, uint32_t count);

/* Calls `visit` for each entry until it returns false. Returns whether it never did. */
bool avl_index_each(const avl_index *index, avl_direction direction,
                    bool (*visit)(void *context, const avl_traverser *at, avl_slot slot), void *context);

/* ---- Inspection ---- */

typedef struct {
  uint32_t size;
  uint32_t nodes;  /* 0 when empty. */
  uint32_t height; /* 0 when empty. */
  uint64_t rotations;
  size_t bytes; /* Held from the allocator. */
} avl_stats;

avl_stats avl_index_stats(const avl_index *index);
uint32_t avl_index_size(const avl_index *index);
avl_shape avl_index_shape(const avl_index *index);
bool avl_index_has_values(const avl_index *index);

/* Every slot in use, now or after one more insertion, is less than this. */
uint32_t avl_index_slot_limit(const avl_index *index);

/* Recomputes every invariant. Describes the first broken one, or returns NULL. O(n). */
const char *avl_index_verify(const avl_index *index);

#ifdef __cplusplus
}
#endif
#endif
