// Random bytes from the system. Loading Node's crypto module for them would pause for longer than loading the
// addon does.
#ifndef AVLMAP_RANDOM_H
#define AVLMAP_RANDOM_H

#include <cstdint>

namespace avlmap {

void FillSecret(uint64_t (&secret)[2]);

} // namespace avlmap

#endif
