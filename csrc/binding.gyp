# The addon's build. The binding.gyp at the root includes it, but is left out of the tarball, where npm would take
# it as an order to compile. An installed package builds from here.
{
  "variables": {
    "avlmap_version%": "<!(node -p \"require('avlmap/package.json').version\")",
    "avlmap_napi%": "<!(node -p \"require('node-addon-api').include_dir\")"
  },
  "targets": [
    {
      "target_name": "avlmap",
      "sources": [
        "allocator.c",
        "arena.c",
        "avl.c",
        "batch.c",
        "blobs.c",
        "edit.c",
        "hash.c",
        "inspect.c",
        "kernel.c",
        "load.c",
        "pool.c",
        "priorities.c",
        "priorities_order.c",
        "room.c",
        "search.c",
        "sort.c",
        "text.c",
        "traverse.c",
        "values.c",
        "addon/addon.cc",
        "addon/load.cc",
        "addon/memory.cc",
        "addon/operations.cc",
        "addon/priorities.cc",
        "addon/random.cc",
        "addon/reads.cc",
        "addon/registry.cc",
        "addon/slabs.cc",
        "addon/string_values.cc"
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
      # GCC 12 can derive an address from a null base, take that for a null access, and drop the code around it.
      "cflags": ["-O3", "-fvisibility=hidden", "-fno-plt", "-fno-delete-null-pointer-checks"],
      "cflags_c": ["-std=c99"],
      "xcode_settings": {
        "GCC_C_LANGUAGE_STANDARD": "c99",
        "GCC_SYMBOLS_PRIVATE_EXTERN": "YES",
        "MACOSX_DEPLOYMENT_TARGET": "11.0"
      }
    }
  ]
}
