// Inserts ascending string keys into the C core, or into std::map, and prints the seconds that it took.
// Usage: core <avlmap|std::map> <count>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <map>
#include <string>

#include "../../csrc/index.h"

// Counts in decimal, in place, so that making a key costs next to nothing.
static void increment(std::string &key) {
  for (size_t i = key.size() - 1; ++key[i] > '9'; i--) key[i] = '0';
}

int main(int argc, char **argv) {
  if (argc != 3) return 2;
  size_t count = std::strtoul(argv[2], nullptr, 10), size;
  std::string key = "key:0000000000";
  avl_config config = {nullptr, nullptr, nullptr, avl_kernel_named(nullptr)};
  avl_index *index = avl_index_create(&config, AVL_BYTES);
  std::map<std::string, uint32_t> map;

  auto start = std::chrono::steady_clock::now();
  if (!std::strcmp(argv[1], "avlmap")) {
    for (size_t i = 0; i < count; i++, increment(key)) {
      avl_key bytes = {0, reinterpret_cast<const uint8_t *>(key.data()), key.size()};
      avl_slot slot;
      if (avl_index_insert(index, &bytes, &slot) != AVL_OK) return 1;
    }
    size = avl_index_size(index);
  } else {
    // The hint is std::map's best setting for ascending keys.
    for (size_t i = 0; i < count; i++, increment(key))
      map.emplace_hint(map.end(), key, static_cast<uint32_t>(i));
    size = map.size();
  }
  std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;

  if (size != count || avl_index_verify(index)) return 1;
  std::printf("%.3f\n", elapsed.count());
  std::fflush(stdout);
  std::_Exit(0); // Freeing 100 million nodes is not what is measured.
}
