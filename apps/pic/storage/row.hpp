// Four numbers along the contiguous axis of the mesh. A quadratic shape that moves less than a cell
// touches four points, so on a CPU each row of its stencil is one vector.
#pragma once

#include <anechoic/core/kernels.hpp>

#if !defined(KOKKOS_ENABLE_CUDA) && !defined(KOKKOS_ENABLE_HIP) && !defined(ANECHOIC_CHECKED)
#define ANECHOIC_VECTOR_ROWS
#define ANECHOIC_CALL_ON_CPU ANECHOIC_INLINE_CALLS
#else
#define ANECHOIC_CALL_ON_CPU KOKKOS_FORCEINLINE_FUNCTION
#endif

#if defined(__clang__) || defined(__CUDA_ARCH__)
#define ANECHOIC_UNROLL _Pragma("unroll")
#define ANECHOIC_KEEP_LOOP _Pragma("unroll 1")
#elif defined(__CUDACC__)
#define ANECHOIC_UNROLL
#define ANECHOIC_KEEP_LOOP
#else
#define ANECHOIC_UNROLL _Pragma("GCC unroll 16")
#define ANECHOIC_KEEP_LOOP
#endif

namespace anechoic::pic {

#ifdef ANECHOIC_VECTOR_ROWS

template <class Real>
struct VectorOf {
  using Aligned [[gnu::vector_size(4 * sizeof(Real))]] = Real;
  using InMemory [[gnu::vector_size(4 * sizeof(Real)), gnu::aligned(sizeof(Real))]] = Real;
};

template <class Real>
using Row = typename VectorOf<Real>::Aligned;

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Row<Real> load_row(const Real* from) {
  return *reinterpret_cast<const typename VectorOf<Real>::InMemory*>(from);
}

/// Threads keep apart, so they need no atomics.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION void add_row(Real* to, const Row<Real>& row) {
  *reinterpret_cast<typename VectorOf<Real>::InMemory*>(to) += row;
}

/// The sums of two rows, whose last lanes are 0.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION void sum_lanes(const Row<Real>& a, const Row<Real>& b, Real& of_a,
                                           Real& of_b) {
  const Row<Real> pairs = Row<Real>{a[0], b[0], a[2], b[2]} + Row<Real>{a[1], b[1], a[3], b[3]};
  const Row<Real> sums = pairs + Row<Real>{pairs[2], pairs[3], pairs[0], pairs[1]};
  of_a = sums[0];
  of_b = sums[1];
}

#else

template <class Real>
struct Row {
  Real lane[4];

  KOKKOS_FORCEINLINE_FUNCTION Real operator[](int n) const { return lane[n]; }

  KOKKOS_FORCEINLINE_FUNCTION friend Row operator+(const Row& a, const Row& b) {
    return {a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]};
  }
  KOKKOS_FORCEINLINE_FUNCTION friend Row operator-(const Row& a, const Row& b) {
    return {a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]};
  }
  KOKKOS_FORCEINLINE_FUNCTION friend Row operator*(const Row& a, const Row& b) {
    return {a[0] * b[0], a[1] * b[1], a[2] * b[2], a[3] * b[3]};
  }
  KOKKOS_FORCEINLINE_FUNCTION friend Row operator*(Real a, const Row& b) {
    return {a * b[0], a * b[1], a * b[2], a * b[3]};
  }
};

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Row<Real> load_row(const Real* from) {
  return {from[0], from[1], from[2], from[3]};
}

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION void add_row(Real* to, const Row<Real>& row) {
  ANECHOIC_UNROLL
  for (int n = 0; n < 4; ++n) {
    if (row[n] != 0) Kokkos::atomic_add(to + n, row[n]);
  }
}

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION void sum_lanes(const Row<Real>& a, const Row<Real>& b, Real& of_a,
                                           Real& of_b) {
  of_a = a[0] + a[1] + a[2];
  of_b = b[0] + b[1] + b[2];
}

#endif

/// A few numbers, as a value.
template <class Real, int Count>
struct Few {
  Real at[Count];

  KOKKOS_FORCEINLINE_FUNCTION Real operator[](int n) const { return at[n]; }
};

/// A particle's distance from its nearest node along each axis, in cells.
template <class Real>
using Offsets = Few<Real, 3>;
/// Weights on four points of an axis.
template <class Real>
using Four = Few<Real, 4>;

/// The first `Points` of four weights, for each particle of a batch; the others are 0. They lie
/// point by point, so that several particles are stored at once.
template <class Real, int Points, int Batch>
struct Weights {
  Real at[Points][Batch];

  KOKKOS_FORCEINLINE_FUNCTION void set(int lane, const Four<Real>& weights, Real factor = 1) {
    ANECHOIC_UNROLL
    for (int n = 0; n < Points; ++n) at[n][lane] = factor * weights[n];
  }

  KOKKOS_FORCEINLINE_FUNCTION Row<Real> operator()(int lane) const {
    return Row<Real>{at[0][lane], at[1][lane], or_zero<2>(lane), or_zero<3>(lane)};
  }

 private:
  template <int N>
  KOKKOS_FORCEINLINE_FUNCTION Real or_zero(int lane) const {
    return N < Points ? at[N % Points][lane] : 0;
  }
};

}  // namespace anechoic::pic
