#include "ranking_model.h"

#include <stdlib.h>
#include <string.h>

#define MIDDLE_ARRIVAL (AVL_MAX_ARRIVAL / 2)
#define MEMBER_ROOM 40010

/* The member of `id`, in one of two buffers. Four neighbours have the same bytes, and differ in kind. */
static avl_member member_of(const ranking *r, uint32_t id, int buffer) {
  static uint8_t rooms[2][MEMBER_ROOM];
  uint8_t *room = rooms[buffer];
  uint32_t number = r->is_varied ? id / 4 : id;
  size_t length = !r->is_varied      ? 12
                  : !number          ? 0
                  : number % 61 == 7 ? 40000
                                     : 3 + number * 37 % (number % 5 ? 30 : 3000);
  memset(room, 'm', length);
  for (size_t i = 0; i < 3 && length; i++) room[length - 1 - i] = (uint8_t)(number >> 8 * i);
  return (avl_member){length ? room : NULL, length, r->is_varied ? (uint8_t)(id % 4) : 0};
}

/* Both ends of the range are among them. */
static uint64_t score_of(const ranking *r, uint32_t number) {
  return number == r->scores - 1 ? UINT64_MAX : number < 3 ? number : (uint64_t)number << 40;
}

static avl_entry entry_of(const ranking *r, const ranking_row *row) {
  return (avl_entry){row->score, row->arrival, member_of(r, row->id, 0)};
}

static int compare_members(avl_member a, avl_member b) {
  if (a.kind != b.kind) return a.kind - b.kind;
  size_t shared = a.length < b.length ? a.length : b.length;
  int order = shared ? memcmp(a.bytes, b.bytes, shared) : 0;
  return order ? order : (a.length > b.length) - (a.length < b.length);
}

static int compare_rows(const ranking *r, const ranking_row *a, const ranking_row *b) {
  if (a->score != b->score) return a->score < b->score ? -1 : 1;
  if (r->ties == AVL_TIES_BY_ARRIVAL) return (a->arrival > b->arrival) - (a->arrival < b->arrival);
  return compare_members(member_of(r, a->id, 0), member_of(r, b->id, 1));
}

