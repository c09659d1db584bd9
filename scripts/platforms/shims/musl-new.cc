// All that the addon needs of the C++ library. Debian has none for musl, and a bare Alpine has none either.
#include <cstdlib>
#include <new>

const std::nothrow_t std::nothrow{};

void *operator new(std::size_t size, const std::nothrow_t &) noexcept { return std::malloc(size ? size : 1); }
void *operator new[](std::size_t size, const std::nothrow_t &) noexcept {
  return operator new(size, std::nothrow);
}

// The addon is built without exceptions.
void *operator new(std::size_t size) {
  void *block = operator new(size, std::nothrow);
  if (!block) std::abort();
  return block;
}
void *operator new[](std::size_t size) { return operator new(size); }

void operator delete(void *block) noexcept { std::free(block); }
void operator delete[](void *block) noexcept { std::free(block); }
void operator delete(void *block, std::size_t) noexcept { std::free(block); }
void operator delete[](void *block, std::size_t) noexcept { std::free(block); }
