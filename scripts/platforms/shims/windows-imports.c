// Binds the addon to the Node-API of whichever program loads it. An import library would name node.exe, and
// so shut out Electron, Bun and a renamed Node.js.
//
// The compiler calls an imported function through a pointer called __imp_<name>. The build defines
// NAPI_IMPORTS as IMPORT(name) for each function that the addon uses.
#include <windows.h>

#define IMPORT(name) FARPROC __imp_##name;
NAPI_IMPORTS
#undef IMPORT

// If the host lacks a function, the addon does not load.
BOOL WINAPI DllMain(HINSTANCE self, DWORD reason, LPVOID reserved) {
  (void)self;
  (void)reserved;
  if (reason != DLL_PROCESS_ATTACH) return TRUE;
  HMODULE host = GetModuleHandleW(L"libnode.dll");
  if (!host) host = GetModuleHandleW(NULL);
#define IMPORT(name)                                                                                         \
  if (!(__imp_##name = GetProcAddress(host, #name))) return FALSE;
  NAPI_IMPORTS
  return TRUE;
}
