// The functors that copy, add and clear values.
#pragma once

#include <anechoic/core/array.hpp>
#include <anechoic/core/detail/launch/rows.hpp>

namespace anechoic::detail {

template <class To, class From = To>
struct Copy {
  static constexpr bool merges = true;
  Array<To> to;
  Array<From> from;

  bool plain() { return assume_plain(to, from); }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    to(p) = static_cast<To>(from(p));
  }
};

template <class T>
struct Add {
  static constexpr bool merges = true;

  Array<T> to;
  Array<T> from;

  bool plain() { return assume_plain(to, from); }
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const { to(p) += from(p); }
};

template <class T>
struct Clear {
  static constexpr bool merges = true;

  Array<T> array;

  bool plain() { return assume_plain(array); }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const { array(p) = 0; }
};

}  // namespace anechoic::detail
