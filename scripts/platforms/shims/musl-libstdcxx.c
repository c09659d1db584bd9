// Bun for musl needs a libstdc++, which the tests link from Debian's static one. These stand in for the parts
// of glibc that it uses and musl lacks. For the tests only.
#define _GNU_SOURCE
#include <locale.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/random.h>
#include <time.h>

char __libc_single_threaded = 0;

size_t __strftime_l(char *text, size_t size, const char *format, const struct tm *time, locale_t locale) {
  return strftime_l(text, size, format, time, locale);
}

uint32_t arc4random(void) {
  uint32_t value;
  if (getrandom(&value, sizeof value, 0) != sizeof value) abort();
  return value;
}

// Only C++ exceptions need this, and Bun throws none.
int _dl_find_object(void *address, void *result) { return -1; }

// The destructors of thread-local objects are not run.
int __cxa_thread_atexit_impl(void (*destructor)(void *), void *object, void *library) { return 0; }
