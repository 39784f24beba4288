// What a stepping kernel knows of its arrays. An Array allows any strides, and a table of planes,
// which would cost such a kernel more instructions than its physics does.
#pragma once

#include <algorithm>
#include <anechoic/core/array.hpp>
#include <anechoic/core/detail/launch/launch.hpp>
#include <cstdlib>

namespace anechoic::detail {

/// Arrays with any strides, or with a table of planes.
struct AnyLayout {
  static constexpr int unit_axis = no_unit_axis;
};

/// The arrays have plain strides, of 1 along `UnitAxis`. On a GPU their offsets fit 32 bits. If
/// they are `Alike`, a point has the same offset in all of them.
template <int UnitAxis, bool Alike>
struct Strides {
  static constexpr int unit_axis = UnitAxis;
  static constexpr bool alike = Alike;
};

/// Where the points of an array lie.
template <int UnitAxis>
class Indexer {
 public:
  Indexer() = default;
  template <class T>
  explicit Indexer(const Array<T>& array) : origin_(static_cast<Sum>(array.offset)) {
    for (int axis = 0; axis < 3; ++axis) stride_[axis] = static_cast<Sum>(array.stride[axis]);
#ifdef ANECHOIC_CHECKED
    bounds_ = array.bounds;
#endif
  }

  KOKKOS_FORCEINLINE_FUNCTION auto offset(const Index& p) const {
#ifdef ANECHOIC_CHECKED
    require(bounds_.contains(p), "an array index is out of bounds");
#endif
    // Only the sum has to fit. A signed last term lets neighbours in a row share their address.
    auto sum = static_cast<Offset>(origin_ + term<0>(p) + term<1>(p) + term<2>(p));
    if constexpr (UnitAxis != no_unit_axis) sum += p[UnitAxis];
    return sum;
  }

 private:
  using Offset = std::conditional_t<flat_launches, int, std::ptrdiff_t>;
  using Sum = std::conditional_t<flat_launches, unsigned, std::ptrdiff_t>;

  template <int Axis>
  KOKKOS_FORCEINLINE_FUNCTION Sum term(const Index& p) const {
    return Axis == UnitAxis ? 0 : static_cast<Sum>(p[Axis]) * stride_[Axis];
  }

  Sum origin_;
  Sum stride_[3];
#ifdef ANECHOIC_CHECKED
  Box bounds_;
#endif
};

template <class T, int UnitAxis>
struct IndexedArray {
  T* data;
  const Indexer<UnitAxis>& indexer;

  KOKKOS_FORCEINLINE_FUNCTION T& operator()(const Index& p) const {
    return accessible(data)[indexer.offset(p)];
  }
};

/// Several arrays for a functor to hold. bundle[n](p) is a value, as with an Array.
template <class T, int Count, class Layout>
class Bundle {
 public:
  void set(int n, const Array<T>& array) {
    data_[n] = array.data;
    indexers_[Layout::alike ? 0 : n] = Indexer<Layout::unit_axis>(array);
  }

  KOKKOS_FORCEINLINE_FUNCTION IndexedArray<T, Layout::unit_axis> operator[](int n) const {
    return {data_[n], indexers_[Layout::alike ? 0 : n]};
  }

 private:
  static constexpr int indexer_count = Count - (Count - 1) * int{Layout::alike};

  T* data_[Count];
  Indexer<Layout::unit_axis> indexers_[indexer_count];
};

template <class T, int Count>
class Bundle<T, Count, AnyLayout> {
 public:
  void set(int n, const Array<T>& array) { arrays_[n] = array; }
  KOKKOS_FORCEINLINE_FUNCTION const Array<T>& operator[](int n) const { return arrays_[n]; }

 private:
  Array<T> arrays_[Count];
};

/// The layout of a solver's own arrays, beside fields that have `Layout`.
template <class Layout, bool Alike>
using OwnLayout = std::conditional_t<std::is_same_v<Layout, AnyLayout>, AnyLayout,
                                     Strides<Layout::unit_axis, Alike>>;

/// Finds what some arrays have in common, for a kernel on a box.
class LayoutFinder {
 public:
  explicit LayoutFinder(const Box& box) : box_(box) {}

  /// Adds arrays that share one offset for a point if their layouts are alike.
  template <class T, class... More>
  void add(const Array<T>& array, const More&... more) {
    const std::array<std::ptrdiff_t, 4> shape{array.offset, array.stride[0], array.stride[1],
                                              array.stride[2]};
    if (count_++ == 0) shape_ = shape;
    alike_ = alike_ && shape == shape_;
#ifdef ANECHOIC_CHECKED
    if (count_ == 1) bounds_ = array.bounds;
    alike_ = alike_ && array.bounds == bounds_;
#endif
    add_apart(array);
    (add(more), ...);
  }

  /// Adds an array that need not share its offsets with the others.
  template <class T>
  void add_apart(const Array<T>& array) {
    std::ptrdiff_t corner = array.offset;
    std::ptrdiff_t reach = 0;
    for (int axis = 0; axis < 3; ++axis) {
      if (array.stride[axis] != 1) unit_axes_ &= ~only(axis);
      corner += box_.lo[axis] * array.stride[axis];
      reach += (box_.extent(axis) + 1) * std::abs(array.stride[axis]) + std::abs(box_.lo[axis]);
    }
    plain_ = plain_ && array.planes == nullptr &&
             (!flat_launches || std::abs(corner) + reach < largest_short_offset);
  }

  /// Adds a solver's own auxiliary arrays, whose rows run along `row_axis`.
  void add_own(int row_axis) { unit_axes_ &= only(row_axis); }

  /// Calls use(layout) with the most that a kernel may count on. The solvers' own rows run along
  /// `Row`. A CPU also has vectors for rows along x, and a GPU takes any plain strides as they are.
  /// Without `ForHosts` only the solvers' own layout and the general one are compiled.
  template <int Row, bool ForHosts = true, class Use>
  void with_layout(const Use& use) const {
    if (plain_ && alike_ && has(unit_axes_, Row)) return use(Strides<Row, true>{});
    if constexpr (ForHosts && flat_launches) {
      if (plain_) return use(Strides<no_unit_axis, false>{});
    } else if constexpr (ForHosts) {
      if (plain_ && has(unit_axes_, Row)) return use(Strides<Row, false>{});
      if (plain_ && has(unit_axes_, 0)) return use(Strides<0, false>{});
    }
    use(AnyLayout{});
  }

 private:
  /// Short of 2³¹, since a solver's own arrays are padded and a host's may not be.
  static constexpr std::ptrdiff_t largest_short_offset = std::ptrdiff_t{3} << 29;

  Box box_;
  std::array<std::ptrdiff_t, 4> shape_{};
  int count_ = 0;
  bool alike_ = true;
  bool plain_ = true;
  Axes unit_axes_ = all_axes;
#ifdef ANECHOIC_CHECKED
  Box bounds_;
#endif
};

}  // namespace anechoic::detail
