// Stands in for bcryptprimitives.dll, which vitest's native parts import and Wine 8 lacks. For the tests
// only.
#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T length) {
  return RtlGenRandom(data, (ULONG)length);
}
