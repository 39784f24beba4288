// Random numbers from a counter, so that ranks, threads and restarts do not change them.
#pragma once

#include <Kokkos_Macros.hpp>
#include <anechoic/core/grid.hpp>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace anechoic::pic {

/// The finaliser of SplitMix64 (Steele, Lea and Flood, 2014).
KOKKOS_FORCEINLINE_FUNCTION std::uint64_t scrambled(std::uint64_t bits) {
  bits += 0x9E3779B97F4A7C15;
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
  return bits ^ (bits >> 31);
}

/// For checksums.
inline std::uint32_t hash_of(const double* values, std::uint64_t count) {
  std::uint64_t hash = 0;
  for (std::uint64_t n = 0; n < count; ++n) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, values + n, sizeof bits);
    hash = scrambled(hash ^ bits);
  }
  return static_cast<std::uint32_t>(hash);
}

template <class Real>
class Random {
 public:
  /// `random_key` stands for the species and the step.
  KOKKOS_FORCEINLINE_FUNCTION Random(std::uint64_t random_key, std::uint64_t id)
      : state_(scrambled(random_key ^ scrambled(id))) {}

  /// A uniform number strictly between 0 and 1.
  KOKKOS_FORCEINLINE_FUNCTION Real uniform() {
    constexpr int bits = sizeof(Real) == sizeof(float) ? 23 : 52;
    state_ = scrambled(state_);
    return (static_cast<Real>(state_ >> (64 - bits)) + Real(0.5)) *
           (Real(1) / static_cast<Real>(std::uint64_t{1} << bits));
  }

  /// The length of a vector of two normal numbers.
  KOKKOS_FORCEINLINE_FUNCTION Real rayleigh() { return std::sqrt(-2 * std::log(uniform())); }

  /// Two normal numbers, by Marsaglia's polar method, since a sine would need a GPU's local memory.
  KOKKOS_FORCEINLINE_FUNCTION void two_normal(Real& a, Real& b) {
    Real square = 1;
    while (square >= 1) {
      a = 2 * uniform() - 1;
      b = 2 * uniform() - 1;
      square = a * a + b * b;
    }
    const Real factor = std::sqrt(-2 * std::log(square) / square);
    a *= factor;
    b *= factor;
  }

 private:
  std::uint64_t state_;
};

}  // namespace anechoic::pic
