// Coefficients that vary along one axis.
#pragma once

#include <anechoic/core/detail/memory/buffer.hpp>
#include <vector>

namespace anechoic::detail {

/// Read-only values along one axis, addressed by global index.
template <class T>
struct Line {
  const T* origin;  ///< Where index 0 would lie.
  int first;
  int size;

  KOKKOS_FORCEINLINE_FUNCTION T operator[](int index) const {
#ifdef ANECHOIC_CHECKED
    require(index >= first && index < first + size, "a table index is out of bounds");
#endif
    return accessible(origin)[index];
  }
};

/// The accessor of `size` values, the first of which has the index `first`.
template <class T>
Line<T> line_of(const T* data, int first, int size) {
  return {data - first, first, size};
}

/// Keeps the one-dimensional tables of a solver alive.
template <class Real>
class Tables {
 public:
  /// Tabulates value(index) over the range of a box on one axis.
  template <class Value>
  Line<Real> add(const char* label, const Box& box, int axis, const Value& value) {
    std::vector<Real> host;
    for (int index = box.lo[axis]; index < box.hi[axis]; ++index) {
      host.push_back(static_cast<Real>(value(index)));
    }
    const Buffer<Real>& table = tables_.emplace_back(label, host.size());
    table.upload(Execution{}, host.data(), host.size());
    return line_of(table.data(), box.lo[axis], box.extent(axis));
  }

 private:
  std::vector<Buffer<Real>> tables_;
};

}  // namespace anechoic::detail