static uint32_t rows_before(const ranking *r, const ranking_row *row) {
  uint32_t low = 0;
  for (uint32_t high = r->size; low < high;) {
    uint32_t middle = (low + high) / 2;
    if (compare_rows(r, &r->rows[middle], row) < 0)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

/* The size, if it is absent. */
static uint32_t rank_of(const ranking *r, uint32_t id) {
  uint32_t rank = 0;
  while (rank < r->size && r->rows[rank].id != id) rank++;
  return rank;
}

static void drop_rows(ranking *r, uint32_t rank, uint32_t count) {
  r->size -= count;
  memmove(r->rows + rank, r->rows + rank + count, (r->size - rank) * sizeof *r->rows);
}

static void check_entry(const ranking *r, const avl_entry *entry, uint32_t rank) {
  avl_entry expected = entry_of(r, &r->rows[rank]);
  CHECK(entry->score == expected.score && entry->arrival == expected.arrival);
  CHECK(!compare_members(entry->member, expected.member));
}

void ranking_open(ranking *r, avl_ties ties, uint32_t ids, uint32_t scores, bool is_varied) {
  *r = (ranking){.config = {allocator_resize, NULL, r, ids % 2 ? avl_kernel_named(NULL) : NULL},
                 .ties = ties,
                 .ids = ids,
                 .scores = scores,
                 .is_varied = is_varied,
                 .rows = malloc(ids * sizeof *r->rows)};
  r->map = avl_priorities_create(&r->config, ties, (uint64_t[]){ids, scores});
  CHECK(r->rows && r->map && avl_priorities_ties(r->map) == ties);
}

void ranking_close(ranking *r) {
  avl_priorities_destroy(r->map);
  CHECK(r->memory.live_bytes == 0);
  free(r->rows);
}

/* No two are alike: the low bits count them. */
static uint64_t arrival_for(ranking *r, uint32_t when) {
  if (r->ties == AVL_TIES_BY_MEMBER) return 0;
  uint64_t count = ++r->arrivals, step = when == 0 ? count : when == 1 ? 0 - count : when % count;
  return MIDDLE_ARRIVAL + (step << 24) + count;
}

void ranking_set(ranking *r, uint32_t id, uint32_t score, uint32_t when, bool overwrite) {
  ranking_row row = {score_of(r, score), arrival_for(r, when), id};
  uint32_t old = rank_of(r, id), failures = r->memory.failures;
  avl_entry entry = entry_of(r, &row);
  avl_status status = avl_priorities_set(r->map, &entry, overwrite);
  if (status == AVL_NO_MEMORY) {
    CHECK(r->memory.failures > failures);
    return;
  }
  CHECK(status == (old < r->size ? AVL_EXISTS : AVL_OK));
  if (old < r->size) {
    if (!overwrite || r->rows[old].score == row.score) return;
    drop_rows(r, old, 1);
  }
  uint32_t rank = rows_before(r, &row);
  memmove(r->rows + rank + 1, r->rows + rank, (r->size++ - rank) * sizeof *r->rows);
  r->rows[rank] = row;
}

void ranking_remove(ranking *r, uint32_t id) {
  uint32_t rank = rank_of(r, id);
  avl_member member = member_of(r, id, 0);
  CHECK(avl_priorities_remove(r->map, &member) == (rank < r->size));
  if (rank < r->size) drop_rows(r, rank, 1);
}

void ranking_remove_ranks(ranking *r, uint32_t rank, uint32_t count) {
  uint32_t expected = rank >= r->size ? 0 : count < r->size - rank ? count : r->size - rank;
  CHECK(avl_priorities_remove_ranks(r->map, rank, count) == expected);
  if (expected) drop_rows(r, rank, expected);
}

void ranking_copy(ranking *r) {
  size_t bytes = r->memory.live_bytes;
  avl_priorities *copy = avl_priorities_copy(r->map);
  CHECK(copy || (r->memory.failures && r->memory.live_bytes == bytes));
  if (!copy) return;
  avl_priorities_destroy(r->map);
  r->map = copy;
}

static void check_find(const ranking *r, uint32_t id) {
  uint32_t expected = rank_of(r, id), rank = UINT32_MAX;
  avl_member member = member_of(r, id, 1);
  avl_entry entry;
  bool is_there = expected < r->size;
  CHECK(avl_priorities_find(r->map, &member, NULL, NULL) == is_there);
  CHECK(avl_priorities_find(r->map, &member, NULL, &rank) == is_there &&
        rank == (is_there ? expected : UINT32_MAX));
  if (avl_priorities_find(r->map, &member, &entry, NULL)) check_entry(r, &entry, expected);
}

static void check_rank(const ranking *r, const ranking_row *row) {
  uint32_t expected = rows_before(r, row), below = 0, up_to = 0;
  bool is_there, has_equal = expected < r->size && !compare_rows(r, &r->rows[expected], row);
  avl_entry entry = entry_of(r, row);
  CHECK(avl_priorities_rank(r->map, &entry, &is_there) == expected && is_there == has_equal);
  for (uint32_t i = 0; i < r->size; i++) {
    below += r->rows[i].score < row->score;
    up_to += r->rows[i].score <= row->score;
  }
  CHECK(avl_priorities_count_below(r->map, row->score, false) == below);
  CHECK(avl_priorities_count_below(r->map, row->score, true) == up_to);
}

static void check_read(const ranking *r, uint32_t rank, avl_direction direction, uint32_t count) {
  avl_entry entries[200];
  uint32_t left = rank >= r->size ? 0 : direction == AVL_FORWARD ? r->size - rank : rank + 1;
  uint32_t read = avl_priorities_read(r->map, rank, direction, count, entries);
  CHECK(read == (count < left ? count : left));
  for (uint32_t i = 0; i < read; i++)
    check_entry(r, &entries[i], direction == AVL_FORWARD ? rank + i : rank - i);

  avl_traverser at;
  avl_slot slots[200];
  uint64_t arrivals[200];
  avl_traverser_at(&at, avl_priorities_order(r->map), rank);
  CHECK(avl_traverser_read(&at, direction, count, slots, NULL) == read);
  avl_priorities_read_arrivals(r->map, slots, read, arrivals);
  for (uint32_t i = 0; i < read; i++) CHECK(arrivals[i] == entries[i].arrival);
}

void ranking_verify(const ranking *r) {
  const char *fault = avl_priorities_verify(r->map);
  if (fault) fail(__FILE__, __LINE__, fault);
  CHECK(avl_index_size(avl_priorities_order(r->map)) == r->size);
  CHECK(avl_priorities_size(r->map) == r->size && avl_priorities_stats(r->map).bytes == r->memory.live_bytes);
  for (uint32_t rank = 0; rank < r->size; rank += 200) check_read(r, rank, AVL_FORWARD, 200);
}

void ranking_step(ranking *r, uint32_t (*choose)(void *context, uint32_t bound), void *context) {
  uint32_t action = choose(context, 64), id = choose(context, r->ids), score = choose(context, r->scores);
  if (action < 26) {
    ranking_set(r, id, score, action % 3 < 2 ? action % 3 : choose(context, 1000), action < 23);
  } else if (action < 29) {
    for (uint32_t i = choose(context, 200); i; i--)
      ranking_set(r, (id + i) % r->ids, score, action % 3, true);
  } else if (action < 38) {
    ranking_remove(r, id);
  } else if (action < 44) {
    ranking_remove_ranks(r, action % 2 ? 0 : r->size - 1, 1);
  } else if (action < 46) {
    ranking_remove_ranks(r, id % (r->size + 2), choose(context, AVL_RUN_CAPACITY + 20));
  } else if (action < 52) {
    check_find(r, id);
  } else if (action < 55) {
    check_rank(r, &(ranking_row){score_of(r, score), arrival_for(r, choose(context, 1000)), id});
  } else if (action < 58 && r->size) {
    check_rank(r, &r->rows[id % r->size]);
  } else if (action < 63) {
    check_read(r, id % (r->size + 2), (avl_direction)(action % 2), choose(context, 201));
  } else if (id % 16) {
    ranking_copy(r);
  } else {
    avl_priorities_clear(r->map);
    r->size = 0;
  }
}
