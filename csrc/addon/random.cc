#define _CRT_RAND_S // Declares rand_s on Windows.
#include "random.h"

#include <cstring>
#include <ctime>

#include <stdlib.h>

#if defined(__linux__)
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>
#endif

namespace avlmap {
namespace {

bool AskSystem(uint64_t (&secret)[2]) {
#if defined(_WIN32)
  unsigned int parts[4];
  for (unsigned int &part : parts)
    if (rand_s(&part)) return false;
  std::memcpy(secret, parts, sizeof secret);
  return true;
#elif defined(__linux__)
  constexpr long kWanted = sizeof secret, kDoNotBlock = 1;
  if (syscall(SYS_getrandom, secret, kWanted, kDoNotBlock) == kWanted) return true;
  int file = open("/dev/urandom", O_RDONLY | O_CLOEXEC);
  if (file < 0) return false;
  bool is_filled = read(file, secret, kWanted) == kWanted;
  close(file);
  return is_filled;
#else
  arc4random_buf(secret, sizeof secret);
  return true;
#endif
}

} // namespace

void FillSecret(uint64_t (&secret)[2]) {
  if (AskSystem(secret)) return;
  // In a sandbox that refuses, the layout of memory and the clock are still hard to guess from outside.
  secret[0] = reinterpret_cast<uintptr_t>(&secret) ^ static_cast<uint64_t>(std::clock()) << 40;
  secret[1] = reinterpret_cast<uintptr_t>(&FillSecret) ^ static_cast<uint64_t>(std::time(nullptr)) << 32;
}

} // namespace avlmap
