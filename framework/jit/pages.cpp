#include "jit/pages.hpp"

#include <sys/mman.h>

#include <cerrno>
#include <system_error>

namespace genlin::jit {

Pages::Pages(size_t size) {
  void* start = mmap(nullptr, size, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (start == MAP_FAILED)
    throw std::system_error(errno, std::generic_category(), "there is no memory for machine code");
  bytes_ = {static_cast<uint8_t*>(start), size};
}

Pages::~Pages() { munmap(bytes_.data(), bytes_.size()); }

void Pages::make_executable() {
  if (mprotect(bytes_.data(), bytes_.size(), PROT_READ | PROT_EXEC) != 0)
    throw std::system_error(errno, std::generic_category(), "the system forbids new machine code");
}

}  // namespace genlin::jit
