# The addon's build. It is apart from binding.gyp because the tarball must not have that file at its root,
# where npm would take it as an order to compile. scripts/build-addon.mjs includes this one instead.
{
  "variables": {
    "avlmap_version%": "<!(node -p \"require('./package.json').version\")",
    "avlmap_napi%": "<!(node -p \"require('node-addon-api').include_dir\")"
  },
  "targets": [
    {
      "target_name": "avlmap",
      "sources": [
        "../avl.c",
        "../batch.c",
        "../edit.c",
        "../inspect.c",
        "../kernel.c",
        "../search.c",
        "../storage.c",
        "../text.c",
        "../traverse.c",
        "addon.cc",
        "memory.cc",
        "operations.cc",
        "registry.cc"
      ],
      "include_dirs": ["<(avlmap_napi)"],
      "defines": [
        "AVLMAP_VERSION=<(avlmap_version)",
        # An addon built for a later Node-API crashes Node 20 as it loads.
        "NAPI_VERSION=8",
        "NAPI_DISABLE_CPP_EXCEPTIONS",
        # Without this, terminating a worker can abort the process.
        "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS",
        "NODE_API_NO_EXTERNAL_BUFFERS_ALLOWED"
      ],
      "cflags": ["-O3", "-fvisibility=hidden", "-fno-plt"],
      "cflags_c": ["-std=c99"],
      "xcode_settings": {
        "GCC_C_LANGUAGE_STANDARD": "c99",
        "GCC_SYMBOLS_PRIVATE_EXTERN": "YES",
        "MACOSX_DEPLOYMENT_TARGET": "11.0"
      }
    }
  ]
}
