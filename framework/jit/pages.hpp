#pragma once

#include <cstdint>
#include <span>

namespace genlin::jit {

/// Memory that is first writable and then executable, never both. Pages that are not written cost
/// nothing. Throws std::system_error.
class Pages {
 public:
  explicit Pages(size_t size);
  Pages(const Pages&) = delete;
  Pages& operator=(const Pages&) = delete;
  ~Pages();

  std::span<uint8_t> bytes() const { return bytes_; }
  void make_executable();

 private:
  std::span<uint8_t> bytes_;
};

}  // namespace genlin::jit
