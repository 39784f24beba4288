// Memory that transfers and diagnostics pass through. It is kept until Kokkos ends, because
// allocating and freeing each make a device wait.
#pragma once

#include <anechoic/core/detail/memory/buffer.hpp>
#include <functional>

namespace anechoic::detail {

/// Device memory on loan, with any contents. The work that uses it must be done when it goes back.
class Loan {
 public:
  explicit Loan(std::size_t size);
  ~Loan();
  Loan(const Loan&) = delete;
  Loan& operator=(const Loan&) = delete;

  const Bytes& bytes() const { return bytes_; }
  template <class T>
  T* as() const {
    return static_cast<T*>(bytes_.data());
  }

 private:
  Bytes bytes_;
  bool returns_;
};

/// Makes sure that later copies of up to this size allocate nothing.
void reserve_pinned(std::size_t size);

/// Calls launch(copy) with a copy of host memory that the kernels it launches may read. It seldom
/// waits: the copies go round a ring, and only when that is full does the device have to catch up.
void with_pinned_copy(const Execution& execution, const void* host, std::size_t size,
                      const std::function<void(void* copy)>& launch);

}  // namespace anechoic::detail
