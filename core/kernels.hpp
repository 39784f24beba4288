// Memory and launches for a host's own kernels, such as those of particles. They take the shape
// that suits the back end, and the checked build guards them as it does the solvers'.
#pragma once

#include <anechoic/core/detail/halo/halo.hpp>
#include <anechoic/core/detail/launch/copy.hpp>
#include <anechoic/core/detail/launch/reduce.hpp>
#include <anechoic/core/detail/memory/scratch.hpp>
#include <anechoic/core/detail/memory/slabs.hpp>
#include <anechoic/core/field.hpp>

namespace anechoic::kernels {

/// Whether kernels take one item a thread, as on a GPU and in the checked build.
inline constexpr bool device_shape = detail::flat_launches;

using detail::Buffer;
using detail::Clear;
using detail::Copy;
using detail::Exchange;
using detail::Halo;
using detail::HaloMode;
using detail::InsideKernel;
using detail::Loan;
using detail::read_array;
using detail::reserve_pinned;
using detail::run_on_threads;
using detail::Scratch;
using detail::slabs;
using detail::Tallies;
using detail::Tally;
using detail::with_pinned_copy;
using detail::write_array;

/// Whether the memory of a device build is on the host for now, as `selftest` arranges.
inline bool on_host_reference() { return detail::HostReference::active(); }

/// The accessor of a Buffer, for a functor to hold.
template <class T>
struct Span {
  T* data;
#ifdef ANECHOIC_CHECKED
  std::ptrdiff_t size;
#endif

  /// The address of `count` values from `first` on.
  KOKKOS_FORCEINLINE_FUNCTION T* run(std::ptrdiff_t first, [[maybe_unused]] int count) const {
#ifdef ANECHOIC_CHECKED
    detail::require(first >= 0 && first + count <= size, "a buffer's index is out of bounds");
#endif
    return detail::accessible(data) + first;
  }
  /// One value.
  KOKKOS_FORCEINLINE_FUNCTION T& operator[](std::ptrdiff_t index) const { return *run(index, 1); }
};

/// The accessor of device memory that the caller owns.
template <class T>
KOKKOS_FORCEINLINE_FUNCTION Span<T> span_of(T* data, [[maybe_unused]] std::size_t size) {
#ifdef ANECHOIC_CHECKED
  return {data, static_cast<std::ptrdiff_t>(size)};
#else
  return {data};
#endif
}

/// The accessor of a whole buffer.
template <class T>
Span<T> span_of(const Buffer<T>& buffer) {
  return span_of(buffer.data(), buffer.size());
}

/// In the checked build, ends the program unless this holds.
KOKKOS_FORCEINLINE_FUNCTION void expect([[maybe_unused]] bool holds,
                                        [[maybe_unused]] const char* otherwise) {
#ifdef ANECHOIC_CHECKED
  detail::require(holds, otherwise);
#endif
}

/// Calls functor(p) for the points of a box. A CPU vectorises along a functor's `row_axis`.
template <class Functor>
void for_each(const Execution& execution, const char* label, const Box& box, int row_axis,
              const Functor& functor) {
  detail::launch(execution, label, box, row_axis, functor);
}

/// Calls functor(n) for 0 <= n < count.
template <class Functor>
void for_each(const Execution& execution, const char* label, int count, const Functor& functor) {
  if (count <= 0) return;
  if constexpr (device_shape) {
    detail::launch_threads(execution, label, functor, count);
  } else {
    constexpr int chunk = 4096;
    run_on_threads(execution, label, (count - 1) / chunk + 1, [&](int number) {
      const Functor own = functor;
      const int first = number * chunk;
      const int last = first + std::min(chunk, count - first);
      for (int n = first; n < last; ++n) own(n);
    });
  }
}

/// Replaces each value by the sum of those before it, without waiting.
void exclusive_scan(const Execution& execution, const Buffer<int>& values);
/// Another name for exclusive_scan.
inline void sum_those_before(const Execution& execution, const Buffer<int>& values) {
  exclusive_scan(execution, values);
}

}  // namespace anechoic::kernels
