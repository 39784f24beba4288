// The memory of one species on one rank.
//
// The sorted particles come first, and those that have come since follow. One that is gone keeps
// its place until the next sort. Only the device knows how many a sort has left, so the host goes
// by a bound, and asks only when that outgrows the memory.
#pragma once

#include <anechoic/apps/pic/storage/bins.hpp>

namespace anechoic::pic {

/// For kernels, which are launched for the bound.
struct BinOffsets {
  kernels::Span<int> starts;  ///< Of each bin, and then of the unsorted particles.
  int bins;
  int unsorted;

  KOKKOS_FORCEINLINE_FUNCTION int count() const { return starts[bins] + unsorted; }
};

/// Is given some particles at a time, in the order in which they are kept.
using Visitor = std::function<void(const std::vector<Particle>&)>;

template <class Real>
class ParticleContainer {
 public:
  /// Particles that can be ionised have a charge each.
  ParticleContainer(const Domain& domain, bool ionisable);

  ParticleArrays<Real> arrays() const;
  BinOffsets offsets() const { return {kernels::span_of(starts_), bins_.count, unsorted_}; }
  int bound() const { return sorted_ + unsorted_; }
  const Bins& bins() const { return bins_; }
  bool ionisable() const { return ionisable_; }
  /// Between sorts, a count and a list of particles for a kernel to fill.
  kernels::Span<int> list() const { return kernels::span_of(places_); }
  /// Waits for that count and sets it to 0. The list stays until a kernel adds to it.
  int close_list(const Execution& execution);

  /// Makes room for so many more. Throws std::length_error beyond 2³¹.
  void reserve(const Execution& execution, std::int64_t more);
  /// These two wait for the device only if the memory has to grow.
  void append(const Execution& execution, const std::vector<Particle>& particles);
  void sort(const Execution& execution, std::int64_t window_offset);

  /// Removes the particles that a step has listed, and returns them in their order.
  std::vector<Particle> take_departures(const Execution& execution);
  /// It includes those that are gone.
  void visit(const Execution& execution, const Visitor& visitor) const;

  /// BinOffsets::starts. With them, a restart goes on in the same order.
  std::vector<int> starts(const Execution& execution) const;
  void set_starts(const Execution& execution, const std::vector<int>& starts);
  void clear(const Execution& execution);

 private:
  int count_sorted(const Execution& execution) const;
  std::vector<Particle> download(const Execution& execution, int first, int count,
                                 bool departures) const;

  Bins bins_;
  bool ionisable_;
  /// Each ends with a spare one, into which a sort moves the next.
  std::vector<kernels::Buffer<Real>> reals_;
  std::vector<kernels::Buffer<int>> integers_;
  kernels::Buffer<int> places_;
  kernels::Buffer<int> starts_;
  kernels::Buffer<int> counts_;  ///< One number, for the host or the next kernel.
  mutable kernels::Buffer<Particle> outbox_;
  int capacity_ = 0;
  int sorted_ = 0;  ///< At most.
  int unsorted_ = 0;
};

}  // namespace anechoic::pic
