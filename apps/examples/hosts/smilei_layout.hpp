// Arrays as Smilei keeps them: one C-order array for each component, where a staggered index i
// means i − ½. Complex numbers are interleaved, and each mode has an array of its own.
#pragma once

#include <anechoic/core/domain.hpp>
#include <anechoic/core/host_array.hpp>
#include <anechoic/core/kokkos.hpp>

namespace example {

class SmileiArrays {
 public:
  explicit SmileiArrays(const anechoic::Domain& domain)
      : box_(domain.owned()), grid_(domain.grid()) {}

  anechoic::HostFields<double> maxwell() {
    anechoic::HostFields<double> host{};
    for (int c = 0; c < 6; ++c) {
      const auto kind = c < 3 ? anechoic::FieldKind::electric : anechoic::FieldKind::magnetic;
      auto& array = (c < 3 ? host.e : host.b)[c % 3] =
          allocate(grid_.stagger(kind, c % 3), grid_.cylindrical());
      if (!grid_.cylindrical()) continue;
      array.planes = {array.data};
      for (int m = 1; m < grid_.modes; ++m) {
        double* mode = allocate(grid_.stagger(kind, c % 3), true).data;
        array.planes.insert(array.planes.end(), {mode, mode + 1});
      }
    }
    return host;
  }

  /// The real and imaginary parts of one level of the envelope.
  std::array<anechoic::HostArray<double>, 2> envelope_level() {
    const anechoic::HostArray<double> real = allocate(0, true);
    anechoic::HostArray<double> imaginary = real;
    imaginary.data += 1;
    return {real, imaginary};
  }

 private:
  anechoic::HostArray<double> allocate(anechoic::Stagger stagger, bool complex) {
    constexpr int oversize = 2;
    anechoic::HostArray<double> array{nullptr, {}, {1, 1, 1}, {}, anechoic::HalfIndex::below};
    std::ptrdiff_t size = complex ? 2 : 1;
    for (int axis = grid_.dimensions() - 1; axis >= 0; --axis) {
      array.first[axis] = box_.lo[axis] - oversize;
      array.extent[axis] =
          box_.extent(axis) + 2 * oversize + (anechoic::has(stagger, axis) ? 2 : 1);
      array.stride[axis] = size;
      size *= array.extent[axis];
    }
    array.data = memory_.emplace_back("field", size).data();
    return array;
  }

  anechoic::Box box_;
  anechoic::Grid grid_;
  std::vector<Kokkos::View<double*>> memory_;
};

}  // namespace example
