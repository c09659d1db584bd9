{
  "includes": ["csrc/binding.gyp"]
}
