{
  "includes": ["csrc/addon/addon.gypi"]
}
